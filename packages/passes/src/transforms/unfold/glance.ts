/** Quick looks at a function, which spare most of its loops the search for what steers them. */
import {
  type Block,
  estimateTurns,
  type Func,
  type Loop,
  type Operand,
  type PassContext,
} from "../../plugin-interface.ts";
import { hasTooManyTurns } from "./activation.ts";
import { isPartlyKnown, readsElement } from "./steering.ts";

/** How far a test is followed back, to see whether it may be settled. */
export const MAX_GLANCE = 6;

/**
 * By block index: whether its test reads only variables that start as constants. Undefined if none does. The variables
 * of the headers in `passedOver` do not count.
 */
export function steadyTests(
  { blocks, valueCount }: Func,
  passedOver: WeakSet<Block>,
  { scratch }: PassContext,
): Int32Array | undefined {
  /** By id: the parameters that start as constants. */
  const started = scratch.ints(valueCount);
  let hasStarted = false;
  let steady: Int32Array | undefined;
  for (const { index, exit } of blocks) {
    if (hasStarted && exit.op === "branch" && isSteady(exit.value, started, 0)) {
      steady ??= scratch.ints(blocks.length);
      steady[index] = 1;
    }
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length && target.index > index; i++) {
        if (!isSteady(args[i], undefined, 0) || passedOver.has(target)) continue;
        started[target.params[i].id] = 1;
        hasStarted = true;
      }
    }
  }
  return steady;
}

function isSteady(value: Operand, started: Int32Array | undefined, depth: number): boolean {
  if (value.op === "param") return started?.[value.id] === 1;
  if (value.op === "load" || depth > MAX_GLANCE) return false;
  if (depth > 0 && isPartlyKnown(value)) return true;
  for (const arg of value.args) if (!isSteady(arg, started, depth + 1)) return false;
  return true;
}

/** Whether it plainly has too many turns for a loop that reads no constant data. Most loops with a known end are such. */
export function onlyCountsFar(loop: Loop, startOf: (param: Operand) => Operand | undefined): boolean {
  const turns = estimateTurns(loop, (value) => startOf(value) ?? value);
  if (!hasTooManyTurns({ turns, readsData: false })) return false;
  return !loop.blocks.some(({ insts }) => insts.some(readsElement));
}
