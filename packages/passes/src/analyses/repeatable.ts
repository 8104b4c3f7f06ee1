/** Whether a function's results may be remembered. */
import type { Func } from "@shapec/ir";
import type { PassContext } from "../api/pass.ts";
import { effects } from "./effects/effects.ts";
import { describeEffects, isRepeatable } from "./effects/summary.ts";

/** Undefined if every call that the program can make gives the same result for the same arguments, and does no more. */
export function whyNotRepeatable(fn: Func, { analyses }: PassContext): string | undefined {
  const found = analyses.get(effects).ofFunction(fn.name);
  return isRepeatable(found) ? undefined : `it ${describeEffects(found)}`;
}
