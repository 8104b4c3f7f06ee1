import { expect, test } from "vitest";
import { analyzed, excerpt } from "../outcomes.ts";

const A = "annotation a(n = 0) { metadata() { { n: n } } }\n";
const DROP = "type D { n: int }\nimpl Drop for D { method drop() { print(1) } }\n";
const RECT = "enum S { Rect { w: int, h: int }, Dot(int) }\n";
const files = { "m.shape": "pub annotation a() { metadata() { { n: 1 } } }" };

function warned(text: string, portable = true) {
  const { diagnostics } = analyzed(text, { portable, files });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return diagnostics.filter(({ code }) => code === "portability").map((each) => excerpt(text, each));
}

test.each([
  // The program, what is pointed at, and its portable twin.
  ["print(null)", "null", "print(None)"],
  ["print(1_000)", "1_000", "print(1000)"],
  ["print(1, [2,],)", ",", "print(1, [2,], { a: 1, })"],
  ["fn f(a, b,) { a }", ",", "type T { a: int, b: Array<int>, }"],
  ["print(match [1] { [a,] => a, _ => 0 })", ",", "let [a,] = [1]\nprint(match a { 1 => a, _ => 0, })"],
  [`${A}@a pub fn f() {}`, "@a pub", `${A}pub @a fn f() {}`],
  [`${A}@a(k * 2) fn f(k) { k }`, "@a(k * 2)", `${A}@a(2) fn f(k) { k }`],
  ["from m use { @a }", "@a", "use m"],
  ["fn f<const N: int>() { 1 }", "const N: int", "fn f<N>() { 1 }"],
  ["trait T { method size() -> int; }", "size", "trait T { size(): int }"],
  ["comptime trait T { size(): int }", "T", "trait T { method size() { 1 } }"],
  [
    "type V { x: int }\nimpl Ord for V { method cmp(o) { 0 } }",
    "Ord",
    "type V { x: int }\nimpl Add for V { method add(o) { 0 } }",
  ],
  ["extend int { method f(self) { self } }", "self", "extend int { method f() { self } }"],
  ["fn f(a = 1, b) { a + b }", "b", "fn f(b, a = 1) { a + b }"],
  ["fn f() { late }\nlet late = 1", "late", "let late = 1\nfn f() { late }"],
  ["fn f(o) { { ...o } }", "o", "type T { x: int }\nfn f(o: T) { { ...o } }"],
  ["fn f(o) { let { x } = o; x }", "o", "let o = { x: 1 }\nlet { x } = o"],
  [
    `${RECT}fn f(s) { match s { Dot(n) => n, _ => 0 } }`,
    "Dot",
    `${RECT}fn f(s) { match s { S::Dot(n) => n, Ok(n) => n } }`,
  ],
  [
    `${RECT}fn f(s) { match s { S::Rect { h } => h } }`,
    "S::Rect { h }",
    `${RECT}fn f(s) { match s { S::Rect { w, h } => h } }`,
  ],
  ["fn f(&x) { x += 1 }\nf(1 + 2)", "1 + 2", "fn f(&x) { x += 1 }\nvar n = 3\nf(&n)"],
  ["print('a' < 'b')", "'a' < 'b'", 'print("a" < "b")'],
  ["print(Some(1).unwrap())", "unwrap", "print(Some(1) ?? 0)"],
  ['var m = HashMap()\nm["k"] = 1', 'm["k"]', 'var m = HashMap()\nm = m.set("k", 1)'],
  ["for x in Set() { print(x) }", "Set()", "for x in Set().toArray() { print(x) }"],
  ["print(HashMap().includes(1))", "includes", "print([1].includes(1))"],
  ["var order = 1\nprint(1)\norder = 2", "order", "var order = 1\nprint(1);\norder = 2"],
  ["fn f(a) { a }\nf(a: 1)", "a: 1", "fn f(a) { a }\nf(1)"],
  ["var g = [[1]]\ng[0][0] = 2", "g[0][0]", "var o = { p: { x: 1 } }\no.p.x = 2"],
  ["fn i() { 0 }\nvar a = [1]\na[i()] += 1", "a[i()]", "fn i() { 0 }\nvar a = [1]\na[i()] = 1"],
  ["var n = 0\nlet f = || { n += 1 }", "n += 1", "var n = 0\nlet f = || { n = n + 1 }\nfn g() { n += 1 }"],
  ["let a = [1]\nvar b = a\nb.push(2)", "a", "let a = [1]\nvar b = a.clone()\nb.push(2)"],
  ["fn f(&x) { let old = x; x += 1; old }", "x", "fn f(x: int) { let old = x; x += 1; old }"],
  ['fn f(s) { s = s + "!"; s }', "s", "fn f(n) { n = n + 1; n }"],
  ["fn f(a) { a[0] * 2 }", "a[0]", "fn f(a: Array<int>) { a[0] * 2 }"],
  ["print((5 as number) / 2)", "5 as number", "print(5 * 1.0 / 2)"],
  ["let a = { x: 1 }\nprint({ ...a, ...a })", "...a", "let a = { x: 1 }\nprint({ ...a, x: 2 })"],
  ["print([1] + [2])", "[1] + [2]", 'print(["a"] + ["b"])'],
  ["print(1 << 64)", "64", "print(1 << 6)"],
  [`${DROP}fn f(r) { let d = D { n: 1 }; r? }`, "r?", `${DROP}fn f(r) { r?; let d = D { n: 1 }; 0 }`],
  [
    "annotation h() { before(args, ctx) { print(self.name) } }",
    "self.name",
    "annotation h(n) { before(args, ctx) { print(n) } }",
  ],
])("%j is not portable", (text, culprit, twin) => {
  expect(warned(text)).toEqual([culprit]);
  expect(warned(twin)).toEqual([]);
});

test("nothing is said unless it is asked for", () => {
  expect(warned("print(null, 1_000,)", false)).toEqual([]);
});
