import { type Loop, OPS, type Operand } from "@shapec/ir";

/**
 * About how often a loop turns, if its first test compares a counter with a known int. `known` gives what stands for
 * a value when the loop is entered. It is an estimate for choosing what to try, and no rewrite may rest on it.
 */
export function estimateTurns(
  { header, blocks }: Loop,
  known: (value: Operand) => Operand | undefined,
): number | undefined {
  const test = header.exit.value;
  if (header.exit.op !== "branch" || !OPS[test.op].relation) return undefined;
  const [counter, bound] = test.args;
  const position = (header.params as readonly Operand[]).indexOf(counter);
  if (position < 0) return undefined;
  let step: unknown;
  for (const { exit } of blocks) {
    for (const { target, args } of exit.edges) {
      if (target !== header) continue;
      const next = args[position];
      const { operator } = OPS[next.op];
      if ((operator !== "add" && operator !== "sub") || next.args[0] !== counter) return undefined;
      step = next.args[1].attr;
    }
  }
  const [from, to] = [known(counter)?.attr, known(bound)?.attr];
  if (typeof from !== "number" || typeof to !== "number" || typeof step !== "number") return undefined;
  return Math.abs((to - from) / step);
}
