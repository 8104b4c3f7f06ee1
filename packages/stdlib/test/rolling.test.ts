import { Series } from "@shapec/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { newHost } from "../../runtime/test/sandbox.ts";
import { callBuiltin } from "../src/index.ts";

const rolling = (name, xs, period, host = newHost()) =>
  callBuiltin(host, `__intrinsic_rolling_${name}`, [new Series(Float64Array.from(xs)), period]).values;

const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const mean = (xs) => sum(xs) / xs.length;
const BY_DEFINITION = {
  sum,
  mean,
  min: (xs) => Math.min(...xs),
  max: (xs) => Math.max(...xs),
  std: (xs) => Math.sqrt(mean(xs.map((x) => (x - mean(xs)) ** 2))),
};

const element = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: -4000, max: 4000 }).map((n) => n / 7) },
  { weight: 1, arbitrary: fc.constantFrom(Number.NaN, Infinity, -Infinity) },
);

test.each(Object.keys(BY_DEFINITION))("rolling %s gives what each window gives by itself", (name) => {
  const property = fc.property(
    fc.array(element, { maxLength: 30, size: "max" }),
    fc.integer({ min: 1, max: 12 }),
    (xs, period) => {
      const wanted = xs.map((_, i) =>
        i + 1 < period ? Number.NaN : BY_DEFINITION[name](xs.slice(i + 1 - period, i + 1)),
      );
      const near = wanted.map((x) => (Number.isFinite(x) ? expect.closeTo(x, 8) : x));
      expect([...rolling(name, xs, period)]).toEqual(near);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([1, 7, 20, 2500])("windows of %i are right all along a long series", (period) => {
  const xs = Array.from({ length: 7003 }, (_, i) => (i * 37) % 101);
  const spots = [period - 1, 2039, 2047, 2048, 2051, 2060, 4999, 5000, 7001, 7002].filter((at) => at >= period - 1);
  for (const [name, byDefinition] of Object.entries(BY_DEFINITION)) {
    const found = rolling(name, xs, period);
    expect(found).toHaveLength(xs.length);
    for (const at of spots) expect(found[at]).toBeCloseTo(byDefinition(xs.slice(at + 1 - period, at + 1)), 8);
  }
});

test("a huge value leaves no trace once it has left the window", () => {
  const xs = [1e18, 0.1, 0.1, 0.1, 0.1, 0.1];
  expect(rolling("sum", xs, 2).at(-1)).toBe(0.2);
  expect([...rolling("std", xs, 3).slice(3)]).toEqual([0, 0, 0]);
});

test("small changes in large prices keep their digits", () => {
  const xs = Array.from({ length: 1001 }, (_, i) => 1e9 + (i % 2) / 64);
  expect(rolling("std", xs, 10).at(-1)).toBeCloseTo(1 / 128, 14);
});

test.each(Object.keys(BY_DEFINITION))(
  "rolling %s of a window is the same to the last bit wherever it stands",
  (name) => {
    const property = fc.property(fc.array(element, { minLength: 1, maxLength: 40 }), fc.nat(2200), (window, start) => {
      const before = Array.from({ length: start }, (_, i) => 1e6 / (i + 3));
      expect(rolling(name, [...before, ...window], window.length).at(-1)).toBe(
        rolling(name, window, window.length).at(-1),
      );
    });
    fc.assert(property, { seed: 1 });
  },
);

test("a price that never moves is its own mean", () => {
  for (const period of [3, 7, 20, 49]) expect(rolling("mean", new Array(60).fill(101.1), period).at(-1)).toBe(101.1);
});

test("a sum is rounded once, whatever the sizes of its elements", () => {
  const scaled = (spread) =>
    fc
      .tuple(fc.integer({ min: -(2 ** 30), max: 2 ** 30 }), fc.nat(2 ** 22), fc.nat(spread))
      .map(([a, b, power]) => (a * 2 ** 22 + b) * 2 ** power);
  const elements = fc
    .constantFrom(0, 10, 25, 35, 200)
    .chain((spread) => fc.array(scaled(spread), { minLength: 12, maxLength: 40 }));
  const property = fc.property(elements, fc.integer({ min: 1, max: 12 }), (xs, period) => {
    const exact = (at) => Number(xs.slice(at + 1 - period, at + 1).reduce((total, x) => total + BigInt(x), 0n));
    expect([...rolling("sum", xs, period)]).toEqual(xs.map((_, at) => (at + 1 < period ? Number.NaN : exact(at))));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
