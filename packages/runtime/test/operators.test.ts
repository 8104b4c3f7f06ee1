import { INT_LIMIT, intOf, UNIT } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { invoke, opDefinition, share } from "../src/index.ts";
import {
  builtin,
  char,
  dec,
  filled,
  fn,
  mapOf,
  newHost,
  num,
  object,
  op,
  outcome,
  struct,
  variant,
} from "./sandbox.ts";

test.each([
  ["div", [-7, 2], "-3"],
  ["div", [7, num(2)], "3.5"],
  ["div", [num(1), num(0)], "runtime: division by zero"],
  ["fdiv", [5, 2], "2.5"],
  ["rem", [-7, 3], "-1"],
  ["add", [INT_LIMIT - 1, 1], "140737488355328.0"],
  ["sub", [2n ** 60n, 2n ** 60n - 5n], "5"],
  ["pow", [3, 29], "68630377364883"],
  ["pow", [2, -2], "0.25"],
  ["pow", [10, 21], "1000000000000000000000"],
  ["pow", [7, 1e12], "Infinity"],
  ["neg", [2n ** 63n], "-9223372036854775808"],
  ["add", [dec("0.10"), dec("0.2")], "0.30D"],
  ["mul", [dec("1.5"), 3], "4.5D"],
  ["div", [dec("2"), dec("-3")], "-0.6666666666666666666666666667D"],
  ["div", [dec("1"), dec("8")], "0.125D"],
  ["mul", [dec("79228162514264337593543950335"), 2], "runtime: decimal overflow"],
  ["add", ["v", num(2)], "v2"],
  ["add", [char("a"), char("b")], "ab"],
  ["add", ["v", true], "runtime: cannot apply `+` to string and bool"],
  ["add", [[1], [2, 3]], "[1, 2, 3]"],
  ["add", [object({ a: 1, b: 2 }), object({ b: 3, c: 4 })], "{ a: 1, b: 3, c: 4 }"],
  ["bit_and", [num(1), 1], "runtime: expected an int for a bitwise operator, got number"],
  ["lt", [num(Number.NaN), 1], "runtime: cannot compare NaN"],
  ["flt", [num(Number.NaN), 1], "false"],
  ["lt", ["\uff5e", "😀"], "true"],
  ["lt", [1, "2"], "runtime: cannot compare int and string"],
  ["gt", [2n ** 60n + 1n, num(2 ** 60)], "true"],
  [
    "eq",
    [
      [1, [char("a")]],
      [num(1), ["a"]],
    ],
    "true",
  ],
  ["eq", [object({ a: 1, b: 2 }), object({ b: 2, a: 1 })], "true"],
  ["eq", [struct("P", { a: 1 }), struct("Q", { a: 1 })], "false"],
  ["eq", [filled("Set", "add", 1, 2), filled("Set", "add", 2, 1)], "true"],
  ["eq", [mapOf([1, 1], [2, 2]), mapOf([2, 2], [1, 1])], "false"],
  ["eq", [null, UNIT], "false"],
  ["index", [[4, 5, 6], -1], "6"],
  ["index", [[4, 5, 6], num(1.9)], "5"],
  ["index", [[4, 5, 6], 3], "None"],
  ["index", ["a😀b", 2], "b"],
  ["field", ["a😀b", "$length"], "3"],
  ["field", [object({ a: 1 }), "$b"], "None"],
  ["field", [null, "$b"], "runtime: cannot read the field `b` of None"],
  ["set_index", [[1], 3, 9], "[1, None, None, 9]"],
  ["set_index", [[1], -2, 9], "runtime: index -2 is out of bounds for an array of length 1"],
  ["set_field", [object({ a: 1 }), 2, "$b"], "{ a: 1, b: 2 }"],
  ["set_field", [struct("P", { a: 1 }), 2, "$b"], "runtime: cannot set the field `b` of P"],
  ["items", [mapOf(["k", 1])], "[[k, 1]]"],
  ["items", [5], "runtime: cannot iterate over int"],
  ["count", [builtin(".range", 2, 5, true)], "4"],
  [
    "format",
    [num(-0), " ", num(1e-7), " ", num(1e15), " ", variant("S", "Box", 1, "a")],
    "0.0 0.0000001 1000000000000000 Box(1, a)",
  ],
])("%s, case %#", (name, args, expected) => {
  expect(outcome(() => op(name, ...args))).toBe(expected);
});

