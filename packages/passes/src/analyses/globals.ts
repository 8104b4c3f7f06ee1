import type { Func, Inst } from "@shapec/ir";
import type { FunctionAnalysis } from "../manager/pass.ts";

export interface GlobalAccesses {
  readonly reads: string[];
  readonly writes: Extract<Inst, { attr: string }>[];
}

/** The module variables that a function itself reads, and its instructions that set one. */
export const globalAccesses: FunctionAnalysis<GlobalAccesses> = {
  name: "global-accesses",
  compute(fn: Func): GlobalAccesses {
    const found: GlobalAccesses = { reads: [], writes: [] };
    for (const block of fn.blocks) {
      for (const inst of block.insts) {
        if (inst.op === "get_global") found.reads.push(inst.attr);
        else if (inst.op === "set_global") found.writes.push(inst);
      }
    }
    return found;
  },
};
