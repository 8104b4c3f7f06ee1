/** A seed stands for one program and one plan, so any range of seeds can be tried in any process. */
import fc from "fast-check";
import { compare, type Difference, type Verdict } from "./compare.ts";
import { programs } from "./generator/programs.ts";
import { plans } from "./plans.ts";

const cases = fc.tuple(programs(), plans());

export function trySeed(seed: number): Verdict {
  const [[text, plan]] = fc.sample(cases, { seed, numRuns: 1, unbiased: true });
  return compare(text, plan);
}

/** The smallest program that still differs, and how it does, for people to read. */
export function shrink(seed: number, difference: Difference): string {
  let found = difference;
  const property = fc.property(cases, ([text, plan]) => {
    const verdict = compare(text, plan);
    // Keeping to one stage makes it less likely to slip from one fault to another.
    if (verdict.kind !== "different" || verdict.stage !== difference.stage) return true;
    found = verdict;
    return false;
  });
  const { counterexample } = fc.check(property, { seed, numRuns: 1, unbiased: true });
  const text = counterexample?.[0][0] ?? "The difference did not come again.\n";
  return `${text}--- expected\n${found.expected}\n--- ${found.flags}, ${found.stage}\n${found.actual}`;
}
