import { Closure } from "@shapec/ir";
import { expect, test } from "vitest";
import { Cell, MemoCache } from "../src/index.ts";
import { char, dec, filled, mapOf, method, num, object, op, struct } from "./sandbox.ts";

const distinct = () => [
  ...[
    1,
    num(1),
    "1",
    char("1"),
    dec("1"),
    dec("1.0"),
    0,
    num(0),
    num(-0),
    num(Number.NaN),
    null,
    "null",
    true,
    -1,
    1 << 15,
  ],
  ...[[], [1], [num(1)], [[1]], [[], []], [[[]]], ["a,b"], ["a", "b"], "x".repeat(100), "x".repeat(101)],
  ...[object({ a: 1, b: 2 }), object({ b: 2, a: 1 }), struct("P", { a: 1, b: 2 }), mapOf([1, 2]), mapOf([num(1), 2])],
  ...[filled("Set", "add", 1, 2), filled("Set", "add", 2, 1), new Closure("f", [1]), new Closure("f", [2])],
];

test("arguments share a key only if no program can tell them apart", () => {
  const [one, two] = [new MemoCache(1e4), new MemoCache(1e4)];
  for (const [i, a] of distinct().entries()) {
    one.set1(a, i);
    for (const [j, b] of distinct().entries()) two.set2(a, b, i * 100 + j);
  }
  for (const [i, a] of distinct().entries()) {
    expect(one.get1(a)).toBe(i);
    for (const [j, b] of distinct().entries()) expect(two.get2(a, b)).toBe(i * 100 + j);
  }
});

test("a call with a variable or an iterator among its arguments is not remembered", () => {
  const cache = new MemoCache(10);
  for (const arg of [new Closure("f", [new Cell(1)]), method([1], "iter")]) {
    cache.set([1, arg], "stale");
    expect(cache.get([1, arg])).toBeUndefined();
  }
});

test("neither the callee nor a caller can change what is remembered", () => {
  const cache = new MemoCache(10);
  const arg = [1];
  expect(cache.get1(arg)).toBeUndefined();
  op("push", cache.set1(arg, op("push", arg, 2)), 3);
  expect([...cache.get1([1])]).toEqual([1, 2]);
});

test("it keeps the latest results and no more than its size", () => {
  const cache = new MemoCache(8);
  const keys = Array.from({ length: 100 }, (_, i) => i);
  for (const key of keys) cache.set1(key, null);
  const kept = keys.filter((key) => cache.get1(key) !== undefined);
  expect(kept.slice(-4)).toEqual([96, 97, 98, 99]);
  expect(kept.length).toBeLessThanOrEqual(8);
});
