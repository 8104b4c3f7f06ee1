import { ELEMENT } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Values } from "../src/analyses/flow/parts.ts";
import { Atom, forEachWithin } from "../src/analyses/flow/value-set.ts";

const values = new Values(() => {});
const { join, zero } = values;

const { set } = fc.letrec((tie) => ({
  set: fc.oneof(
    { maxDepth: 8, depthSize: "xlarge" },
    fc.constantFrom(Atom.int, Atom.string, Atom.Given).map((atoms) => values.atoms(atoms)),
    tie("set").map((part) => values.holding(values.array, part)),
    fc.tuple(fc.constantFrom("a", "b", ELEMENT), tie("set")).map((field) => values.of(values.object, [field])),
    fc.tuple(fc.constantFrom("f", "g"), tie("set")).map(([name, capture]) => values.closure(name, [capture])),
    fc.tuple(tie("set"), tie("set")).map(([a, b]) => join(a, b)),
  ),
}));

function tagsIn(...roots) {
  const tags = new Set();
  for (const root of roots) {
    forEachWithin(root, ({ cases }) => {
      for (const { tag } of cases) tags.add(tag);
    });
  }
  return tags;
}

test("a join has no order, loses nothing, and gains nothing when it is repeated", () => {
  fc.assert(
    fc.property(set, set, (a, b) => {
      const both = join(a, b);
      expect([join(b, a), join(both, a), join(both, zero)].map(({ id }) => id)).toEqual([both.id, both.id, both.id]);
      expect(tagsIn(both)).toEqual(tagsIn(a, b));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("once the budget is spent, a new set of several cases is anything, and its functions are given up", () => {
  const lost = [];
  const sets = new Values((set) => lost.push(set.cases.map(({ tag }) => tag.name)), 5);
  const [f, g, h] = ["f", "g", "h"].map((name) => sets.of(sets.tag("function", name)));
  expect(sets.join(f, g).cases).toHaveLength(2);
  expect(sets.join(g, h)).toBe(sets.atoms(Atom.Any | Atom.AnyCode));
  expect(lost).toEqual([["g", "h"]]);
});
