/** Looks for a random program that levels, pass orders or engines disagree on, and shrinks it. */
import { listPasses } from "@shapec/passes";
import fc from "fast-check";
import { compare, type Verdict } from "./compare.ts";
import { programs } from "./programs.ts";

export interface Tally {
  finished: number;
  failed: number;
  skipped: number;
}

export interface Finding {
  /** The programs that agreed, before the first that did not. */
  readonly tally: Tally;
  /** The shrunk program and how it differs, for people to read. */
  readonly difference: string | undefined;
}

type Difference = Extract<Verdict, { kind: "different" }>;

export function search(count: number, seed: number, onProgress: (tally: Tally) => void = () => {}): Finding {
  const optional = listPasses().filter(({ required }) => !required);
  const orders = fc.array(fc.constantFrom(...optional.map(({ name }) => name)), { maxLength: 24, size: "max" });
  const tally = { finished: 0, failed: 0, skipped: 0 };
  let found: Difference | undefined;
  const property = fc.property(programs(), orders, (text, passes) => {
    const verdict = compare(text, passes);
    // Shrinking keeps to one mode, so that it does not slip from one fault to another.
    if (verdict.kind === "different" && verdict.mode === (found ?? verdict).mode) {
      found = verdict;
      return false;
    }
    if (!found && verdict.kind !== "different") {
      tally[verdict.kind]++;
      onProgress(tally);
    }
    return true;
  });
  const { counterexample } = fc.check(property, { numRuns: count, seed, unbiased: true });
  return { tally, difference: found && counterexample ? report(...counterexample, found) : undefined };
}

function report(text: string, passes: readonly string[], { mode, expected, actual }: Difference): string {
  const flags = mode.replace("--passes", `--passes ${passes.join(",")}`);
  return `${text}\n--- expected\n${expected}\n--- ${flags}\n${actual}`;
}

export function total({ finished, failed, skipped }: Tally): number {
  return finished + failed + skipped;
}
