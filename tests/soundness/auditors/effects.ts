/** The optimizer's effects, of each instruction and of each function, and the kinds that an operand shows of itself. */
import { paramsOf } from "@shapec/ir";
import { Effect, type Effects, kindOf } from "@shapec/runtime";
import { evidentKinds } from "../../../packages/passes/src/analyses/behaviour.ts";
import { effects as queries } from "../../../packages/passes/src/analyses/effect-queries.ts";
import { effects } from "../../../packages/passes/src/analyses/effects/effects.ts";
import { effectNames } from "../../../packages/passes/src/analyses/effects/summary.ts";
import { type Auditor, falseClaim, wrongValue } from "../audit.ts";

export const effectsOfCode: Auditor = {
  name: "effects",
  covers: [effects, queries],
  start({ analyses }) {
    const found = analyses.get(effects);
    return (call) => {
      return {
        did({ effect, action, cell, madeAfter = 0 }, isOwn) {
          const { inst, fn, number } = call;
          // A cell that was made within the call is no effect of it.
          if (cell && madeAfter >= number && !isOwn) return;
          if (inst && !allows(found.of(inst), effect)) falseClaim(`it ${spelling(found.of(inst))}`, `it ${action}`);
          if (cell && madeAfter >= number) return;
          const summary = found.summaryOf(fn.name);
          const cells = effect === Effect.ReadsState ? summary.readsCells : summary.writesCells;
          const isOfParam = cell && paramsOf(fn).some((param, i) => cells & (1 << i) && call.valueOf(param) === cell);
          if (!allows(summary.bits, effect) && !isOfParam && summary.callsParams === 0)
            falseClaim(`the function ${spelling(summary.bits)}`, `it ${action}`);
        },
      };
    };
  },
};

function allows(claimed: Effects, effect: Effects): boolean {
  return (claimed & (effect | Effect.Unknown)) !== 0;
}

function spelling(claimed: Effects): string {
  const names = [...effectNames(claimed), ...(claimed & Effect.MayFail ? ["may-fail"] : [])];
  return names.length > 0 ? `has only the effects ${names.join(", ")}` : "has no effect";
}

export const evidence: Auditor = {
  name: "evident-kinds",
  covers: [],
  start: () => () => ({
    defined(operand, value) {
      const kinds = evidentKinds(operand);
      if (kinds && !kinds.includes(kindOf(value))) wrongValue(`it gives ${kinds.join(" or ")}`, value);
    },
  }),
};
