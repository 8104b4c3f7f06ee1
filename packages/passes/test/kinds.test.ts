import { MAIN, parseIr, SourceFile } from "@shapec/ir";
import { opDefinition } from "@shapec/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arithmeticOf, bitwiseOf } from "../src/analyses/kinds/arithmetic.ts";
import { rangeOf } from "../src/analyses/kinds/fact.ts";
import { inferKinds, K, MAX_INT, MIN_INT, partOf } from "../src/analyses/kinds/index.ts";

/** The fact of each function's result, by name. */
function results(text) {
  const parsed = parseIr(new SourceFile("test.sir", `sir 1\n${text}`));
  if (parsed._tag === "Left") throw new Error(JSON.stringify(parsed.left));
  const { functions } = inferKinds(parsed.right);
  return Object.fromEntries(Array.from(functions, ([{ name }, { result }]) => [name, result]));
}

const main = (body) => `fn @${MAIN}() {\nb0:\n${body}\n  return None\n}\n`;
const identity = (name) => `fn @${name}(%0) {\nb0:\n  return %0\n}\n`;

test("a number is unboxed unless an int can arrive too, and unreached functions are left out", () => {
  const calls = `  %0 = call @alone(1.0)
  %1 = call @alone(None)
  %2 = index [1.0, 1, 2, 3, 4], 0
  %3 = call @both(%2)
  %4 = builtin print(%3)`;
  const { alone, both, unused } = results(main(calls) + ["alone", "both", "unused"].map(identity).join(""));
  expect([alone.kinds, alone.unboxed]).toEqual([K.Float | K.None, true]);
  expect([both.kinds, both.unboxed]).toEqual([K.Real, false]);
  expect(unused).toBeUndefined();
});

test.each([
  ["a test bounds a counter", "lt %0, 100", K.Int],
  ["a test against a number does not", "lt %0, 100.0", K.Int | K.Float],
])("%s", (_, condition, kinds) => {
  const { count } = results(`${main("  %0 = call @count()\n  %1 = builtin print(%0)")}fn @count() {
b0:
  jump b1(0)
b1(%0):
  %1 = ${condition}
  branch %1, b2, b3
b2:
  %2 = add %0, 1
  jump b1(%2)
b3:
  return %0
}`);
  expect(count.kinds).toBe(kinds);
});

test.each([
  ["stay unboxed when it is moved or printed", "%2 = method reverse(%1)\n  %3 = builtin print(%2)", true],
  ["are boxed when code that may keep anything gets it", "%2 = builtin snapshot(%1)", false],
])("the numbers in an array %s", (_, use, unboxed) => {
  const { pass } = results(main(`  %0 = array 1.5\n  %1 = call @pass(%0)\n  ${use}`) + identity("pass"));
  expect([partOf(pass, "items").kinds, partOf(pass, "items").unboxed]).toEqual([K.Float, unboxed]);
});

test("a function learns of what is stored, after it was solved, in an array that it reads", () => {
  const body = "  %0 = array 1\n  %1 = call @first(%0)\n  %2 = push %0, 2.5\n  %3 = builtin print(%1)";
  const { first } = results(`${main(body)}fn @first(%0) {\nb0:\n  %1 = index %0, 0\n  return %1\n}\n`);
  expect(first.kinds).toBe(K.Real | K.None);
});

test("kinds pass along a chain of calls that is deeper than the stack, and one that is longer than calls wait for", () => {
  const count = 3000;
  const links = Array.from(
    { length: count },
    (_, i) => `fn @f${i}(%0) {\nb0:\n  %1 = call @f${i + 1}(%0)\n  return %1\n}\n`,
  );
  const calls = Array.from({ length: 300 }, (_, i) => `  %${i + 1} = call @pass(%${i})`);
  const body = `  %0 = call @f0(1.5)\n${calls.join("\n")}\n  %301 = call @last(%300)`;
  const { last } = results(main(body) + links.join("") + [`f${count}`, "pass", "last"].map(identity).join(""));
  expect([last.kinds, last.unboxed]).toEqual([K.Float, true]);
});

test.each([
  ["gt %1, 0", 0, true],
  ["gt %1, 0", 1, false],
  ["le 2, %1", 1, true],
  ["le 2, %1", 2, false],
  ["ne %1, 0", 0, true],
  ["ne %1, 1", 0, false],
  ["lt %1, 3", 0, false],
])("after `%s` of its length, the element %i of an array is sure to be there: %s", (condition, index, isThere) => {
  const { read } = results(`${main("  %0 = call @read([1, 2, 3, 4, 5])")}fn @read(%0) {
b0:
  %1 = builtin len(%0)
  %2 = ${condition}
  branch %2, b1, b2
b1:
  %3 = index %0, ${index}
  return %3
b2:
  return 0
}`);
  expect(read.kinds).toBe(isThere ? K.Int : K.Int | K.None);
});

test("a closure that unknown code gets may be called with anything", () => {
  const body = "  %0 = closure @known()\n  %1 = apply %0, 1\n  %2 = closure @escaped()\n  %3 = builtin snapshot(%2)";
  const { known, escaped } = results(main(body) + identity("known") + identity("escaped"));
  expect([known.kinds, escaped.kinds]).toEqual([K.Int, K.Any]);
});

test.each(["add", "sub", "mul", "div", "rem", "pow", "bit_and", "bit_or", "bit_xor", "shl", "shr"])(
  "the range of %s holds what the runtime computes",
  (op) => {
    const int = fc.oneof(fc.integer({ min: -70, max: 70 }), fc.integer(), fc.integer({ min: MIN_INT, max: MAX_INT }));
    const inRange = fc.tuple(int, int, int).map((three) => three.sort((a, b) => a - b));
    const property = fc.property(inRange, inRange, fc.nat(2), fc.nat(2), (xs, ys, i, j) => {
      fc.pre(ys[j] !== 0 || !["div", "rem"].includes(op));
      const infer = /^(bit|sh)/.test(op) ? bitwiseOf : arithmeticOf;
      const { kinds, low, high } = infer(op, rangeOf(K.Int, xs[0], xs[2]), rangeOf(K.Int, ys[0], ys[2]));
      const value = opDefinition(op).run(undefined, xs[i], ys[j]);
      if (typeof value === "number") return kinds & K.Int ? low <= value && value <= high : false;
      return (kinds & (typeof value === "bigint" ? K.Big : K.Float)) !== 0;
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  },
);
