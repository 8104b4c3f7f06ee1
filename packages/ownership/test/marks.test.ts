import { runModule } from "@shapec/consteval";
import { Builder, constant, type Func, MAIN, type Module, NO_SPAN, newFunction, newModule } from "@shapec/ir";
import { toJson } from "@shapec/runtime";
import { describe, expect, test } from "vitest";
import { sir } from "../../consteval/test/machine/sir.ts";
import { analyzeOwnership } from "../src/index.ts";

/** The marks of `@f`, as "%value", "%value if %around" or "%value at birth". */
function marksOf(module: Module) {
  const { born, before } = analyzeOwnership(module).of(module.functions.get("f") as Func);
  const marks = [...before.values()].flat();
  return [
    ...[...born].map(({ id }) => `%${id} at birth`),
    ...marks.map(({ value, within }) => [`%${value.id}`, ...within.map(({ id }) => `if %${id}`)].join(" ")),
  ];
}

/** `@f(%0, %1)` with one block. */
function straight(lines: string, rest = "") {
  return sir(`\n${rest}\nfn @f(%0, %1) {\nb0:\n  ${lines.split("; ").join("\n  ")}\n}`);
}

const GLOBAL = "global mut @g = []";
const READER = "fn @size(%0) {\nb0:\n  %1 = count %0\n  return %1\n}";
const PEEKER = "fn @peek(%0) {\nb0:\n  %1 = get_global @g()\n  %2 = count %1\n  %3 = push %0, %2\n  return %3\n}";

describe("placement", () => {
  test.each([
    ["an update at the last use", "%2 = push %0, 1; return %2", "", []],
    ["an update of a value that lives on", "%2 = push %0, 1; %3 = count %0; return %3", "", ["%0"]],
    ["two holders", "%2 = array %0, %0; return %2", "", ["%0", "%0"]],
    ["reads before an update", "%2 = index %0, 0; %3 = count %2; %4 = push %0, %3; return %4", "", []],
    [
      "a read that outlives an update",
      "%2 = index %0, 0; %3 = push %0, 1; %4 = count %2; return %4",
      "",
      ["%2 at birth"],
    ],
    [
      "a part written back",
      "%2 = index %0, %1; %3 = push %2, 1; %4 = set_index %0, %1, %3; return %4",
      "",
      ["%2 if %0"],
    ],
    ["a part written elsewhere", "%2 = index %0, 0; %3 = push %2, 1; %4 = set_index %0, %1, %3; return %4", "", ["%2"]],
    [
      "a part beside one that is read",
      "%2 = field a(%0); %3 = push %2, 1; %4 = field n(%0); return %3",
      "",
      ["%2 if %0"],
    ],
    ["a call that only reads", "%2 = call @size(%0); %3 = push %0, 1; return %3", READER, []],
    ["a sum of fields", "%2 = field n(%0); %3 = add %2, 1; %4 = count %0; return %3", "", []],
    ["a stored result", "%2 = get_global @g(); %3 = push %2, 1; %4 = set_global @g(%3); return %3", GLOBAL, []],
    ["a place that is not written back", "%2 = get_global @g(); %3 = push %2, 1; return %3", GLOBAL, ["%2"]],
    [
      "a call that reads the place which it was given",
      "%2 = get_global @g(); %3 = call @peek(%2); %4 = set_global @g(%3); return None",
      `${GLOBAL}\n${PEEKER}`,
      ["%2"],
    ],
  ])("%s", (_, lines, rest, expected) => {
    expect(marksOf(straight(lines, rest))).toEqual(expected);
  });

  test("an update in each arm is a last use in both", () => {
    const module = sir(`
fn @f(%0, %1) {
b0:
  branch %1, b1, b2
b1:
  %2 = push %0, 1
  return %2
b2:
  %3 = push %0, 2
  return %3
}`);
    expect(marksOf(module)).toEqual([]);
  });

  test("past its allowance, a huge function still marks what lives on", () => {
    const module = newModule();
    const code = new Builder(newFunction("f", "f", NO_SPAN));
    const arrays = Array.from({ length: 5000 }, () => code.op("array", [], NO_SPAN));
    for (const array of arrays) {
      code.op("push", [array, constant(1)], NO_SPAN);
      const next = code.newBlock();
      code.jump(next, [], NO_SPAN);
      code.block = next;
    }
    code.return(code.op("format", arrays, NO_SPAN), NO_SPAN);
    module.functions.set("f", code.finish());
    expect(marksOf(module)).toHaveLength(5000);
  });
});

describe("rare aliases", () => {
  function resultOf(rest: string, lines: string) {
    const module = sir(`\n${rest}\nfn @${MAIN}() {\nb0:\n  ${lines.split("; ").join("\n  ")}\n}`);
    const result = runModule(module, { print() {} });
    return result._tag === "Right" ? toJson(result.right) : result.left.message;
  }

  test("an update that a drop abandons leaves no trace", () => {
    const release = `${GLOBAL}
method drop int = @release
fn @release(%0) {
b0:
  %1 = get_global @g()
  %2 = push %1, 2
  %3 = idiv 1, %0
  %4 = set_global @g(%2)
  return None
}`;
    const main = "%0 = array 1; %1 = set_global @g(%0); %2 = builtin .drop(0); %3 = get_global @g(); return %3";
    expect(resultOf(release, main)).toEqual([1]);
  });

  test("an earlier load outlives the last load of a cell", () => {
    const main = "%0 = array 1; %1 = cell %0; %2 = load %1; %3 = load %1; %4 = push %3, 2; %5 = count %2; return %5";
    expect(resultOf("", main)).toBe(1);
  });

  test.each([
    ["a call through a value", "%1 = index %0, 0; %2 = apply %1, 1"],
    ["a built-in", "%1 = index %0, 0; %2 = method reduce([1], %1, 1)"],
  ])("what a closure stores and returns is not updated after %s", (_, call) => {
    const keep = `${GLOBAL}\nfn @keep(%0) {\nb0:\n  %1 = array %0\n  %2 = set_global @g(%1)\n  return %1\n}`;
    const main = `%9 = closure @keep(); %0 = array %9; ${call}; %3 = push %2, 2; %4 = get_global @g(); return %4`;
    expect(resultOf(keep, main)).toEqual([1]);
  });
});
