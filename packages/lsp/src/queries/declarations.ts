/** Declarations as an editor shows them: their headers, and the outline of a file. */
import type { Span } from "@shapec/ir";
import { boundNames, type Node } from "@shapec/syntax";
import { textOf } from "@shapec/typecheck";
import type { DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import { sameStart, type View } from "../analysis/view.ts";

export type DeclarationNode = Extract<Node, { readonly doc: string | undefined; readonly name: Span }>;

export function declarationOf(view: View, definition: Span): DeclarationNode | undefined {
  const isIt = (node: Node): node is DeclarationNode =>
    "doc" in node && "name" in node && node.name !== undefined && sameStart(node.name, definition);
  return view.nodesAt(definition.start, definition.file).find(isIt);
}

/** The declaration without its annotations, and without its body if that is code. Inferred types are filled in. */
export function headerOf(view: View, decl: DeclarationNode): string {
  const { text } = decl.file;
  const start = ("annotations" in decl && decl.annotations.at(-1)?.end) || decl.start;
  let { end } = decl;
  if (decl.kind === "function" && decl.body) end = decl.body.start;
  else if (["function", "annotationDecl", "module", "trait"].includes(decl.kind)) {
    const last = ("returnType" in decl && decl.returnType) || ("params" in decl && decl.params.at(-1)) || decl.name;
    const brace = text.indexOf("{", last.end);
    if (brace >= 0 && brace < end) end = brace;
  }
  let header = text.slice(start, end).trimEnd();
  if (decl.kind === "function") {
    for (const { at, label } of inferredIn(view, decl).reverse())
      header = header.slice(0, at - start) + (label.startsWith("-") ? ` ${label}` : label) + header.slice(at - start);
  }
  return header.trim();
}

/** The types that a declaration leaves out, each as it would be written, and where. */
export function inferredIn(view: View, node: Node): { readonly at: number; readonly label: string }[] {
  const isTelling = (text: string | undefined): text is string =>
    text !== undefined && !/^(any|_|never|void|None|Option<(any|_)>)$/.test(text);
  const ofName = (name: Node): { at: number; label: string }[] => {
    const type = view.typeOf(name);
    const text = type && textOf(type);
    return name.kind === "name" && name.name !== "self" && isTelling(text)
      ? [{ at: name.end, label: `: ${text}` }]
      : [];
  };
  if (node.kind === "let") return node.type ? [] : ofName(node.pattern);
  if (node.kind === "for") return boundNames(node.pattern, []).flatMap(ofName);
  if (node.kind !== "function" && node.kind !== "lambda") return [];
  const found = node.params.flatMap(({ pattern, type }) => (type ? [] : ofName(pattern)));
  if (node.kind === "lambda" || node.returnType || !node.body) return found;
  const result = view.typeOf(node.name)?.details.result;
  const text = result && textOf(result);
  const at = node.file.text.indexOf(")", node.params.at(-1)?.end ?? node.name.end) + 1;
  return isTelling(text) && at > 0 && at <= node.body.start ? [...found, { at, label: `-> ${text}` }] : found;
}

const KINDS: Readonly<Partial<Record<Node["kind"], SymbolKind>>> = {
  module: 2,
  impl: 19,
  extend: 19,
  fieldDecl: 8,
  enum: 10,
  trait: 11,
  function: 12,
  annotationDecl: 12,
  variant: 22,
  struct: 23,
  alias: 26,
};

export function symbolsIn(
  analysis: FileAnalysis,
  nodes: readonly Node[] = analysis.view.tree.items,
  isMember = false,
): DocumentSymbol[] {
  return nodes.flatMap((node): DocumentSymbol | DocumentSymbol[] => {
    const range = analysis.rangeOf(node);
    if (node.kind === "let")
      return boundNames(node.pattern, []).map((name) => ({
        name: name.name,
        kind: node.keyword === "const" ? 14 : 13,
        range,
        selectionRange: analysis.rangeOf(name),
      }));
    const kind = isMember && node.kind === "function" ? 6 : KINDS[node.kind];
    if (!kind) return [];
    const isBlock = node.kind === "impl" || node.kind === "extend";
    const label = isBlock ? node.target : (node as DeclarationNode).name;
    const name =
      node.kind === "impl"
        ? `impl ${node.trait.name} for ${label.name}`
        : isBlock
          ? `extend ${label.name}`
          : label.name;
    const parts = [
      ...("fields" in node && node.kind !== "variant" ? ((node.fields ?? []) as readonly Node[]) : []),
      ...("variants" in node ? node.variants : []),
      ...("methods" in node ? node.methods : []),
    ];
    const children = node.kind === "module" ? symbolsIn(analysis, node.items) : symbolsIn(analysis, parts, true);
    return name ? { name, kind, range, selectionRange: analysis.rangeOf(label), children } : [];
  });
}
