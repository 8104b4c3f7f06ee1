import { type Func, filled, type Operand } from "@shapec/ir";
import type { FunctionAnalysis } from "../api/pass.ts";

/** How often each value is used, by id. */
export const useCounts: FunctionAnalysis<readonly number[]> = { name: "use-counts", compute: countUses };

export function countUses(fn: Func): number[] {
  const counts = filled(fn.valueCount, 0);
  for (const { insts, exit } of fn.blocks) {
    for (const inst of insts) count(inst.args, counts);
    if (exit.value.id >= 0) counts[exit.value.id]++;
    for (const edge of exit.edges) count(edge.args, counts);
  }
  return counts;
}

function count(operands: readonly Operand[], counts: number[]): void {
  for (const { id } of operands) if (id >= 0) counts[id]++;
}
