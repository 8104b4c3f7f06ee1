import fc from "fast-check";
import { expect, test } from "vitest";
import { MAIN, parseIr, printModule, SourceFile, verifyModule } from "../src/index.ts";

// Also the record of format 1: this text must open, unchanged, in every later release.
const FORMAT_1 = `sir 1
fields run, "two words"
global @K = [1, -2.5, 1.0, -0.0, 1e+21, NaN, -Infinity, 4611686018427387905, -0.050D, 7D]
global mut @"a b"
method add Point = @Point.add

fn @Point.add(%0, %1) label "add" pure cacheable noinline memo 16 {
b0:
  %2 = record #Point{x, "y y"}(%0, #{__proto__: "\\"\\n", 1: char "é"})
  %3 = is #Side::Buy{0}(%2)
  branch %3, b1, b2(())
b1:
  fail "no // comment"
b2(%4):
  %5 = array
  %6 = method len(%5)
  jump b2(%6)
}

pub fn @f() nocache inline {
b0:
  %0 = closure @Point.add(@Point.add[None])
  %1 = get_global @K()
  %2 = opaque "foreign code"(%1, true)
  return @f
}

fn @module.main() {
b0:
  %0 = builtin .as_int(#Color::Red{})
  return %0
}
`;

const parse = (text) => parseIr(new SourceFile("a.sir", text));
const main = (body, rest = "") => `sir 1\n${rest}fn @module.main() {\nb0:\n${body}\n}\n`;

test("text parses and prints back unchanged, but for the size of a cache", () => {
  expect(printModule(parse(FORMAT_1).right)).toBe(FORMAT_1.replace("memo 16", "memo"));
});

test("names, comments, CRLF and the order of blocks are free", () => {
  const text = main("jump a // on\nb:\nreturn %sum\na:\n%sum = add 1, 2\njump b").replaceAll("\n", "\r\n");
  expect(printModule(parse(text).right)).toContain("b1:\n  %0 = add 1, 2\n  jump b2\nb2:\n  return %0");
});

test.each([
  ["sir 3\n", 1, /reads formats 1 to 2, not 3/],
  ["let x = 1", 1, /expected `sir 1`/],
  ["sir 1\n", 1, /no @module.main/],
  [main("return %9"), 4, /%9 is not defined/],
  [main("jump b7"), 4, /b7 is not defined/],
  [main("%0 = array\n%0 = array\nreturn %0"), 5, /defined twice/],
  [main("%0 = toString 1\nreturn %0"), 4, /no operation `toString`/],
  [main("%0 = add 1\nreturn %0"), 4, /takes 2 operands/],
  [main("%0 = apply\nreturn %0"), 4, /takes at least 1 operands/],
  [main("%0 = record #P{x}()\nreturn %0"), 4, /takes 1 operands/],
  [main("%0 = add %0, 1\nreturn %0"), 4, /may not have run/],
  [main("branch true, b1, b2\nb1:\n%0 = array\njump b2\nb2:\nreturn %0"), 9, /may not have run/],
  [main("jump b1\nb1(%0):\nreturn %0"), 4, /takes 1 arguments, not 0/],
  [main("jump b0"), 4, /entry block/],
  [main("branch true, b1, b2\nb1:\njump b2\nb2:\njump b1"), 6, /more than one entry/],
  [main("%0 = call @g()\nreturn %0"), 4, /no function @g/],
  [main("return [@g]"), 4, /no function @g/],
  [main("%0 = call @g(1)\nreturn %0", "fn @g() {\nb0:\nreturn 1\n}\n"), 8, /takes 0 operands/],
  [main("%0 = get_global @x()\nreturn %0"), 4, /no global @x/],
  [main("jump b1\nb1:\n%0 = set_global @x(1)\njump b1", "global @x\n"), 7, /may be set twice/],
  [main("return 1", "method m T = @g\n"), 1, /does not exist/],
  [main(`return ${"[".repeat(100_000)}`), 4, /at most 64 deep/],
  [main("return 18446744073709551616"), 4, /64 bits/],
])("is refused with a line and a cause: %#", (text, line, message) => {
  expect(parse(text).left[0]).toMatchObject({ line, message: expect.stringMatching(message) });
});

test.each([
  ["builtin lenn(1)", /no built-in `lenn`/],
  ["builtin len()", /`len` takes at least 1 operands here, not 0/],
  ["builtin len(1, 2, 3)", /`len` takes at most 2 operands here, not 3/],
])("%s is refused when the built-ins are known", (inst, message) => {
  const file = new SourceFile("a.sir", main(`%0 = ${inst}\nreturn %0`));
  const builtins = (name) => (name === "len" ? { minArgs: 1, maxArgs: 2 } : undefined);
  expect(parseIr(file, builtins).left[0]).toMatchObject({ line: 4, message: expect.stringMatching(message) });
});

test.each([
  [{ op: "not", attr: "x" }, /not takes no attribute/],
  [{ op: "field", attr: undefined }, /field needs a name/],
  [{ op: "is", attr: "Point" }, /is needs a layout/],
  [{ op: "is", attr: { type: "P", variant: "", keys: [] } }, /is needs a layout/],
  [{ op: "toString" }, /no operation `toString`/],
])("an instruction that only code can make is refused: %j", (change, message) => {
  const module = parse(main("%0 = not 1\nreturn %0")).right;
  Object.assign(module.functions.get(MAIN).blocks[0].insts[0], change);
  expect(verifyModule(module)[0].message).toMatch(message);
});

test("damaged text gives a diagnostic, or a module that prints and parses again", () => {
  const edit = fc.tuple(fc.nat(FORMAT_1.length), fc.nat(6), fc.nat(FORMAT_1.length), fc.nat(12));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const text = edits.reduce(
      (old, [at, cut, from, length]) => old.slice(0, at) + FORMAT_1.slice(from, from + length) + old.slice(at + cut),
      FORMAT_1,
    );
    const parsed = parse(text);
    if (parsed._tag === "Left") return parsed.left[0].line >= 1 && parsed.left[0].message !== "";
    const printed = printModule(parsed.right);
    return printModule(parse(printed).right) === printed;
  });
  fc.assert(property, { seed: 7, numRuns: 5000 });
});
