/** `metadata --format markdown`: a reference page from doc comments, signatures, metadata and purity. */
import { type EvaluatedItem, isDeferred, type MetadataValue, type Span, spanText } from "@shapec/ir";
import type { Purity } from "@shapec/passes";
import type { FunctionDecl, Stmt } from "@shapec/syntax";
import type { Analyzed } from "../compile/pipeline.ts";
import { codeBlock, docComment, escapeMarkdown, inlineCode, prose } from "./markdown-text.ts";
import { inferredPurity, worsePurity } from "./metadata.ts";

interface Entry {
  readonly title: string;
  readonly signature: string;
  readonly doc: string | undefined;
  /** Where its name is. */
  readonly name: Span;
}

/** The section for the compilation's entry file. With `all`, a function that claims nothing has its inferred effects. */
export function renderReference({ sources, lowered, passes }: Analyzed, heading: string, { all = false } = {}): string {
  const { items, purity } = passes.facts;
  const factsAt = new Map<number, EvaluatedItem>();
  for (const item of items) if (item.nameSpan.file === sources.entry) factsAt.set(item.nameSpan.start, item);
  const inferredAt = new Map<number, Purity>();
  for (const [
    {
      nameSpan: { file, start },
    },
    found,
  ] of all ? inferredPurity(passes) : [])
    if (file === sources.entry) inferredAt.set(start, worsePurity(inferredAt.get(start), found));
  const blocks = [`# ${escapeMarkdown(heading)}`, docComment(lowered?.tree.doc ?? "")];
  for (const { title, signature, doc, name } of entriesOf(lowered?.tree.items ?? [], "")) {
    blocks.push(`## ${escapeMarkdown(title)}`, codeBlock(signature), docComment(doc ?? ""));
    const item = factsAt.get(name.start);
    const verdict = purity.get(item?.body ?? "");
    const inferred = inferredAt.get(name.start);
    if (verdict) blocks.push(describePurity(verdict));
    else if (inferred)
      blocks.push(`**Effects: ${inferred.effects.join(", ") || "none"}.** ${prose(`It ${inferred.reason}.`)}`);
    if (item) blocks.push(metadataTable(item));
  }
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

function entriesOf(items: readonly Stmt[], prefix: string): Entry[] {
  return items.flatMap((item) => {
    const methodsOf = (methods: readonly FunctionDecl[], owner: Span): Entry[] =>
      entriesOf(methods, `${prefix}${spanText(owner)}.`);
    const entry = (name: Span, end: number, sigil = ""): Entry => {
      const signature = item.file.text.slice(item.start, end).trimEnd();
      const doc = "doc" in item ? item.doc : undefined;
      return { title: prefix + sigil + spanText(name), signature: dedent(signature, item), doc, name };
    };
    const braceAfter = (span: Span): number => item.file.text.indexOf("{", span.end);
    switch (item.kind) {
      case "function":
        return [entry(item.name, item.body?.start ?? (item.external ? endOfHeader(item) : item.end))];
      case "struct": {
        const fields = item.fields.filter((field) => field.annotations.length > 0);
        const title = (name: Span): string => `${prefix}${spanText(item.name)}.${spanText(name)}`;
        return [
          entry(item.name, item.end),
          ...fields.map((field) => ({ ...field, title: title(field.name), signature: dedent(spanText(field), field) })),
        ];
      }
      case "enum":
      case "alias":
        return [entry(item.name, item.end)];
      case "trait":
        return [entry(item.name, braceAfter(item.name)), ...methodsOf(item.methods, item.name)];
      case "impl":
      case "extend":
        return methodsOf(item.methods, item.target);
      case "annotationDecl":
        return [entry(item.name, braceAfter(item.params.at(-1) ?? item.name), "@")];
      case "module":
        return [entry(item.name, braceAfter(item.name)), ...entriesOf(item.items, `${prefix}${spanText(item.name)}::`)];
      case "let":
        return item.isPublic || item.doc || item.annotations.length > 0
          ? [entry(item.pattern, (item.type ?? item.pattern).end)]
          : [];
      default:
        return [];
    }
  });
}

/** A foreign function's body is no node, so the signature ends at the first brace after its last part. */
function endOfHeader(fn: FunctionDecl): number {
  const last = fn.returnType ?? fn.params.at(-1) ?? fn.name;
  const brace = fn.file.text.slice(last.end, fn.end).indexOf("{");
  return brace < 0 ? fn.end : last.end + brace;
}

function dedent(text: string, { file, start }: Span): string {
  return text.replace(new RegExp(`\n[ \t]{0,${file.position(start).column - 1}}`, "g"), "\n");
}

function metadataTable({ metadata }: EvaluatedItem): string {
  const rows = Object.entries(metadata).map(([key, value]) => `| ${inlineCode(key)} | ${describe(value)} |`);
  return rows.length === 0 ? "" : ["| Metadata | Value |", "|---|---|", ...rows].join("\n");
}

function describe(value: MetadataValue): string {
  return isDeferred(value)
    ? `${inlineCode(value.$deferred)}, resolved at each call`
    : inlineCode(JSON.stringify(value));
}

function describePurity({ verdict, reason }: Purity): string {
  return `**Purity: ${verdict}.** ${prose(`It ${reason}.`)}`;
}
