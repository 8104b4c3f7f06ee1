import { partsOf } from "../values/constant.ts";
import { Closure, type Value } from "../values/value.ts";
import type { Func, Operand } from "./function.ts";

/** Visits the functions that a constant holds as values, however deep. */
export function forEachClosureIn(value: Value, visit: (closure: Closure) => void): void {
  if (value instanceof Closure) visit(value);
  const parts = partsOf(value);
  if (parts) for (const part of parts) forEachClosureIn(part, visit);
}

/** Visits each mention of a function in `fn`: as the target of a direct call, or as a value. */
export function forEachReference(fn: Func, visit: (name: string, isCall: boolean) => void): void {
  const asValue = (closure: Closure): void => visit(closure.name, false);
  const scan = (operand: Operand): void => {
    if (operand.op === "const" && typeof operand.attr === "object") forEachClosureIn(operand.attr, asValue);
  };
  for (const { insts, exit } of fn.blocks) {
    for (const inst of insts) {
      if (inst.op === "call" || inst.op === "closure") visit(inst.attr, inst.op === "call");
      for (const arg of inst.args) scan(arg);
    }
    scan(exit.value);
    for (const edge of exit.edges) for (const arg of edge.args) scan(arg);
  }
}
