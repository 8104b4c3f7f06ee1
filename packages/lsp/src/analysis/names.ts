/** What the name at a place stands for. */
import { importsOf, type NameReference } from "@shapec/driver/tooling";
import type { SourceFile, Span } from "@shapec/ir";
import { type Node, walk } from "@shapec/syntax";
import type { Location } from "vscode-languageserver";
import type { Analysis } from "./analysis.ts";

/** A name may be imported from a module that only passes it on. */
const MAX_FORWARDS = 32;

export interface Named {
  /** The name at the place that was asked about. */
  readonly span: Span;
  /** The name in its declaration. */
  readonly definition: Span;
  /** The nodes around the definition, innermost first. */
  readonly around: readonly Node[];
  readonly functionName: string | undefined;
}

export function definitionAt(analysis: Analysis, offset: number): Location | null {
  const definition = namedAt(analysis, offset)?.definition;
  if (definition) return analysis.locationOf(definition) ?? null;
  const file = importsOf(analysis.analyzed.sources, analysis.entry).find(({ span }) => touches(span, offset))?.target;
  return (file && analysis.locationOf({ file, start: 0, end: 0 })) ?? null;
}

export function namedAt(analysis: Analysis, offset: number): Named | undefined {
  const { entry, analyzed } = analysis;
  if (!analyzed.lowered) return undefined;
  const at = entry.text[offset] === "@" ? offset + 1 : offset;
  const reference = referenceAt(analysis, entry, at);
  const span = reference?.span ?? nameAt(nodesAround(analysis, entry, at), at);
  if (!span) return undefined;
  let definition = reference?.definition ?? span;
  let around = nodesAround(analysis, definition.file, definition.start);
  for (let forwards = 0; forwards < MAX_FORWARDS; forwards++) {
    const imported = importedAt(around, definition.start);
    const next = imported && referenceAt(analysis, imported.file, imported.start)?.definition;
    if (!next) break;
    definition = next;
    around = nodesAround(analysis, next.file, next.start);
  }
  return { span, definition, around, functionName: reference?.functionName };
}

/** A cursor just after a name is still on it. */
export function touches({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function sameStart(a: Span, b: Span): boolean {
  return a.file === b.file && a.start === b.start;
}

export function narrowest<T extends { readonly span: Span }>(candidates: readonly T[]): T | undefined {
  const width = ({ span }: T): number => span.end - span.start;
  return candidates.reduce<T | undefined>(
    (best, each) => (best && width(best) <= width(each) ? best : each),
    undefined,
  );
}

function referenceAt({ analyzed }: Analysis, file: SourceFile, offset: number): NameReference | undefined {
  return narrowest(
    analyzed.lowered?.references.filter(({ span }) => span.file === file && touches(span, offset)) ?? [],
  );
}

function nodesAround(analysis: Analysis, file: SourceFile, offset: number): Node[] {
  const nodes: Node[] = [];
  walk(analysis.treeOf(file), (node) => touches(node, offset) && nodes.push(node));
  return nodes.reverse();
}

/** The name at the offset, if a declaration, a pattern or an import introduces it. */
function nameAt(around: readonly Node[], offset: number): Span | undefined {
  for (const node of around) {
    if ("doc" in node && "name" in node && node.name && touches(node.name, offset)) return node.name;
    const binds = (node.kind === "let" || node.kind === "param") && touches(node.pattern, offset);
    if (binds) return around.find(({ kind }) => kind === "name");
    if (node.kind === "import") return node.names.find(({ alias }) => alias && touches(alias, offset))?.alias;
  }
  return undefined;
}

function importedAt(around: readonly Node[], offset: number): Span | undefined {
  const names = around.flatMap((node) => (node.kind === "import" ? node.names : []));
  return names.find((imported) => touches(imported, offset))?.name;
}
