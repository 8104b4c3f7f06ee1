import { expect, test } from "vitest";
import { analyzed, faults } from "../outcomes.ts";

const POINT = "type Point { x: int, y: int }\n";
const LIGHT = "enum Light { Red, Amber, Green(int) }\n";

test.each([
  ["let total = 1\nprint(totl)", "undefined-name at totl", "did you mean `total`?"],
  ["pritn(1)", "undefined-name at pritn", "did you mean `print`?"],
  ["print(late)\nlet late = 1", "undefined-name at late", "move the declaration above its use"],
  ["fn f() { fn g() { g() } }", "undefined-name at g", "a nested function cannot call itself"],
  [`${LIGHT}print(Red)`, "undefined-name at Red", "did you mean `Light::Red`?"],
  ["let n = 1\nn = 2", "immutable at n", "let mut n"],
  ["const XS = [1]\nfn f() { XS.push(2) }", "immutable at XS", "cannot push to constant"],
  ["let o = { a: 1 }\no.a = 2", "immutable at o.a", "cannot change a part of immutable variable"],
  ["fn f(a, b) { a }\nf(1)", "arity at f(1)", "pass a value for `b`"],
  ["fn f(a, b = 1) { a }\nf(1, 2, 3)", "arity at f(1, 2, 3)", "takes 1 to 2 arguments, but 3 were given"],
  ["fn f(width) { width }\nf(widht: 1)", "arity at widht", "did you mean `width`?"],
  ["sqrt()", "arity at sqrt()", "takes 1 argument"],
  [`${POINT}fn f(p: Point) { p.z }`, "unknown-field at z", "it has `x` and `y`"],
  [`${POINT}Point { x: 1 }`, "missing-field at Point", "lacks `y`"],
  [`${POINT}Point { x: 1, y: "2" }`, 'type-mismatch at "2"', "is `int`, but this is `string`"],
  ["let o = { size: 1 }\no.szie", "unknown-field at szie", "did you mean `size`?"],
  [`${LIGHT}Light::Ambre`, "unknown-variant at Ambre", "did you mean `Amber`?"],
  [`${LIGHT}Light::Green`, "arity at Light::Green", "holds 1 value"],
  [
    `${LIGHT}fn f(l: Light) { match l { Light::Red => 1, Light::Green(n) where n > 0 => 2 } }`,
    "non-exhaustive at l",
    "`Light::Amber` and `Light::Green`",
  ],
  ["fn f(x: int | string) { match x { n: int => n } }", "non-exhaustive at x", "`string`"],
  ["let b: u8 = 256", "out-of-range at 256", "0 to 255"],
  ['fn f() { "a" * 2 }', 'type-mismatch at "a" * 2', "needs numbers"],
  ["fn f(a, b) { a[0] = b[0] }\nlet xs = [1]\nf(xs, xs)", "reference at xs", "passed twice"],
  ["fn f() { let n = 1; return &n }", "reference at &n", "outlive"],
  ["fn f(&x) { x }\nf(&5)", "reference at &5", "needs a variable"],
  ["let n = 1\nlet xs = [&n]", "reference at &n", "cannot be stored"],
  ["for i in 0..2 { let f = || { break } }", "misplaced at break", "outside of a loop"],
  ["fn f() { 1 }\nfn f(x) { x }", "duplicate at f", "the first definition is here"],
  ["trait A { a(): int }\ntrait B: A { b(): int }\nimpl B for int { method b() { 1 } }", "missing-impl at B", "impl A"],
])("%j", (text, where, saying) => {
  expect(faults(text).map((fault) => fault.slice(0, where.length + 1))).toEqual([`${where}:`]);
  const [{ severity, message, notes }] = analyzed(text).diagnostics;
  expect(severity).toBe("error");
  expect([message, ...notes.map((each) => each.message)].join("\n")).toContain(saying);
});

test.each([
  "var o = { a: 1 }\no.b = 2\nprint(o.b)",
  `${POINT}type Size { w: int }\nvar p = Point { x: 1, y: 2 }\nfor i in 0..2 { if i > 0 { print(p.w) }; p = Size { w: 1 } }`,
  `${LIGHT}fn f(l: Light) { match l { Light::Red => 1, other => 2 } }`,
  "fn f(n) { n = n + 1; n }",
  "let late: int\nlate = 1",
])("%j is fine", (text) => {
  expect(faults(text)).toEqual([]);
});

test("errors come in the order of the source, each once", () => {
  const text = "trait T { method m() { first } }\nimpl T for int {}\nimpl T for string {}\nsecond\nfn f() { third }";
  expect(faults(text).map((fault) => fault.split(":")[0])).toEqual(
    ["first", "second", "third"].map((name) => `undefined-name at ${name}`),
  );
});
