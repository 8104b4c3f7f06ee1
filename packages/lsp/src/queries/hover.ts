/** What hovering says: a name's declaration, and what the compiler has found out about it. */
import {
  type Diagnostic,
  type EvaluatedItem,
  type Func,
  type Inst,
  type Location,
  locate,
  MAIN,
  type Span,
  sameConstant,
  spanText,
} from "@shapec/ir";
import type { FunctionDecl, Node } from "@shapec/syntax";
import { textOf } from "@shapec/typecheck";
import type { Hover } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import { sameStart, touches } from "../analysis/view.ts";
import { type DeclarationNode, declarationOf, headerOf } from "./declarations.ts";
import { type HoverPart, literalOf, metadataParts, render } from "./hover-text.ts";
import { entryOf } from "./manual.ts";
import { type Occurrence, occurrenceAt } from "./occurrences.ts";

/** Beside a value, a longer type says nothing new. */
const MAX_TYPE_LENGTH = 40;

/** Without `hasFacts` it says only what needs no pass. */
export function hoverAt(analysis: FileAnalysis, offset: number, markdown: boolean, hasFacts: boolean): Hover | null {
  const found = occurrenceAt(analysis.view, offset);
  const parts = found ? partsOf(analysis, found, hasFacts) : [];
  return found && parts.length > 0 ? { contents: render(parts, markdown), range: analysis.rangeOf(found.name) } : null;
}

function partsOf(analysis: FileAnalysis, found: Occurrence, hasFacts: boolean): HoverPart[] {
  const { view } = analysis;
  const { name, definition, role, builtin } = found;
  const entry =
    builtin &&
    entryOf(
      name.name,
      builtin,
      /(\w+)(::|\.)$/.exec(view.file.text.slice(Math.max(0, name.start - 40), name.start))?.[1],
    );
  if (entry)
    return [
      { kind: "code", text: entry.signatures.join("\n") },
      { kind: "doc", text: entry.doc },
      { kind: "sentence", lead: "Effects:", text: `${entry.effects}.` },
    ];
  // A method's name stands for the declaration of its `self`.
  const decl = definition && name.name !== "self" && definition.end > 0 ? declarationOf(view, definition) : undefined;
  if (decl) {
    const impl = view.nodesAt(name.start).find((node) => node.kind === "impl" && touches(node.trait, name.start));
    const header =
      impl?.kind === "impl"
        ? `${spanText({ ...impl, end: impl.target.end })}\n${headerOf(view, decl)}`
        : headerOf(view, decl);
    return [
      { kind: "code", text: header },
      { kind: "doc", text: decl.doc ?? "" },
      ...(hasFacts ? factsAbout(analysis, decl, name) : []),
    ];
  }
  if (role === "namespace")
    return [
      { kind: "code", text: `mod ${name.name}` },
      { kind: "doc", text: (definition && view.sources.parse(definition.file).tree.doc) ?? "" },
    ];
  const around = definition ? view.nodesAt(definition.start, definition.file) : [];
  if (role === "typeParameter")
    return around.filter(({ kind }) => kind === "typeParam").map((node) => ({ kind: "code", text: spanText(node) }));
  return aboutValue(analysis, found, around, hasFacts);
}

function factsAbout(analysis: FileAnalysis, decl: DeclarationNode, name: Span): HoverPart[] {
  if (decl.kind === "annotationDecl") return aboutAnnotation(analysis, name);
  const item = analysis.analyzed.passes.facts.items.find(({ nameSpan }) => sameStart(nameSpan, decl.name));
  const purity = decl.kind === "function" ? aboutPurity(analysis, item, functionOf(analysis, decl, item)) : [];
  return [...(item ? aboutMetadata(analysis, item, name) : []), ...purity];
}

function aboutAnnotation(analysis: FileAnalysis, name: Span): HoverPart[] {
  for (const item of analysis.analyzed.passes.facts.items) {
    const use = item.uses.find(
      ({ span }) => span.file === name.file && span.start < name.start && name.end <= span.end,
    );
    if (!use) continue;
    const purity = use === item.pureClaim ? aboutPurity(analysis, item, bodyOf(analysis, item)) : [];
    return [...metadataParts("Metadata", use.metadata), ...purity];
  }
  return [];
}

function aboutMetadata(analysis: FileAnalysis, item: EvaluatedItem, name: Span): HoverPart[] {
  const call = item.deferred && !sameStart(name, item.nameSpan) ? callAround(analysis, item, name) : undefined;
  const isThisCall = ({ span }: { span: Span }): boolean => {
    return call !== undefined && sameStart(span, call.span) && span.end === call.span.end;
  };
  const resolved = analysis.analyzed.passes.facts.calls.get(item)?.find(isThisCall);
  if (resolved) return metadataParts("Metadata of this call", resolved.metadata);
  const parts = metadataParts("Metadata", item.metadata);
  const failure = call && analysis.analyzed.diagnostics.find((each) => isAbout(each, call.span));
  if (call)
    parts.push({
      kind: "sentence",
      lead: "Not resolved here:",
      text: failure ? `${failure.message}.` : "an argument is not a constant.",
    });
  return parts;
}

