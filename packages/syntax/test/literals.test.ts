import { spanText } from "@shapec/ir";
import { expect, test } from "vitest";
import type { Template, TextLiteral } from "../src/ast.ts";
import { parseTemplate } from "../src/parse.ts";
import { errors, items, outline, show } from "./outline.ts";

test.each([
  ["1_000", { kind: "int", value: 1000 }],
  ["1234567890", { kind: "int", value: 1234567890 }],
  ["9007199254740993", { kind: "int", value: 9007199254740993n }],
  ["-9223372036854775808", { kind: "int", value: -(2n ** 63n) }],
  ["18446744073709551615u64", { kind: "int", value: 2n ** 64n - 1n, width: "u64" }],
  ["-128i8", { kind: "int", value: -128, width: "i8" }],
  ["0xFDu8", { kind: "int", value: 253, width: "u8" }],
  ["0b101", { value: 5 }],
  ["0o17", { value: 15 }],
  ["-0", { kind: "int", value: 0 }],
  ["-0.0", { kind: "number", value: -0 }],
  ["25e-1", { kind: "number", value: 2.5 }],
  ["12.5%", { kind: "number", value: 0.125 }],
  ["1.50D", { kind: "decimal", value: "1.50" }],
  ["null", { kind: "none" }],
  ["()", { kind: "unit" }],
  ["'😀'", { kind: "char", value: "😀" }],
  ["'\\u{e9}'", { kind: "char", value: "é" }],
  ["'\\''", { kind: "char", value: "'" }],
  ['""', { kind: "string", value: "" }],
  ['"a\\tb\\"\\\\\\{"', { kind: "string", value: 'a\tb"\\{' }],
  ['"""\n    a\\n\n  \n      "b"\n    """', { kind: "string", value: 'a\\n\n\n  "b"' }],
  ['""""""', { kind: "string", value: "" }],
])("%s", (text, literal) => expect(items(text)).toMatchObject([literal]));

test("a number ends before an operator, a range or a method", () => {
  expect(outline("7%2; 7 % x; 1..2; 1.5.abs(); 3.abs(); 0xe+1")).toBe(
    "(% 7 2) (% 7 x) (.. 1 2) (.abs 1.5) (.abs 3) (+ 14 1)",
  );
});

test.each([
  ['f"a{x + 1}b"', '(template "a" (interpolation (+ x 1)) "b")'],
  ['f"{{a}} \\{b\\}"', '(template "{a} {b}")'],
  ['f"{g("}")}{g(\'"\')}"', '(template (interpolation (call g "}")) (interpolation (call g char)))'],
  ['f"{g(\\"a\\\\nb\\")}"', '(template (interpolation (call g "a\\nb")))'],
  ['f"{f"<{x}>"}"', '(template (interpolation (template "<" (interpolation x) ">")))'],
  ['f"{c ? E::A : { k: 1 }}"', "(template (interpolation (if (ifArm c E::A) (object (k: 1)))))"],
  ['f#"{a} #{x} ##{y}"', '(template "{a} " (interpolation x) " #{y}")'],
  ['f"""\n  a\n    {x}\n  """', '(template "a\\n  " (interpolation x))'],
])("%s", (text, tree) => expect(outline(text)).toBe(tree));

test("an interpolation has its own span and format", () => {
  const [{ parts }] = items('f"é\\n{ x :.2f}{y:fixed(0)}{z:table(max_rows=1)}"') as Template[];
  const holes = parts.filter((part) => part.kind === "interpolation");
  expect(holes.map(({ value, format }) => [spanText(value), format])).toEqual([
    ["x", { style: "fixed", precision: 2 }],
    ["y", { style: "fixed", precision: 0 }],
    ["z", { style: "table", text: "table(max_rows=1)" }],
  ]);
});

test("a plain string is a template only if its interpolations parse", () => {
  const read = (text: string) => {
    const template = parseTemplate(items(text)[0] as TextLiteral);
    return template && show(template);
  };
  expect(read('"n = {n}"')).toBe('(template "n = " (interpolation n))');
  expect(['"plain"', '"{"', '"{}"', '"{a: 1}"', '"{{a}}"'].map(read)).toEqual(new Array(5).fill(undefined));
});

test("CRLF gives the same tree as LF", () => {
  const text = '/// One\n/// Two\nlet a = "x\ny"\nlet b = """\n  p\n\n   q\n  """\n[f"""\n  {a}\n  z\n"""]\n';
  const crlf = text.replaceAll("\n", "\r\n");
  expect(outline(crlf)).toBe(outline(text));
  expect(items(crlf)[0]).toMatchObject({ doc: "One\nTwo", value: { value: "x\ny" } });
});

test.each([
  ["256u8", "1:1 this literal does not fit in `u8`"],
  ["128i8", "1:1 this literal does not fit in `i8`"],
  ["9223372036854775808", "1:1 this literal does not fit in `int`"],
  ["0b12", "1:1 invalid number `0b12`"],
  ['"a\\qb"', "1:3 unknown escape `\\q`"],
  ["'ab'", "1:1 a character literal holds exactly one character"],
  ["'\\u{d800}'", "1:1 `\\u{d800}` is not a Unicode character"],
  ['f"a}"', "1:4 unmatched `}` in a formatted string"],
  ['f"{}"', "1:4 expected an expression, found `}`"],
  ['f"{x:>5q}"', "1:6 unknown format"],
  ['print(f"{x")', "1:7 unclosed `{` in a formatted string"],
])("%s is refused", (text, message) => expect(errors(text)).toEqual([message]));
