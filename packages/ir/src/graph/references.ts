import type { Span } from "../source/span.ts";
import { literalPartsOf } from "../values/constant.ts";
import { isRecord } from "../values/record.ts";
import { type Boxed, Closure, type Value } from "../values/value.ts";
import type { Func, Inst, Operand } from "./function.ts";

/** Visits the functions that a constant holds as values, however deep. */
export function forEachClosureIn(value: Value, visit: (closure: Closure) => void): void {
  if (value instanceof Closure) visit(value);
  const parts = literalPartsOf(value);
  if (parts) for (const part of parts) if (mayHoldClosure(part)) forEachClosureIn(part, visit);
}

/** Rules out most constants without allocating. What is left holds a closure, or something written `Type(parts)`. */
export function mayHoldClosure(value: Value): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return value.some(mayHoldClosure);
  if (!isRecord(value)) return value instanceof Closure || (value as Boxed).literal !== undefined;
  for (const slot of value.layout.slots) if (mayHoldClosure(value[slot])) return true;
  return false;
}

/** An edge of the call graph: a direct call, or a function taken as a value. */
export type MentionKind = "call" | "value";

/** Visits each mention of a function in this one's code, with the place of the instruction or exit that has it. */
export function forEachMention({ blocks }: Func, visit: (name: string, kind: MentionKind, span: Span) => void): void {
  const inConstant = ({ op, attr }: Operand, span: Span): void => {
    if (op === "const" && mayHoldClosure(attr)) forEachClosureIn(attr, ({ name }) => visit(name, "value", span));
  };
  for (const { insts, exit } of blocks) {
    for (const inst of insts) {
      if (inst.op === "call" || inst.op === "closure")
        visit(inst.attr, inst.op === "call" ? "call" : "value", inst.span);
      for (const arg of inst.args) inConstant(arg, inst.span);
    }
    inConstant(exit.value, exit.span);
    for (const { args } of exit.edges) for (const arg of args) inConstant(arg, exit.span);
  }
}

/** @internal */
export function instructionsOf(functions: Iterable<Func>): Inst[] {
  return [...functions].flatMap(({ blocks }) => blocks.flatMap(({ insts }) => insts));
}