/** Whether it says that metadata failed for the call. */
function isAbout(diagnostic: Diagnostic, call: Span): boolean {
  const { file, line, column } = locate(call);
  const isThere = (place: Partial<Location>): boolean =>
    place.file === file && place.line === line && place.column === column;
  return diagnostic.code.startsWith("metadata") && [diagnostic, ...diagnostic.notes].some(isThere);
}

function callAround({ analyzed }: FileAnalysis, { callee }: EvaluatedItem, name: Span): Inst | undefined {
  const isAround = ({ op, attr, span }: Inst): boolean => {
    return op === "call" && attr === callee && span.file === name.file && touches(span, name.start);
  };
  const functions = [...analyzed.passes.module.functions.values()];
  const calls = functions.flatMap(({ blocks }) => blocks.flatMap(({ insts }) => insts.filter(isAround)));
  return calls.sort((a, b) => a.span.end - a.span.start - (b.span.end - b.span.start))[0];
}

function bodyOf({ analyzed }: FileAnalysis, { body }: EvaluatedItem): Func | undefined {
  return analyzed.passes.module.functions.get(body ?? "");
}

function functionOf(analysis: FileAnalysis, decl: FunctionDecl, item: EvaluatedItem | undefined): Func | undefined {
  if (item) return bodyOf(analysis, item);
  const { functions } = analysis.analyzed.passes.module;
  const isDeclared = ({ name, span }: Func): boolean => name !== MAIN && sameStart(span, decl);
  return [...functions.values()].find(isDeclared);
}

function aboutPurity(
  { analyzed: { passes } }: FileAnalysis,
  item: EvaluatedItem | undefined,
  fn: Func | undefined,
): HoverPart[] {
  if (!fn) return [];
  const claimed = passes.facts.purity.get(fn.name);
  const { verdict, reason } = claimed ?? passes.purityOf(fn);
  const lead = claimed ? `Purity: ${verdict}.` : `Purity: not claimed; a claim would be ${verdict}.`;
  const hooks = item && item.callee !== item.body ? " That is the body alone: its hooks run on every call." : "";
  return [{ kind: "sentence", lead, text: `It ${reason}.${hooks}` }];
}

function aboutValue(
  analysis: FileAnalysis,
  { name, definition, typed }: Occurrence,
  around: readonly Node[],
  hasFacts: boolean,
): HoverPart[] {
  const { view } = analysis;
  const owner = around.find((node) => node.kind === "let" || node.kind === "param");
  const decl = owner && definition && touches(owner.pattern, definition.start) ? owner : undefined;
  const value = hasFacts && definition ? constantOf(analysis, definition) : undefined;
  // A use shows what a test has narrowed the type to; one of an object shows the fields that it gains later, too.
  const [here, declared] = [
    view.typeOf(typed),
    name.name === "self" ? undefined : view.typeOf(definition as Node | undefined),
  ];
  const type = here && here.kind !== "unknown" && here.kind !== "object" ? here : (declared ?? here);
  const isWritten = decl?.type && decl.pattern.kind === "name" && (!type || type === declared);
  const text =
    isWritten && decl.type ? spanText(decl.type) : type && type.kind !== "unknown" ? textOf(type) : undefined;
  if (value === undefined && decl?.kind !== "let" && !text) return [];
  const shown = text && (value === undefined || text.length <= MAX_TYPE_LENGTH) ? `: ${text}` : "";
  const keyword = decl?.kind === "let" ? `${decl.keyword}${decl.mutable && decl.keyword !== "var" ? " mut" : ""} ` : "";
  return [
    {
      kind: "code",
      text: `${keyword}${name.name}${shown}${value === undefined ? "" : ` = ${value}`}`,
    },
    { kind: "doc", text: (decl?.kind === "let" && decl.doc) || "" },
  ];
}

/** Undefined unless the variable never changes and its value is known without calling any function. */
function constantOf({ analyzed: { lowered, passes } }: FileAnalysis, name: Span): string | undefined {
  const bindings = lowered?.bindings.filter(({ declaration }) => sameStart(declaration, name)) ?? [];
  const [first, ...others] = bindings.map(({ fn, value }) => passes.constantOf(fn, value));
  if (first === undefined || others.some((other) => other === undefined || !sameConstant(first, other)))
    return undefined;
  return literalOf(first);
}
