import { UNIT } from "@shapec/ir";
import { expect, test } from "vitest";
import { fail, toJson } from "../src/index.ts";
import {
  builtin,
  callBuiltin,
  char,
  dec,
  fn,
  mapOf,
  newHost,
  num,
  OverBudget,
  object,
  outcome,
  stdFunction,
  struct,
  variant,
} from "./sandbox.ts";

test.each([
  ["floor", [7], "7.0"],
  ["abs", [-7], "7"],
  ["max", [[]], "None"],
  ["log", [1000], "3.0"],
  ["sqrt", [-1], "NaN"],
  ["sqrt", [1, 2], "runtime: `sqrt` takes 1 argument, but got 2"],
  ["lcm", [-4, 6], "12"],
  ["range", [5, 0, -2], "[5, 3, 1]"],
  ["range", [0, 1, num(0.5)], "[0.0, 0.5]"],
  ["range", [0, 1, 0], "runtime: the step of a range cannot be zero"],
  ["to_string", [null], "none"],
  ["variance", [[2, 4, 6, 8]], "5.0"],
  ["median", [[9, 1, 10, 2]], "5.5"],
  [
    "correlation",
    [
      [1, 2, 3],
      [6, 4, 2],
    ],
    "-1.0",
  ],
  ["Mutex", [0], "unsupported: `Mutex` is not supported by shapec"],
  [".as_int", [num(2.5)], "runtime: cannot convert number '2.5' to int"],
  [".as_int", ["9223372036854775807"], "9223372036854775807"],
  [".as_decimal", [num(0.1)], "0.1D"],
  [".as_char", [0xd800], "runtime: cannot convert int '55296' to char"],
  [".try_as", ["1e3", "number"], "Ok(1000.0)"],
  [".try_as", ["", "int"], "Err(cannot convert string '' to int)"],
  [".wrap", [-1, "u64"], "18446744073709551615"],
  [".wrap_pow", [3, 5, "u8"], "243"],
  [".slice", [[1, 2, 3, 4], 1, -1, true], "[2, 3, 4]"],
  [".slice", ["né!", 1, 3, false], "é"],
  [".slice", ["né!", 2, null, false], "runtime: byte 2 of the string is inside a character"],
  [".spread", [[0], "ab"], "[0, a, b]"],
  [".without", [struct("P", { x: 1, y: 2 }), "x"], "{ y: 2 }"],
  [".context", [3, "why"], "Ok(3)"],
  [".failure", [null], "Err(Value was None)"],
  [".testing.assert_eq", [1, 2], "Err(Assertion failed: expected 2, got 1)"],
])("%s, case %#", (name, args, expected) => {
  expect(outcome(() => builtin(name, ...args))).toBe(expected);
});

test("print joins its arguments with spaces", () => {
  const host = newHost();
  callBuiltin(host, "print", ["", num(1), [null]]);
  expect(host.lines).toEqual([" 1.0 [None]"]);
});

test("a drop swallows the program's errors, but not the engine's stops", () => {
  const dropWith = (body) =>
    callBuiltin(newHost({ methods: { "File.drop": fn(body) } }), ".drop", [struct("File", {})]);
  expect(dropWith(() => fail("disk full"))).toBe(null);
  expect(() =>
    dropWith(() => {
      throw new OverBudget();
    }),
  ).toThrow(OverBudget);
});

test("a library function is found only in its own module", () => {
  expect(builtin(stdFunction("std::core::math_trig", "clamp"), 9, 0, 5)).toBe(5);
  expect(stdFunction("std::core::math", "mean")).toBe("mean");
  expect(stdFunction("std::core::io", "mean")).toBeUndefined();
});

test("toJson gives plain data", () => {
  const value = object({
    a: [num(1.5), dec("2.50"), char("c"), UNIT],
    b: variant("E", "V", 1),
    c: mapOf(["__proto__", 1]),
  });
  expect(JSON.stringify(toJson(value))).toBe('{"a":[1.5,2.5,"c",null],"b":{"V":1},"c":{"__proto__":1}}');
});
