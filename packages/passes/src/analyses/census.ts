import type { Operand } from "@shapec/ir";
import { methodFor } from "@shapec/stdlib";
import type { FunctionAnalysis } from "../api/pass.ts";
import { behaviourOf } from "./behaviour.ts";

/** Whether a function makes a lazy iterator, and the callbacks that one would keep, were it the receiver. */
export const census: FunctionAnalysis<{ makesIterator: boolean; stages: Operand[] }> = {
  name: "census",
  compute(fn) {
    const found = { makesIterator: false, stages: [] as Operand[] };
    for (const block of fn.blocks) {
      for (const inst of block.insts) {
        if (inst.op !== "method" && inst.op !== "builtin") continue;
        found.makesIterator ||= behaviourOf(inst)?.makesIterator ?? false;
        if (inst.op !== "method" || methodFor(inst.attr, "Iterator")?.returns !== "Iterator") continue;
        for (const at of behaviourOf(inst)?.callbacks ?? [])
          if (at < inst.args.length) found.stages.push(inst.args[at]);
      }
    }
    return found;
  },
};
