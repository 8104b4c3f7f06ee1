import fc from "fast-check";
import { expect, test } from "vitest";
import { javascriptOf } from "../js/engines.ts";
import { compare } from "./compare.ts";
import { unprovenPrograms } from "./generator/programs.ts";

const PLAN = { engine: "js", cacheSize: 1, checks: "optimized", marks: "js", repeats: false };
const RUNS = Number(process.env.ROUNDS ?? 1) * 40;

test.each([0, 2])(
  "at -O%i, programs do what they mean on either side of each test of kinds",
  (optLevel) => {
    const texts = fc.sample(unprovenPrograms(), { seed: 1 + optLevel, numRuns: RUNS, unbiased: true });
    for (const text of texts) {
      const verdict = compare(text, { ...PLAN, options: { optLevel } });
      expect(verdict.kind, `${text}\n${JSON.stringify(verdict, null, 1)}`).not.toBe("different");
    }
    const code = texts
      .slice(0, 40)
      .map((text) => javascriptOf(text, optLevel))
      .join("");
    for (const sign of ["narrowed(", "packedWith(", "unboxAll("]) expect(code).toContain(sign);
  },
  600_000,
);
