/** Inferred effects, as passes ask for them. */
import type { Func, Inst } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";
import type { Analysis } from "../api/pass.ts";
import { effects as moduleEffects } from "./effects/effects.ts";
import { effectNames, isRemovable, isRepeatable } from "./effects/summary.ts";
import { whyNotRepeatable } from "./repeatable.ts";

/** They rest on no claim and no declared type. For a function, they are those of a call with any arguments. */
export interface EffectQueries {
  /** Whether the instruction may go if nothing uses its result. */
  isRemovable(inst: Inst): boolean;
  isRemovable(fn: Func): boolean;
  /** Whether running it again on the same operands must give the same, and do nothing else. */
  isRepeatable(inst: Inst): boolean;
  isRepeatable(fn: Func): boolean;
  /** Completes "it cannot be cached: ...". Unlike the others, this looks only at the calls that the program can make. */
  whyNotCacheable(fn: Func): string | undefined;
  /** All that it may do besides giving a result. More names may be added. */
  of(code: Inst | Func): readonly string[];
}

export const effects: Analysis<EffectQueries> = {
  name: "effects",
  wraps: moduleEffects,
  compute(_module, context): EffectQueries {
    const found = context.analyses.get(moduleEffects);
    const of = (code: Inst | Func): Effects => ("op" in code ? found.of(code) : found.ofFunction(code.name));
    return {
      isRemovable: (code: Inst | Func) => isRemovable(of(code)),
      isRepeatable: (code: Inst | Func) => isRepeatable(of(code)),
      whyNotCacheable: (fn) => whyNotRepeatable(fn, context),
      of: (code) => namesOf(of(code)),
    };
  },
};

function namesOf(bits: Effects): string[] {
  const names = effectNames(bits);
  if (bits & Effect.MayFail) names.push("may-fail");
  if (bits & Effect.MayDiverge) names.push("may-diverge");
  return names;
}
