/** What hovering says: a name's declaration, and what the compiler has found out about it. */
import { type EvaluatedItem, type Func, type Inst, MAIN, type Span, sameConstant, spanText } from "@shapec/ir";
import type { FunctionDecl, Node } from "@shapec/syntax";
import type { Hover } from "vscode-languageserver";
import type { Analysis } from "./analysis.ts";
import { literalOf, metadataParts, type Part, render } from "./hover-text.ts";
import { type Named, namedAt, narrowest, sameStart, touches } from "./names.ts";

type Declared = Extract<Node, { readonly doc: string | undefined; readonly name: Span }>;

export function hoverAt(analysis: Analysis, offset: number, markdown: boolean): Hover | null {
  const named = namedAt(analysis, offset);
  const parts = named ? partsOf(analysis, named) : [];
  return named && parts.length > 0 ? { contents: render(parts, markdown), range: analysis.rangeOf(named.span) } : null;
}

function partsOf(analysis: Analysis, named: Named): Part[] {
  const { span, definition, around } = named;
  const decl = around.find((node): node is Declared => {
    return "doc" in node && "name" in node && node.name !== undefined && sameStart(node.name, definition);
  });
  if (!decl) return aboutVariable(analysis, named);
  // A method's name stands for the declaration of its `self`.
  if (spanText(span) === "self") return [];
  const parts: Part[] = [
    { kind: "code", text: headerOf(decl) },
    { kind: "doc", text: decl.doc ?? "" },
  ];
  if (decl.kind === "annotationDecl") return [...parts, ...aboutAnnotation(analysis, span)];
  const item = analysis.analyzed.passes.facts.items.find(({ nameSpan }) => sameStart(nameSpan, definition));
  if (item) parts.push(...aboutMetadata(analysis, item, span));
  if (decl.kind === "function") parts.push(...aboutPurity(analysis, item, functionOf(analysis, decl, item, named)));
  return parts;
}

/** The declaration without its annotations, and without its body if that is code. */
function headerOf(decl: Declared): string {
  const { text } = decl.file;
  const start = ("annotations" in decl && decl.annotations.at(-1)?.end) || decl.start;
  let { end } = decl;
  if (decl.kind === "function" && decl.body) end = decl.body.start;
  else if (["function", "annotationDecl", "module", "trait"].includes(decl.kind)) {
    const last = ("returnType" in decl && decl.returnType) || ("params" in decl && decl.params.at(-1)) || decl.name;
    const brace = text.indexOf("{", last.end);
    if (brace >= 0 && brace < end) end = brace;
  }
  return text.slice(start, end).trim();
}

function aboutAnnotation(analysis: Analysis, name: Span): Part[] {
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

function aboutMetadata(analysis: Analysis, item: EvaluatedItem, name: Span): Part[] {
  const call = item.deferred && !sameStart(name, item.nameSpan) ? callAround(analysis, item, name) : undefined;
  const isThisCall = ({ span }: { span: Span }): boolean => {
    return call !== undefined && sameStart(span, call.span) && span.end === call.span.end;
  };
  const resolved = analysis.analyzed.passes.facts.calls.get(item)?.find(isThisCall);
  if (resolved) return metadataParts("Metadata of this call", resolved.metadata);
  const parts = metadataParts("Metadata", item.metadata);
  if (call) parts.push({ kind: "sentence", lead: "Not resolved here:", text: "an argument is not a constant." });
  return parts;
}

function callAround({ analyzed }: Analysis, { callee }: EvaluatedItem, name: Span): Inst | undefined {
  const isAround = ({ op, attr, span }: Inst): boolean => {
    return op === "call" && attr === callee && span.file === name.file && touches(span, name.start);
  };
  const functions = [...analyzed.passes.module.functions.values()];
  return narrowest(functions.flatMap(({ blocks }) => blocks.flatMap(({ insts }) => insts.filter(isAround))));
}

function bodyOf({ analyzed }: Analysis, { body }: EvaluatedItem): Func | undefined {
  return analyzed.passes.module.functions.get(body ?? "");
}

function functionOf(
  analysis: Analysis,
  decl: FunctionDecl,
  item: EvaluatedItem | undefined,
  named: Named,
): Func | undefined {
  if (item) return bodyOf(analysis, item);
  const { functions } = analysis.analyzed.passes.module;
  const isDeclared = ({ name, span }: Func): boolean => name !== MAIN && sameStart(span, decl);
  return functions.get(named.functionName ?? "") ?? [...functions.values()].find(isDeclared);
}

function aboutPurity(
  { analyzed: { passes } }: Analysis,
  item: EvaluatedItem | undefined,
  fn: Func | undefined,
): Part[] {
  if (!fn) return [];
  const claimed = passes.facts.purity.get(fn.name);
  const { verdict, reason } = claimed ?? passes.purityOf(fn);
  const lead = claimed ? `Purity: ${verdict}.` : `Purity: not claimed; a claim would be ${verdict}.`;
  const hooks = item && item.callee !== item.body ? " That is the body alone: its hooks run on every call." : "";
  return [{ kind: "sentence", lead, text: `It ${reason}.${hooks}` }];
}

function aboutVariable(analysis: Analysis, { definition, around }: Named): Part[] {
  const owner = around.find((node) => node.kind === "let" || node.kind === "param");
  const decl = owner && touches(owner.pattern, definition.start) ? owner : undefined;
  const value = constantOf(analysis, definition);
  if (value === undefined && decl?.kind !== "let" && !decl?.type) return [];
  const keyword = decl?.kind === "let" ? `${decl.keyword}${decl.mutable && decl.keyword !== "var" ? " mut" : ""} ` : "";
  const type = decl?.type && decl.pattern.kind === "name" ? `: ${spanText(decl.type)}` : "";
  return [
    { kind: "code", text: `${keyword}${spanText(definition)}${type}${value === undefined ? "" : ` = ${value}`}` },
    { kind: "doc", text: (decl?.kind === "let" && decl.doc) || "" },
  ];
}

/** Undefined unless the variable never changes and its value is known without calling any function. */
function constantOf({ analyzed: { lowered, passes } }: Analysis, name: Span): string | undefined {
  const bindings = lowered?.bindings.filter(({ declaration }) => sameStart(declaration, name)) ?? [];
  const [first, ...others] = bindings.map(({ fn, value }) => passes.constantOf(fn, value));
  if (first === undefined || others.some((other) => other === undefined || !sameConstant(first, other)))
    return undefined;
  return literalOf(first);
}
