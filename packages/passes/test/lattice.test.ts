import { constant, Float, layoutOf, makeRecord } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { aggregate, factEq, factLattice, VARYING } from "../src/analyses/constants/lattice.ts";

const { join } = factLattice;
const { equals } = factEq;
const variants = ["A", "B", "C", "D", "E"].map((name) => layoutOf("T", name, ["0"]));
const layout = fc.constantFrom(...variants);

const { fact } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(1, new Float(1), new Float(0), new Float(-0), new Float(Number.NaN), "1", null),
    fc.tuple(layout, tie("value")).map(([shape, part]) => makeRecord(shape, [part])),
    fc.array(tie("value"), { maxLength: 2 }),
  ),
  fact: fc.oneof(
    { maxDepth: 5 },
    tie("value").map(constant),
    fc.constant(VARYING),
    fc.tuple(layout, tie("fact")).map(([shape, part]) => aggregate(shape, [part])),
    fc.array(tie("fact"), { minLength: 1, maxLength: 2 }).map((parts) => aggregate(parts.length, parts)),
    fc.tuple(tie("fact"), tie("fact")).map(([a, b]) => join(a, b)),
  ),
}));

const holds = (law) => fc.assert(fc.property(fact, fact, fact, law), { seed: 1, numRuns: 3000 });

test("join is idempotent", () => holds((a) => join(a, a) === a));
test("join is commutative", () => holds((a, b) => equals(join(a, b), join(b, a))));
test("join is associative", () => holds((a, b, c) => equals(join(join(a, b), c), join(a, join(b, c)))));
test("varying absorbs", () => holds((a) => join(a, VARYING) === VARYING));

test("joining again changes nothing, by identity", () =>
  holds((a, b) => {
    const joined = join(a, b);
    return join(joined, a) === joined && join(joined, b) === joined;
  }));

test("constants that a program can tell apart do not join", () => {
  const float = (value) => constant(new Float(value));
  expect(join(constant(1), float(1))).toBe(VARYING);
  expect(join(float(0), float(-0))).toBe(VARYING);
  expect(join(float(Number.NaN), float(Number.NaN)).op).toBe("const");
});

test("a value that wraps itself for ever reaches a fixed point", () => {
  let current = constant(0);
  current = aggregate(variants[0], [current]);
  let steps = 0;
  for (let next = join(current, aggregate(variants[0], [current])); next !== current && steps < 100; steps++) {
    current = next;
    next = join(current, aggregate(variants[0], [current]));
  }
  expect(steps).toBeLessThan(10);
});
