/** All that a plugin may import. It is public, so it only ever grows. */
import type { Inst } from "@shapec/ir";
import { effects as moduleEffects } from "./analyses/effects/effects.ts";
import { isRemovable, isRepeatable } from "./analyses/effects/summary.ts";
import type { Analysis } from "./api/pass.ts";

export type {
  Block,
  Const,
  Edge,
  Exit,
  Func,
  Inst,
  Metadata,
  MetadataValue,
  Module,
  Operand,
  Param,
  Span,
} from "@shapec/ir";
export { copyInst, error, help, newInst, note, resolve, warning } from "@shapec/ir";
export { useCounts } from "./analyses/uses.ts";
export type { CallFacts, Facts, Purity, Verdict } from "./api/facts.ts";
export type {
  Analyses,
  Analysis,
  Editor,
  ExtensionPoint,
  FunctionAnalysis,
  FunctionPass,
  ModulePass,
  Pass,
  PassContext,
  Plugin,
  PluginStep,
  Remarks,
} from "./api/pass.ts";

export interface EffectQueries {
  /** Whether the instruction may go if nothing uses its result. */
  isRemovable(inst: Inst): boolean;
  /** Whether running it again on the same operands must give the same, and do nothing else. */
  isRepeatable(inst: Inst): boolean;
}

export const effects: Analysis<EffectQueries> = {
  name: "effect-queries",
  compute(_module, { analyses }): EffectQueries {
    const found = analyses.get(moduleEffects);
    return {
      isRemovable: (inst) => isRemovable(found.of(inst)),
      isRepeatable: (inst) => isRepeatable(found.of(inst)),
    };
  },
};