test("only empty, zero and failed values are falsy", () => {
  const falsy = [
    false,
    null,
    UNIT,
    0,
    num(Number.NaN),
    dec("0.0"),
    "",
    [],
    object({}),
    mapOf(),
    variant("Result", "Err", 1),
  ];
  const truthy = [-1, "0", [0], char("\0"), variant("Light", "Red"), variant("Result", "Ok", false), fn(() => 0)];
  expect(falsy.filter((value) => op("truthy", value))).toEqual([]);
  expect(truthy.filter((value) => op("not", value))).toEqual([]);
});

test("int operators agree with exact arithmetic", () => {
  const ints = fc.oneof(...[6n, 31n, 33n, 47n, 63n].map((bits) => fc.bigInt(-(2n ** bits), 2n ** bits - 1n)));
  const wrapped = (x) => intOf(BigInt.asIntN(64, x));
  const promoted = (x) => (typeof intOf(x) === "number" ? intOf(x) : num(Number(x)));
  const property = fc.property(ints, ints, (a, b) => {
    const expected = {
      add: promoted(a + b),
      sub: promoted(a - b),
      mul: promoted(a * b),
      bit_and: wrapped(a & b),
      bit_or: wrapped(a | b),
      bit_xor: wrapped(a ^ b),
      shl: wrapped(a << (b & 63n)),
      shr: wrapped(a >> (b & 63n)),
      lt: a < b,
      ...(b === 0n ? {} : { div: intOf(a / b), rem: intOf(a % b) }),
    };
    const actual = Object.keys(expected).map((name) => [name, op(name, intOf(a), intOf(b))]);
    expect(Object.fromEntries(actual)).toEqual(expected);
    expect(builtin(".wrap_mul", intOf(a), intOf(b), "u32")).toBe(intOf(BigInt.asUintN(32, a * b)));
    expect(builtin(".wrap_sub", intOf(a), intOf(b), "u64")).toBe(intOf(BigInt.asUintN(64, a - b)));
    expect(builtin(".wrap_add", intOf(a), intOf(b), "i8")).toBe(intOf(BigInt.asIntN(8, a + b)));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("a record's method overloads an operator, but not its `i` form", () => {
  const host = newHost({ methods: { "Cents.add": fn((a, b) => a.$n + b.$n) } });
  const operands = () => [struct("Cents", { n: 2 }), struct("Cents", { n: 3 })];
  expect(invoke(opDefinition("add"), host, operands())).toBe(5);
  expect(outcome(() => invoke(opDefinition("iadd"), host, operands()))).toMatch(/cannot apply/);
});

test("only the outermost value is shown by its `display`", () => {
  const host = newHost({ methods: { "Tag.display": fn(() => "#") } });
  const tag = struct("Tag", { n: 1 });
  expect(invoke(opDefinition("format"), host, [tag, [tag]])).toBe("#[{ n: 1 }]");
});

test("an update works in place until the value is marked, and then marks the parts that the copy shares", () => {
  const row = [1];
  const grid = [row];
  expect(op("push", grid, 2)).toBe(grid);
  expect(row.shared).toBeUndefined();
  const copy = op("set_index", share(grid), 1, 3);
  expect([grid[1], copy[1], copy.shared, row.shared]).toEqual([2, 3, undefined, true]);
});

test("an array holding NaN does not equal itself", () => {
  const array = [num(Number.NaN)];
  expect(op("eq", array, array)).toBe(false);
});
