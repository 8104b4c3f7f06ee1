/** The shape of one function: its edges, dominators, loops and uses. */
import {
  Dominators,
  type EdgesInto,
  type Func,
  filled,
  findLoops,
  type Incoming,
  type Loops,
  type Operand,
  predecessorsOf,
  Sources,
} from "@shapec/ir";
import type { FunctionAnalysis } from "../api/pass.ts";

function ofEdges<T>(name: string, compute: (fn: Func) => T): FunctionAnalysis<T> {
  return { name, compute, isTransient: true, readsOnlyEdges: true };
}

/** The edges into a block, listed on request. */
export const edgesInto: FunctionAnalysis<EdgesInto> = ofEdges("edges-into", (fn) => new Sources(fn));

/** The same for all blocks at once, by block index. */
export const predecessors: FunctionAnalysis<readonly (readonly Incoming[])[]> = ofEdges("predecessors", predecessorsOf);

export const dominators: FunctionAnalysis<Dominators> = ofEdges("dominators", (fn) => new Dominators(fn));

export const loops: FunctionAnalysis<Loops> = ofEdges("loops", findLoops);

/** How often each value is used, by id. */
export const useCounts: FunctionAnalysis<readonly number[]> = {
  name: "use-counts",
  compute: countUses,
  isTransient: true,
};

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
