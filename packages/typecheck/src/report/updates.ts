/** `unused-result` and `lost-update`: changes that reach no variable that anything reads. */
import { ELEMENT, help, note, type Span, spanText, suggestion } from "@shapec/ir";
import type { FunctionSymbol } from "@shapec/resolve";
import { CHANGED, mentionedNames, rootOf } from "@shapec/resolve";
import { type Call, type Expr, type MethodCall, type Name, type Node, walk } from "@shapec/syntax";
import { is, runtimeNameOf, type Type } from "../types/type.ts";
import type { Findings } from "./findings.ts";

export interface Variable {
  readonly declaration: Name;
  /** One that is only inferred widens with what is assigned. */
  type: Type;
  readonly keyword: "let" | "let mut" | "var";
  /** Where its type is written, if it is. */
  readonly written: Span | undefined;
  /** Set if it is a copy of a value that lives on elsewhere. */
  readonly copy: LocalCopy | undefined;
}

export interface LocalCopy {
  readonly kind: "self" | "parameter" | "callback parameter" | "element";
  /** All the code that can read it. */
  readonly scope: Expr;
  /** How many functions and loops stand around its declaration. */
  readonly functions: number;
  readonly loops: number;
  /** Each change, and from where on a read can see it: its end, or the start of the outermost loop around it. */
  changes: { readonly change: Expr; readonly seenFrom: number }[];
}

const MAX_QUOTED = 40;

/** Whether it may be a built-in method that gives a changed copy of its receiver. */
function isUpdate(call: Node, { program }: Findings): call is MethodCall {
  if (call.kind !== "methodCall") return false;
  return program.host
    .builtinMethods(call.name.name)
    .some(({ receiver, definition }) => definition.returns === receiver);
}

/** As in `fn put(&mut m) { m.set(1, 2) }`, where `&mut` shows that the call is not there for its result. */
export function endsInUpdateOfReference({ decl, namespace }: FunctionSymbol, findings: Findings): boolean {
  const last = decl.body?.statements.at(-1);
  if (!last || decl.returnType || !isUpdate(last, findings)) return false;
  const root = rootOf(last.object);
  return decl.params.some(
    ({ pattern, passing }) =>
      passing === "&mut" &&
      pattern.kind === "name" &&
      root.kind === "name" &&
      pattern.name === root.name &&
      !(namespace.bodies.declaredBy(pattern).uses & CHANGED),
  );
}

/** `receiver` is the variable that the receiver of a method call is, or is a part of. */
export function checkDropped(call: Call | MethodCall, receiver: Variable | undefined, findings: Findings): void {
  const report = (): void => {
    const name = spanText(call.kind === "call" ? call.callee : call.name);
    const { methods } = findings.program;
    if (!isUpdate(call, findings) || !receiver || methods.get(name)?.has(runtimeNameOf(receiver.type))) {
      const message = `the result of \`${name}\` is not used, and the call has no other effect`;
      findings.warn("unused-result", message, call, [help("use the result, or remove the call")]);
      return;
    }
    const place = spanText(call.object);
    const mended = `${place} = ${spanText(call)}`;
    const shown = `\`${mended.length > MAX_QUOTED || mended.includes("\n") ? `${place} = ${place}.${name}(...)` : mended}\``;
    const variable = receiver.declaration.name;
    const advice =
      receiver.keyword !== "let"
        ? suggestion(`keep the result: ${shown}`, call, mended)
        : help(`declare \`let mut ${variable}\`, and keep the result: ${shown}`);
    findings.warn("unused-result", `\`${name}\` gives a new value, and leaves \`${place}\` as it is`, call, [advice]);
  };
  findings.dropped.push({ call, report });
}

/** To be called when the variable's scope has been read. */
export function checkLost({ declaration, type, copy }: Variable, findings: Findings): void {
  if (!copy || copy.changes.length === 0) return;
  const name = copy.kind === "self" ? "self" : declaration.name;
  const lost = firstLost(name, type, copy);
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

const WHOLE = "";

/** The part of a variable that `access` selects from it: a struct's field, or an array's elements or its length. */
function partOf(access: Node | undefined, type: Type): string {
  if (type.details.symbol?.kind === "struct") return access?.kind === "field" ? access.name.name : WHOLE;
  if (!is(type, "Array")) return WHOLE;
  if (access?.kind === "index") return ELEMENT;
  const isLength = (access?.kind === "field" || access?.kind === "methodCall") && /^len(gth)?$/.test(access.name.name);
  return isLength ? "length" : WHOLE;
}

/** Reads are found by name, so a namesake counts too. That can only hold a warning back. */
function firstLost(name: string, type: Type, { scope, changes }: LocalCopy): LocalCopy["changes"][number] | undefined {
  const accesses = new Map<Node, Node>();
  const mentions: Node[] = [];
  walk(scope, (node) => {
    if (node.kind === "field" || node.kind === "index" || node.kind === "methodCall") accesses.set(node.object, node);
    if (node.kind === "name" ? node.name === name : node.kind === "string" && mentionedNames(node).has(name))
      mentions.push(node);
  });
  const ignored = new Set<Node>();
  const changed = changes.map(({ change }) => {
    if (change.kind === "methodCall") ignored.add(change.object);
    if (change.kind !== "assign") return WHOLE;
    const root = rootOf(change.target);
    const part = partOf(accesses.get(root), type);
    ignored.add(root);
    // In `xs[i] = xs[i] * 2` the read only feeds the change, unless a call can make more of it.
    const feeding: Node[] = [];
    let isPlain = true;
    walk(change.value, (node) => {
      isPlain &&= PLAIN.includes(node.kind);
      if (node.kind === "name" && partOf(accesses.get(node), type) === part) feeding.push(node);
      return isPlain;
    });
    if (isPlain) for (const node of feeding) ignored.add(node);
    return part;
  });
  const lastReads = new Map<string, number>();
  let lastOfAll = -1;
  for (const node of mentions) {
    if (ignored.has(node)) continue;
    const part = partOf(accesses.get(node), type);
    lastReads.set(part, Math.max(lastReads.get(part) ?? -1, node.start));
    lastOfAll = Math.max(lastOfAll, node.start);
  }
  const lastReadOf = (part: string): number =>
    part === WHOLE ? lastOfAll : Math.max(lastReads.get(part) ?? -1, lastReads.get(WHOLE) ?? -1);
  // A store just past the end appends, which a later read of the length can tell.
  const isMeasured = (part: string, { end }: Span): boolean =>
    part === ELEMENT && (lastReads.get("length") ?? -1) >= end;
  return changes.find(
    ({ change, seenFrom }, i) => lastReadOf(changed[i]) < seenFrom && !isMeasured(changed[i], change),
  );
}

const PLAIN: readonly Node["kind"][] = ["name", "field", "index", "binary", "unary", "int", "number", "string", "bool"];
