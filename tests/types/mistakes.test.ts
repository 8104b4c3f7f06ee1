import { expect, test } from "vitest";
import { analyzed, excerpt } from "../outcomes.ts";

const TYPES = `type Bar { close: number, open: bool }
type Other { id: int }
enum Side { Buy, Sell }
extend Other { method set(k, v) { print(k); self } }
`;

function mistakes(source) {
  const text = `${TYPES}${source}\nNone`;
  const { diagnostics } = analyzed(text, { findMistakes: true });
  return { text, diagnostics, found: diagnostics.map((each) => `${each.code} ${excerpt(text, each)}`) };
}

test.each([
  ["fn f(m: HashMap<int, int>) { m.set(1, 2); m }", "unused-result m.set(1, 2)"],
  ["var m = HashMap()\nm = m.set(0, 0)\nfor i in 0..3 { m.set(i, i) }", "unused-result m.set(i, i)"],
  ["let s = Set()\n[1].forEach(|x| s.add(x))", "unused-result s.add(x)"],
  ['let s = " a"\nif s != "" { s.trim() }', "unused-result s.trim()"],
  ["let xs = [1]\nxs.map(|x| x + 1)", "unused-result xs.map(|x| x + 1)"],
  ["fn grown(xs: Array<int>) { xs.push(1) }\ngrown([])", "unused-result grown([])"],
  ["fn f(b: Bar) { b.close = 1.0 }", "lost-update b.close = 1.0"],
  ["fn f(xs: Array<int>) { for i in 0..3 { xs.push(i) } }", "lost-update xs.push(i)"],
  ["fn f(n: int) { n += 1; print(0) }", "lost-update n += 1"],
  ["extend Bar { method shut() { self.open = false } }", "lost-update self.open = false"],
  ["fn f(bars: Array<Bar>) { for b in bars { b.close *= 2.0 }; bars }", "lost-update b.close *= 2.0"],
  ["fn f(bars: Array<Bar>) { bars.forEach(|b| { b.open = true }) }", "lost-update b.open = true"],
  ["fn f(xs: Array<Baar>) { 0 }", "unknown-type Baar"],
  ["type Row2 { name: str }", "unknown-type str"],
  ["fn f(bars: Array<Bar>) { bars.filter(|b| b.open).sort(|a, b| a.close - b.clsoe) }", "unknown-field clsoe"],
  ["fn f(m: HashMap<string, Bar>) { m.map(|k, b| b.opne) }", "unknown-field opne"],
  ["fn f(bars: Array<Bar>) { bars.first()?.price }", "unknown-field price"],
  ["fn f(xs: Array<int>) { xs.lenght }", "unknown-field lenght"],
  ["fn f(names: Array<string>) { names.map(|s| s.upper()) }", "unknown-method upper"],
  ["fn f(s: Side) { s.flip() }", "unknown-method flip"],
  ["fn f(n: int) { n }\nprint(f(2.5))", "type-mismatch 2.5"],
  ['fn f(a: int, b: Array<int>) { a }\nprint(f(b: ["x"], a: 1))', 'type-mismatch "x"'],
  ["fn f(b: Bar) { b }\nprint(f(Other { id: 1 }))", "type-mismatch Other { id: 1 }"],
  ["fn f(x) -> Side { if x { return 1 }; Side::Buy }", "type-mismatch 1"],
  ['fn f(x) -> int { match x { 1 => 2, _ => "no" } }', 'type-mismatch "no"'],
  ['let xs: Array<int> = [1, "a"]', 'type-mismatch "a"'],
  ["let n: int = { a: 1 }", "type-mismatch { a: 1 }"],
  ["fn f() -> string { None }", "type-mismatch None"],
  ['var n: int = 0\nn = "1"', 'type-mismatch "1"'],
  ['fn put(&mut m: HashMap<string, int>) { m.set("a", 1) }', 'unused-result m.set("a", 1)'],
  ["fn f(xs: Array<int>) { for i in 0..xs.length { xs[i] = xs[i] * 2 } }", "lost-update xs[i] = xs[i] * 2"],
  ["fn f(b: Bar) { b.close = 1.0; print(b.open) }", "lost-update b.close = 1.0"],
  ["extend Othr { method one() { 1 } }", "unknown-type Othr"],
  ["fn f(bars: Table<Bar>) { bars.filter(|b| b.opne) }", "unknown-field opne"],
  ["fn f(bars: Array<Bar>) { (bars[1..] + bars).map(|b| b.opne) }", "unknown-field opne"],
  ["fn f(m: HashMap<string, Bar>) { for [name, b] in m { print(b.opne) } }", "unknown-field opne"],
  ["fn f(bars: Array<Option<Bar>>) { bars.map(|o| match o { Some(b) => b.opne, _ => 0 }) }", "unknown-field opne"],
  ["fn f(test: (Bar) => bool) { test }\nprint(f(|b| b.opne))", "unknown-field opne"],
  ['var m = HashMap()\nm = m.set("a", 1)\nm = m.put("b", 2)', "unknown-method put"],
  ['fn f(s: string) { s.split(",").map(|w| w.trimm()) }', "unknown-method trimm"],
  ["fn f(d: DateTime) { d.yaer() }", "unknown-method yaer"],
  ['var xs: Array<int> = []\nxs.push("a")', 'type-mismatch "a"'],
  ['fn f(b: Bar) { b.close = "a"; b }', 'type-mismatch "a"'],
  ['fn f(n: int = "a") { n }', 'type-mismatch "a"'],
  ['annotation a() { metadata() { { k: 1 } } }\n@a fn f() -> int { "a" }', 'type-mismatch "a"'],
])("%s", (source, expected) => {
  const { found, diagnostics } = mistakes(source);
  expect(found).toEqual([expected]);
  expect(diagnostics[0].severity).toBe("warning");
  expect(diagnostics[0].notes.some(({ kind }) => kind === "help")).toBe(true);
});

