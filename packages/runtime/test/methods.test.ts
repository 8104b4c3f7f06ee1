import { expect, test } from "vitest";
import { Effect, share } from "../src/index.ts";
import { builtin, char, dec, filled, fn, mapOf, method, methodBehaviour, num, outcome, variant } from "./sandbox.ts";

const isOdd = fn((x) => x % 2 === 1);
const same = fn((x) => x);
const pair = fn((a, b) => [a, b]);

test.each([
  [[1, 2, 3], "pop", [], "[1, 2]"],
  [[1, 2, 3, 4], "slice", [-1, 3], "[1, 2, 3]"],
  [["a", "b"], "indexOf", [char("b")], "1.0"],
  [[2, 4], "findIndex", [isOdd], "-1.0"],
  [[1], "concat", [[2], 3], "[1, 2, 3]"],
  [[1, [2, [3]]], "flatten", [], "[1, 2, [3]]"],
  [[num(1), "a", true], "join", ["-"], "1-a-true"],
  [[2, num(2), "2", [2], [2]], "unique", [], "[2, 2, [2]]"],
  [[1, 2, 2, 3], "except", [[3]], "[1, 2]"],
  [[1, 2, 3], "chunk", [2], "[[1, 2], [3]]"],
  [["a", "b"], "map", [pair], "[[a, 0], [b, 1]]"],
  [[1, 2, 3], "reduce", [fn((sum, x) => sum * 10 + x), 0], "123"],
  [[2, 4], "find", [isOdd], "None"],
  [[1], "some", [same], "runtime: expected the predicate to return a bool, got int"],
  [[1, 3, 4, 5], "takeWhile", [isOdd], "[1, 3]"],
  [[1, 3], "single", [isOdd], "runtime: `single` needs exactly one match, but found 2"],
  [[10, num(9.5), 100], "sort", [], "[9.5, 10, 100]"],
  [[[2, "a"], [1, "b"], [1], [1, "a"]], "sort", [], "[[1], [1, a], [1, b], [2, a]]"],
  [
    [
      [[1], 3],
      [[1, 0], 1],
      [[1], 2],
    ],
    "sort",
    [],
    "[[[1], 2], [[1], 3], [[1, 0], 1]]",
  ],
  [[1, 2, 3, 4], "orderBy", [fn((x) => [x % 2 === 1, -x])], "[4, 2, 3, 1]"],
  [[1, 2, 3, 4], "orderBy", [fn((x) => x % 2), "desc"], "[1, 3, 2, 4]"],
  [[1, 2, 3], "groupBy", [isOdd], "[[true, [1, 3]], [false, [2]]]"],
  [[1, 2], "leftJoin", [[2, 2], same, same, pair], "[[1, None], [2, 2], [2, 2]]"],
  [[1, 2], "sum", [], "3"],
  [[1, num(2)], "sum", [], "3.0"],
  [[1], "map", [7], "runtime: cannot call a value of type int"],
  [[1], "take", [], "runtime: `take` takes 1 argument, but got 0"],
  [[1], "trim", [], "runtime: no method `trim` on array"],
  ["né😀", "len", [], "7"],
  ["😀ab", "indexOf", ["b"], "2"],
  ["😀abc", "substring", [1, 3], "ab"],
  ["abc", "substring", [2, 1], ""],
  ["a-b-c", "replace", ["-", "$&"], "a$&b$&c"],
  ["ab", "split", [""], "[, a, b, ]"],
  ["7", "padStart", [4, "😀x"], "😀x😀7"],
  ["a😀", "reverse", [], "😀a"],
  ["e\u0301x", "graphemeLen", [], "2"],
  [" 42 ", "toInt", [], "42"],
  ["4x", "toNumber", [], "runtime: cannot convert string '4x' to number"],
  [char("ß"), "toUppercase", [], "SS"],
  [num(2.5), "toFixed", [0], "2"],
  [num(0.375), "toFixed", [2], "0.38"],
  [num(1e22), "toFixed", [1], "10000000000000000000000.0"],
  [dec("2.675"), "toFixed", [2], "2.68"],
  [dec("-0.1"), "toFixed", [20], "-0.10000000000000000000"],
  [2n ** 60n + 1n, "toFixed", [1], "1152921504606846977.0"],
  [dec("12345678901234567.890"), "toString", [], "12345678901234567.89"],
  [[dec("4.10"), dec("5.25"), dec("3.05"), 0], "sum", [], "12.4"],
  [num(-2.5), "round", [], "-3.0"],
  [num(-2.9), "toInt", [], "-2"],
  [15, "clamp", [0, 10], "10"],
  [mapOf([1, "a"], [num(1), "b"], ["1", "c"], [[1], "d"]), "entries", [], "[[1, b], [1, c], [[1], d]]"],
  [mapOf([char("k"), 1]), "get", ["k"], "1"],
  [mapOf(["k", null]), "getOrDefault", ["k", 5], "None"],
  [mapOf([1, 1], [2, 2], [3, 3]), "groupBy", [isOdd], "HashMap{true: HashMap{1: 1, 3: 3}, false: HashMap{2: 2}}"],
  [filled("Set", "add", 1, 2, 3), "difference", [filled("Set", "add", 2)], "Set{1, 3}"],
  [filled("Deque", "pushFront", 1, 2), "pushBack", [3], "Deque[2, 1, 3]"],
  [filled("Deque", "pushFront", 1, 2), "get", [-1], "1"],
  [filled("PriorityQueue", "push", [10, "b"], [9, "z"], [10, "a"]), "peek", [], "[9, z]"],
  [filled("PriorityQueue", "push", 5, 1, 3), "toSortedArray", [], "[1, 3, 5]"],
  [variant("Result", "Err", "no"), "unwrapOr", [1], "1"],
  [variant("Result", "Ok", 3), "map", [isOdd], "Ok(true)"],
  [null, "unwrap", [], "runtime: cannot unwrap None"],
])("case %#", (receiver, name, args, expected) => {
  expect(outcome(() => method(receiver, name, ...args))).toBe(expected);
});

test("an iterator does only the work that is asked for, and can be used again", () => {
  const seen = [];
  const noted = fn((x) => seen.push(x) && x);
  const endless = method(builtin(".range", 0, null, false), "iter");
  const odd = method(method(method(method(endless, "map", noted), "filter", isOdd), "skip", 1), "take", 2);
  expect(seen).toEqual([]);
  expect(method(odd, "collect")).toEqual([3, 5]);
  expect(seen).toEqual([0, 1, 2, 3, 4, 5]);
  const longer = method(
    method(odd, "chain", [7]),
    "flatMap",
    fn((x) => [x, x]),
  );
  expect(outcome(() => method(method(method(longer, "skip", 3), "enumerate"), "collect"))).toBe(
    "[[0, 5], [1, 7], [2, 7]]",
  );
});

test("a map is updated in place until it is marked", () => {
  const map = mapOf(["a", 1]);
  expect(method(map, "set", "b", 2)).toBe(map);
  const copy = method(share(map), "delete", "a");
  expect([method(map, "keys"), method(copy, "keys")]).toEqual([["a", "b"], ["b"]]);
});

test("what holds for a name covers all its receivers", () => {
  expect(methodBehaviour("len")).toMatchObject({ effects: Effect.MayFail, returns: "int", uses: ["reads"] });
  expect(methodBehaviour("pop")).toMatchObject({ returns: undefined, uses: ["updates"] });
  expect(methodBehaviour("reduce")).toMatchObject({ effects: Effect.MayFail | Effect.Iterates, callbacks: [1] });
});
