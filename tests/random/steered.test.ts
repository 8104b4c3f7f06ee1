import fc from "fast-check";
import { expect, test } from "vitest";
import { compiled } from "../outcomes.ts";
import { compare } from "./compare.ts";
import { steeredPrograms } from "./generator/programs.ts";

const PLAN = { options: { optLevel: 2 }, engine: "js", cacheSize: 1, checks: "optimized", marks: "js", repeats: false };

test("programs that constants steer are unfolded, and do what they mean", () => {
  const texts = fc.sample(steeredPrograms(), { seed: 1, numRuns: 60, unbiased: true });
  for (const text of texts) expect(compare(text, PLAN), text).not.toMatchObject({ kind: "different" });
  const isUnfolded = (text: string): boolean =>
    compiled(text, { remarks: true, verifyEach: false }).remarks.some(
      ({ pass, kind }) => pass === "unfold" && kind === "applied",
    );
  expect(texts.slice(0, 20).filter(isUnfolded).length).toBeGreaterThan(5);
}, 120_000);
