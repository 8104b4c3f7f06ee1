/** Whether an index is known to lie within its array. A length is part of the value, so a test against it holds for good. */
import type { Module, Operand } from "@shapec/ir";
import type { RuleContext } from "./context.ts";
import { isOnly, K } from "./fact.ts";

export function isInBounds(module: Module, { state, block, inst, args }: RuleContext): boolean {
  if (inst.op !== "index" && inst.op !== "item" && inst.op !== "set_index") return false;
  const [list, index] = inst.args;
  const { kinds, low, high } = args[1];
  if (!isOnly(args[0], K.List | K.None) || kinds !== K.Int || low < 0) return false;
  if (Array.isArray(list.attr)) return high < list.attr.length;
  return state.guards.boundsOf(index, block).some((bound) => bound.args[0] === list && isLength(module, bound));
}

function isLength(module: Module, { op, attr }: Operand): boolean {
  if (op === "method") return (attr === "len" || attr === "length") && !module.methods.get(attr)?.has("array");
  return op === "count" || (op === "field" && attr === "length") || (op === "builtin" && attr === "len");
}
