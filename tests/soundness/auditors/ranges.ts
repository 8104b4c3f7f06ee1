/** The optimizer's kinds and ranges: of each value, of each operand where it is used, and what cannot fail. */
import { type Block, Decimal, type Inst, type Operand, type Value } from "@shapec/ir";
import { Effect } from "@shapec/runtime";
import {
  ANYTHING,
  FULL_ARRAY,
  join,
  ofValue,
  type RangeFact,
} from "../../../packages/passes/src/analyses/ranges/lattice.ts";
import { ranges } from "../../../packages/passes/src/analyses/ranges/ranges.ts";
import { isTruthy } from "../../../packages/runtime/src/values/equality.ts";
import { toFloat } from "../../../packages/runtime/src/values/numbers.ts";
import { type Auditor, everySampled, falseClaim, wrongValue } from "../audit.ts";

export const rangesOfValues: Auditor = {
  name: "ranges",
  covers: [ranges],
  start({ context }) {
    const solved = new Map<object, ReturnType<typeof ranges.compute>>();
    return (call) => {
      const known = solved.get(call.fn) ?? ranges.compute(call.fn, context);
      solved.set(call.fn, known);
      const check = (operand: Operand, value: Value, block?: Block): void => {
        const fact = known.of(operand, block) as RangeFact;
        if (!allows(fact, value)) wrongValue(`%${operand.id} is ${JSON.stringify(fact)}`, value);
      };
      return {
        enter(block) {
          if (!known.isReached(block)) falseClaim(`b${block.index} is never reached`, "it is");
        },
        defined: check,
        before(inst: Inst) {
          for (const arg of inst.args) if (arg.op !== "const") check(arg, call.valueOf(arg), call.block);
        },
        did({ effect, action }) {
          if (effect !== Effect.None && call.inst && known.cannotFail(call.inst, call.block))
            falseClaim("it only gives a result", `it ${action}`);
        },
      };
    };
  },
};

export function allows(fact: RangeFact, value: Value): boolean {
  if (fact === ANYTHING) return true;
  if (fact.truth !== undefined && fact.truth !== isTruthy(value)) return false;
  if (Array.isArray(value) && value.length > 0) {
    const { kinds, element = ANYTHING } = fact;
    return (kinds & FULL_ARRAY) !== 0 && everySampled(value, (each) => allows(element, each));
  }
  if (value instanceof Decimal)
    return fact.mayBe("decimal") && fact.low <= toFloat(value) && toFloat(value) <= fact.high;
  const exact = ofValue(value);
  return exact.is("series") ? fact.mayBe("series") : join(fact, exact) === fact;
}
