/**
 * Keeps the numbers that a loop carries out of V8's heap.
 *
 * V8 knows nothing about a value that comes from a parameter, or from the interpreter when it compiles a loop that is
 * already running. It learns the type by peeling off one turn, but cannot peel a loop with a path that has never run,
 * as most slow paths have not. It then boxes the value on every turn. Converting the value just before the loop tells
 * it the type, and a loop with no other around it is given one, so that it comes past that point again:
 *
 *   do {
 *     total = +total;
 *     $turns = 10000;
 *     while (--$turns > 0 && i < n) { ... }
 *   } while ($turns === 0);
 */
import type { Block, Operand } from "@shapec/ir";
import { type FunctionKinds, K } from "@shapec/passes";

export const TURNS = 10_000;
const INT32 = 2 ** 31;

/** Whether the parameter may not fit a small integer of V8's. `values` are all that its variable holds. */
export function mayBeBoxed(param: Operand, values: readonly Operand[], kinds: FunctionKinds): boolean {
  const { kinds: held, bare, low, high } = kinds.of(param);
  if (held & ~(K.Int | K.Float | K.Big)) return false;
  return bare || ((low < -INT32 || high >= INT32) && !(values.length > 1 && values.every(isCounting)));
}

/** What only counts will not get that far. */
function isCounting({ op, args }: Operand): boolean {
  return (
    op === "param" || (/^i?(add|sub)$/.test(op) && typeof args[1].attr === "number" && Math.abs(args[1].attr) <= 2)
  );
}

/** Whether the header's test shows that the loop ends before V8 would compile it. */
export function isBrief({ exit: { value } }: Block, kinds: FunctionKinds): boolean {
  if (value.op !== "lt" && value.op !== "le") return false;
  const [counter, bound] = value.args.map((operand) => kinds.of(operand));
  return (counter.kinds | bound.kinds) === K.Int && bound.high - counter.low < 4 * TURNS;
}
