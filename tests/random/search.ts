/** A seed stands for one program and one plan, so any range of seeds can be tried in any process. */
import fc from "fast-check";
import { compare, type Difference, type Verdict } from "./compare.ts";
import { programs } from "./generator/programs.ts";
import { widePrograms } from "./generator/wide.ts";
import { type Plan, plans } from "./plans.ts";

const texts = fc.oneof({ weight: 7, arbitrary: programs() }, { weight: 3, arbitrary: widePrograms() });
const cases = fc.tuple(texts, plans());

export function caseOf(seed: number): [text: string, plan: Plan] {
  return fc.sample(cases, { seed, numRuns: 1, unbiased: true })[0];
}

export function trySeed(seed: number): Verdict {
  return compare(...caseOf(seed));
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
