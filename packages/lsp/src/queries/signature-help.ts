/** The signature of the call that is being typed. */
import type { Call, MethodCall, Node } from "@shapec/syntax";
import { type FunctionType, functionSymbolOf, overloadsOf, parameterText, takes, textOf } from "@shapec/typecheck";
import type { SignatureHelp, SignatureInformation } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import type { View } from "../analysis/view.ts";
import { cursorAt } from "./cursor.ts";
import { render } from "./hover-text.ts";
import { entryOf } from "./manual.ts";
import { occurrenceAt } from "./occurrences.ts";

export function signatureHelpAt(analysis: FileAnalysis, offset: number, markdown: boolean): SignatureHelp | null {
  const { view, around } = cursorAt(analysis, offset, false);
  const calleeOf = (node: Call | MethodCall): Node =>
    node.kind === "methodCall"
      ? node.name
      : node.callee.kind === "path"
        ? (node.callee.segments.at(-1) as Node)
        : node.callee;
  const call = around.find(
    (node): node is Call | MethodCall =>
      (node.kind === "call" || node.kind === "methodCall") && calleeOf(node).end < offset && offset < node.end,
  );
  const name = call && calleeOf(call);
  if (!call || name?.kind !== "name") return null;
  const { overloads, doc } = describe(view, name);
  const hasReceiver =
    call.kind === "methodCall" &&
    view.typeOf(call.object) !== undefined &&
    view.form.callees.get(name)?.kind !== "value" &&
    occurrenceAt(view, call.object.start)?.role !== "namespace";
  const shown = overloads.map(({ params, result }) => ({ params: params.slice(hasReceiver ? 1 : 0), result }));
  if (shown.length === 0) return null;
  const args = [...call.args, ...call.named];
  const position = args.filter(({ end }) => /^[\s)]*,/.test(view.file.text.slice(end, offset))).length;
  const activeSignature = Math.max(
    0,
    shown.findIndex((each) => takes(each, Math.max(position + 1, args.length))),
  );
  const { params } = shown[activeSignature];
  const current = args[position];
  const named = current?.kind === "argument" ? params.findIndex((param) => param.name === current.name.name) : -1;
  const documentation = doc ? render([{ kind: "doc", text: doc }], markdown) : undefined;
  const signatures = shown.map((each): SignatureInformation => {
    const parts = each.params.map(parameterText);
    const result = each.result.kind === "unknown" ? "" : ` -> ${textOf(each.result)}`;
    return {
      label: `${name.name}(${parts.join(", ")})${result}`,
      parameters: parts.map((label) => ({ label })),
      documentation,
    };
  });
  return {
    signatures,
    activeSignature,
    activeParameter: named >= 0 ? named : params.at(-1)?.isRest ? Math.min(position, params.length - 1) : position,
  };
}

function describe(
  view: View,
  name: Node & { readonly kind: "name" },
): { overloads: readonly FunctionType[]; doc?: string } {
  const builtin = occurrenceAt(view, name.start)?.builtin;
  if (builtin) return { overloads: overloadsOf(builtin), doc: entryOf(name.name, builtin)?.doc };
  const callee = view.form.callees.get(name);
  if (callee?.kind === "required")
    return { overloads: [view.types.signatureInTrait(callee.trait, callee.decl)], doc: callee.decl.doc };
  const symbol = callee?.kind === "value" ? functionSymbolOf(callee.type) : callee;
  if (symbol?.kind === "function") {
    const { params, result } = view.types.signatureOf(symbol);
    return {
      overloads: [{ params, result: view.typeOf(symbol.decl.name)?.details.result ?? result }],
      doc: symbol.decl.doc,
    };
  }
  const type = callee?.kind === "value" ? callee.type : undefined;
  const params =
    type?.args.map((each, i) => ({ name: `arg${i + 1}`, type: each, isOptional: false, isRest: false })) ?? [];
  return { overloads: type?.details.result ? [{ params, result: type.details.result }] : [] };
}
