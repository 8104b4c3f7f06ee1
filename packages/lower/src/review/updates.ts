/** `unused-result` and `lost-update`: changes that reach no variable that anything reads. */
import { help, note, type Span, spanText, suggestion } from "@shapec/ir";
import { type Call, type Expr, type MethodCall, type Name, type Node, walk } from "@shapec/syntax";
import { mentionedNames } from "../model/nodes.ts";
import { rootOf } from "../names/scan.ts";
import type { WrittenType } from "./declared-types.ts";
import type { Findings } from "./findings.ts";

export interface Local {
  readonly declaration: Name;
  readonly type: WrittenType;
  readonly isMutable: boolean;
  /** Where its type is written, if it is. */
  readonly written?: Span;
  /** Set if it is a copy of a value that lives on elsewhere. */
  readonly copy?: Copy;
}

export interface Copy {
  readonly kind: "self" | "parameter" | "callback parameter" | "element";
  /** All the code that can read it. */
  readonly scope: Expr;
  /** How many functions and loops stand around its declaration. */
  readonly functions: number;
  readonly loops: number;
  /** Each change, and from where on a read can see it: its end, or the start of the outermost loop around it. */
  readonly changes: { readonly change: Expr; readonly seenFrom: number }[];
}

const MAX_QUOTED = 40;

/** `receiver` is the variable that the receiver of a method call is, or is a part of. */
export function checkDropped(call: Call | MethodCall, receiver: Local | undefined, findings: Findings): void {
  findings.ifIdle(call, () => {
    const name = spanText(call.kind === "call" ? call.callee : call.name);
    const { host, methods } = findings.program;
    const isUpdate =
      call.kind === "methodCall" &&
      host.builtinMethods(name).some(({ receiver: type, definition }) => definition.returns === type);
    if (!isUpdate || !receiver || methods.get(name)?.has(receiver.type.name)) {
      const message = `the result of \`${name}\` is not used, and the call has no other effect`;
      return findings.warn("unused-result", message, call, [help("use the result, or remove the call")]);
    }
    const place = spanText(call.object);
    const mended = `${place} = ${spanText(call)}`;
    const shown = `\`${mended.length > MAX_QUOTED || mended.includes("\n") ? `${place} = ${place}.${name}(...)` : mended}\``;
    const variable = receiver.declaration.name;
    const advice = receiver.isMutable
      ? suggestion(`keep the result: ${shown}`, call, mended)
      : help(`declare \`let mut ${variable}\`, and keep the result: ${shown}`);
    findings.warn("unused-result", `\`${name}\` gives a new value, and leaves \`${place}\` as it is`, call, [advice]);
  });
}

/** To be called when the variable's scope has been read. */
export function checkLost({ declaration, copy }: Local, findings: Findings): void {
  if (!copy || copy.changes.length === 0) return;
  const name = copy.kind === "self" ? "self" : declaration.name;
  const lastRead = lastReadOf(name, copy);
  const lost = copy.changes.find(({ seenFrom }) => lastRead < seenFrom);
  if (!lost) return;
  const { file, start } = declaration;
  const advice = {
    self: help("return `self`, and let the caller keep the result"),
    parameter: suggestion(`declare it as \`&mut ${name}\`, or return it`, { file, start, end: start }, "&mut "),
    "callback parameter": help(`give \`${name}\` as the result of a \`map\`, and keep that`),
    element: help("loop over the indexes, and assign to the collection's element"),
  }[copy.kind];
  const origin = copy.kind === "element" ? "the element" : "the caller's value";
  const notes = [note(`\`${name}\` is a copy of ${origin}`, declaration), advice];
  findings.warn("lost-update", `this changes a copy, \`${name}\`, that nothing reads afterwards`, lost.change, notes);
}

/** By name, so a namesake counts too. That can only hold a warning back. */
function lastReadOf(name: string, { scope, changes }: Copy): number {
  const targets = new Set<Node>();
  for (const { change } of changes) {
    if (change.kind === "assign") targets.add(rootOf(change.target));
    else if (change.kind === "methodCall") targets.add(change.object);
  }
  let last = -1;
  walk(scope, (node) => {
    const isRead = node.kind === "name" ? node.name === name : node.kind === "string" && mentionedNames(node).has(name);
    if (isRead && !targets.has(node)) last = Math.max(last, node.start);
  });
  return last;
}