test.each([
  "let o = Other { id: 1 }\no.set(1, 2)",
  "fn f(x) { x.set(1, 2); 0 }\nprint(f(Other { id: 1 }))",
  "let m = Mutex(0)\nm.set(1)",
  "var xs = []\nxs.push(1)\nxs.map(|x| print(x))\nxs.forEach(|x| x)",
  "fn nothing() {}\nnothing()\nOk(1).unwrap()",
  "fn f(xs) { xs.push(1); print(0) }",
  "fn f(&mut xs: Array<int>) { xs.push(1); print(0) }",
  'fn f(xs: Array<int>) { xs.push(1); print("{xs}") }',
  "fn f(n: int) { while n > 0 { n -= 1 } }",
  "fn f(xs: Array<int>) { for i in 0..3 { print(xs); xs.push(i) } }",
  "fn f(n: int) { let show = || { n += 1; print(n) }; n = 5; show() }",
  "fn f() { for i in 0..9 { i += 2 } }",
  "impl IndexMut for Other { method index_set(k, v) { self.id = v } }",
  "fn f<Item>(x: Item, t: T, d: DateTime, g: (int) => any) -> Option<Item> { x }",
  "trait Walk { type Step; next(count): Step }",
  "fn f(m: HashMap<string, int>, o: { a: int }, xs: Array<Bar>) { [m.key, o.b, xs.length, xs.map(|b, i| i.abs())] }",
  "fn twice(xs) { xs }\nextend Array { method own() { 1 } }\nfn f(xs: Array<int>, n: int) { [xs.twice(), xs.own(), n.sqrt()] }",
  'var x = 1\nx = "now text"\nprint(x.trim())',
  "fn f(x: number, s: string, o: int?, u: int | string) { x }\nprint(f(1, 'c', None, \"a\"))",
  "fn f(b: Bar) { b }\nprint(f({ close: 1.0, open: true }))",
  "fn f() -> Result<int> { 1 }",
  "var n = 0\n[1].map(|x| { n += x })\nprint(n)",
  "fn f() { var ys = []; let keep = |x| ys.push(x); [1].map(keep); ys }",
  "fn f(xs: Array<int>) { xs[1] = 0; xs.length }",
  "fn f(b: Bar) { b.close = 1.0; b.open = b.close > 0; b.open }",
  'var v = [1]\nv = "text"\nprint(v.trim())',
])("no warning: %s", (source) => {
  expect(mistakes(source).found).toEqual([]);
});

test.each([
  ['var m = HashMap()\nm.set("a", 1)', 'm = m.set("a", 1)'],
  ["fn f(xs: Array<int>) { xs.push(1); print(0) }", "fn f(&mut xs: Array<int>)"],
  ["fn f(xs: List<int>) { xs }", "xs: Array<int>"],
  ["fn f(bars: Array<Bar>) { bars.map(|b| b.clsoe) }", "b.close"],
  ["fn f(xs: Array<int>) { xs.contains(1) }", "xs.includes(1)"],
  ['let n: int = "12"', "int = 12"],
])("the proposed edit mends it: %s", (source, mended) => {
  const { edit } = mistakes(source).diagnostics[0].notes.find((note) => note.edit);
  const lines = (TYPES + source).split("\n");
  const line = lines[edit.line - 1];
  lines[edit.line - 1] = line.slice(0, edit.column - 1) + edit.text + line.slice(edit.endColumn - 1);
  const edited = lines.join("\n").slice(TYPES.length);
  expect(edited).toContain(mended);
  expect(mistakes(edited).found).toEqual([]);
});

test("they are looked for only on request", () => {
  expect(analyzed("fn f(x: Nothing) { x }").diagnostics).toEqual([]);
});
