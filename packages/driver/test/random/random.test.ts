import fc from "fast-check";
import { expect, test } from "vitest";
import { compare } from "./compare.ts";
import { programs } from "./programs.ts";
import { search, total } from "./search.ts";

test("levels, pass orders and engines agree on random programs", () => {
  const { tally, difference } = search(60, 1);
  expect(difference).toBeUndefined();
  expect(tally.finished).toBeGreaterThan(0.8 * total(tally));
  expect(tally.failed).toBeGreaterThan(0);
});

test("a program shrinks to little more than what is looked for, and stays well-formed", () => {
  const property = fc.property(programs(), (text) => !text.includes(".forEach("));
  const [shrunk] = fc.check(property, { seed: 1 }).counterexample as [string];
  expect(shrunk.split("\n").length).toBeLessThan(8);
  expect(compare(shrunk, []).kind).toBe("finished");
});
