import { expect, test } from "vitest";
import { analyzed, faults, metadata, output } from "../outcomes.ts";

const SIZED = "annotation sized(n) { metadata() { { n: n } } }\nfn square(x) { x * x }\n";
const hole = (text) => ({ $deferred: text, dependsOn: ["p"] });

test.each([
  ["const K = square(3)", 9],
  ["const A = square(2)\nprint(A)\nfn more() { A + 1 }\nlet K = more()", 5],
  ["const K = if square(2) > 3 { square(4) } else { 0 }", 16],
  ["for i in 0..3 { print(i) }\nconst K = [square(i) for i in 0..4 if i != 2]", [0, 1, 9]],
  ["var t = 0\nfor i in 0..9 { if square(i) > 9 { break }; t += i }\nconst K = t", 6],
  ['const { a: K } = { a: HashMap().set("k", square(2)).get("k") ?? 0 }', 4],
  ["const K = [1, 2].iter().map(square).collect()", [1, 4]],
  ["fn go(m) { for i in 0..9 { range(0, 9000) }; m.get(1)(3) }\nconst K = go(HashMap().set(1, |x| x + 1))", 4],
  ["fn first(xs) { xs[0] = 7; xs }\nconst K = first([1, 2])", [7, 2]],
])("a constant made by a pure call is known: %s", (source, n) => {
  expect(metadata(`${SIZED}${source}\n@sized(K) fn f() { 0 }`).f).toEqual({ n });
});

test.each([
  ["fn loud() { print(1); 1 }\nconst K = loud()", "`print`"],
  ["fn counter() { var n = 0; || { n = n + 1; n } }\nlet c = counter()\nc()\nconst K = c()", "state"],
  ["fn cycle() { K }\nconst K = cycle()", "module variable"],
  ["const K = [1].iter().map(square)", "keeps functions"],
  ["const K = 1 / square(0)", "division by zero"],
])("one that is not says why: %s", (source, why) => {
  const { diagnostics } = analyzed(`${SIZED}${source}\n@sized(K) fn f() { 0 }`);
  expect(diagnostics.map(({ code }) => code)).toEqual(["not-const"]);
  expect(diagnostics[0].notes.find(({ message }) => message.includes("is no constant")).message).toContain(why);
});

test("such a constant is still unset before its `let`, and settles a call", () => {
  const source = `${SIZED}fn early() { K }\nprint(early())\nconst K = square(3)\n@sized(p) fn f(p) { p }\nfn g() { f(K + 1) }\nf(K)`;
  expect(output(source)[0]).toMatch(/^failed/);
  const [calls] = analyzed(source).passes.facts.calls.values();
  expect(calls.map((call) => call.metadata.n)).toEqual([10, 9]);
});

const LENS = { title: "Run", command: "run" };

test.each([
  ["{ v: [...[1, 2], n] }", { v: [1, 2, hole("p")] }],
  ["{ v: [1, ...n, 2] }", { v: [1, hole("...p"), 2] }],
  ["{ v: [1] + [n] }", { v: [1, hole("p")] }],
  ["{ v: [1] + n }", { v: hole("[1] + p") }],
  ["{ a: n } + { pure: true }", { a: hole("p"), pure: true }],
  ["{ ...n, pure: true }", { pure: true }],
  ["{ cacheable: true, ...n }", { cacheable: hole("p.cacheable ?? true") }],
  ['{ code_lens: [{ title: "Run", command: "run" }] + n }', { code_lens: [LENS, hole("...p")] }],
  ["let [a, b] = [1, n]; let { c, ...rest } = { c: b, d: a }; { c: c, ...rest }", { c: hole("p"), d: 1 }],
  ["match [true, n] { [true, x] => ({ pure: true, x: x }), _ => ({}) }", { pure: true, x: hole("p") }],
])("known parts stay known: %s", (body, expected) => {
  expect(metadata(`annotation a(n) { metadata() { ${body} } }\n@a(p) fn f(p) { 0 }`).f).toEqual(expected);
});

test.each([
  ["annotation hook() { before(args, ctx) { args } }\n@hook fn g(x = f([1])) { x }", [1]],
  ["trait T { method m() { f([1, 2]) } }\ntype A { a: int }\ntype B { b: int }\nimpl T for A {}\nimpl T for B {}", [2]],
  ["let row = [1, 2, 3]\nf(row)\nfn g(ys) { f(ys) }", [3]],
])("each call is listed once, also where the parameter is a reference: %s", (source, sizes) => {
  const { passes } = analyzed(`${SIZED}@sized(xs.len()) fn f(xs) { xs[0] = 0; xs }\n${source}`);
  expect([...passes.facts.calls.values()].flat().map((call) => call.metadata.n)).toEqual(sizes);
});

test.each([
  ["fn g() { let n = 0; if n > 0 { f(n) } }", 0],
  ["fn g() { let n = 0; return 1; f(n) }", 0],
  ["const N = 1\nfn g() { if N > 1 { f(N - 1) } }", 1],
  ["const N = 0\nif N > 0 { f(N) }", 1],
])("in dead code a guard sees only literals and module constants: %s", (source, errors) => {
  const guarded = 'annotation a(n) { metadata() { if n <= 0 { error("low") }; {} } }\n@a(p) fn f(p) { p }\n';
  expect(faults(guarded + source)).toHaveLength(errors);
});
