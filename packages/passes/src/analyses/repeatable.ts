/** Whether a function's results may be remembered. */
import type { Func } from "@shapec/ir";
import { Effect } from "@shapec/runtime";
import type { PassContext } from "../api/pass.ts";
import { effects } from "./effects/effects.ts";
import { CALLS_ARGUMENT, describeEffects, IMPURE, isRepeatable } from "./effects/summary.ts";
import { Paths } from "./flow/paths.ts";
import { actualFlow } from "./flow/points-to.ts";
import { Atom, forEachWithin } from "./flow/value-set.ts";

/**
 * Undefined if every call that the program can make gives the same result for the same arguments, and does no more.
 * It trusts no declared type. It does count on a cache standing aside when JavaScript has passed a function.
 */
export function whyNotRepeatable(fn: Func, { analyses }: PassContext): string | undefined {
  const byName = analyses.get(effects).ofFunction(fn.name);
  if (isRepeatable(byName)) return undefined;
  const flow = analyses.get(actualFlow);
  if (flow.leaksCode) return `as far as can be told, it ${describeEffects(byName)}`;
  const [call] = flow.callsOf([fn]);
  const cause = new Paths([call]).nearest(IMPURE | CALLS_ARGUMENT | Effect.Unknown).get(call)?.cause;
  if (cause) return `with what the program passes, it ${cause.action}`;
  let hasState = false;
  forEachWithin(call.value, ({ atoms, cases }) => {
    hasState ||= (atoms & Atom.AnyCode) !== 0 || cases.some(({ tag }) => tag.form === "cell" && tag.owner === "self");
  });
  return hasState ? "its result may hold state of its own" : undefined;
}
