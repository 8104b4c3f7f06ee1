import { printFunction } from "@shapec/ir";
import { expect, test } from "vitest";
import { compiled, PURE } from "../outcomes.ts";

const withPure = (source, options) => compiled(PURE + source, options);

const LOUD_ADD = 'type V { x: int }\nimpl Add for V { method add(o: V) -> V { print("add")\n o } }\n';

test.each([
  ["verified", "@pure fn f(n: int) { let mut i = 0\n while true { i = i / n } }"],
  ["verified", "let table = [3, 1].sort()\n@pure fn f(i) { table[i] }"],
  ["verified", "fn bump(&n) { n = n + 1 }\n@pure fn f(x: int) { let mut v = x\n bump(&v)\n v }"],
  ["verified", "@pure fn f(xs) { let mut sum = 0\n xs.forEach(|x| { sum = sum + x })\n sum }"],
  ["verified", "fn through(g, x) { g(x) }\n@pure fn f(x) { through(|v| v + 1, x) }"],
  ["verified", "@pure fn f(n) { if n == 0 { 0 } else { g(n - 1) } }\nfn g(n) { f(n) }"],
  ["verified", "type Stats { sum: int }\nlet s = Stats { sum: 1 }\n@pure fn f(xs) { xs.sum() }"],
  ["verified", `${LOUD_ADD}@pure fn f(a: int, b: int) { a + b }`],
  [
    "verified",
    'type V { x: int }\nimpl Display for V { method display() { print("!")\n "v" } }\n@pure fn f(n: int, s: string) { f"{n + 1} {s}" + n.toString() }',
  ],
  ["verified", `${LOUD_ADD}@pure fn f(xs: Array<int>) { xs.filter(|x| x + 1 > 0).reduce(|a, b| a + b, 0) + 1 }`],
  [
    "verified",
    'type V { x: int }\nimpl Drop for V { method drop() { print("!") } }\n@pure fn f(xs: Array<int>) { let ys = xs.map(|x| x)\n ys.length }',
  ],
  ["refuted", `${LOUD_ADD}@pure fn f(vs: Array<V>) { vs.map(|v| v + v) }`],
  ["refuted", `${LOUD_ADD}@pure fn f(a: V, b: V) { a + b }`],
  [
    "refuted",
    'type V { x: int }\nimpl Display for V { method display() { print("!")\n "v" } }\n@pure fn f(v: V) { f"{v}" }',
  ],
  [
    "refuted",
    'type V { x: int }\nimpl Drop for V { method drop() { print("!") } }\n@pure fn f() { let v = V { x: 1 }\n 2 }',
  ],
  ["refuted", "@pure fn f(xs) { xs.map(|x| print(x)) }"],
  ["refuted", "fn through(g, x) { g(x) }\n@pure fn f(x) { through(|v| print(v), x) }"],
  ["refuted", "@pure fn f(n) { if n == 0 { 0 } else { g(n - 1) } }\nfn g(n) { print(n)\n f(n) }"],
  ["refuted", "fn bump(&n) { n = n + 1 }\n@pure fn f(&x) { bump(&x) }"],
  ["refuted", "let mut seen = []\n@pure fn f(x) { seen.push(x) }"],
  ["unverified", "@pure fn f(xs, g) { xs.map(g) }"],
  ["verified", "let next = |x| x + 1\n@pure fn f(x: int) { next(x) }"],
  ["verified", `${LOUD_ADD}@pure fn f(a) { 1 + a }`],
  ["unverified", "@pure fn f(v) { v.nobodyHasThis() }"],
  ["verified", "let it = [1].iter().map(|x| x + 1)\n@pure fn f(xs) { for x in xs { return x } }"],
  ["verified", "let it = [1].iter().map(|x| print(x))\n@pure fn f(xs) { for x in xs { return x } }"],
  ["unverified", "let it = [1].iter().map(|x| print(x))\n@pure fn f(xs) { for x in xs { return x } }\nf(it)"],
  ["verified", "@pure fn f(xs: Iterator<int>) { xs.collect() }\nf([1].iter().map(|x| x))\n[1].iter().map(print)"],
  ["unverified", "@pure fn f(gs) { gs[0](1) }"],
  ["unverified", "let o = { go: || 1 }\n@pure fn f(v) { v.go() }"],
])("%s: %s", (verdict, source) => {
  const { facts, warnings } = withPure(source);
  expect(facts.purity.get("f").verdict).toBe(verdict);
  const code = { verified: [], refuted: ["impure"], unverified: ["unverified-pure"] }[verdict];
  expect(warnings.map((warning) => warning.code)).toEqual(code);
});

test("the path leads call by call to the effect, and a long one is cut", () => {
  const chain = (length) =>
    `fn g0() { print(1) }\n${Array.from({ length }, (_, i) => `fn g${i + 1}() { g${i}() }\n`).join("")}@pure fn f() { g${length}() }`;
  const [short] = withPure(chain(1)).warnings;
  expect(short.message).toBe("`f` is marked pure, but it prints, through `g1` and `g0`");
  expect(short.notes.slice(0, 3).map(({ line, message }) => `${line} ${message}`)).toEqual([
    "4 `f` calls `g1`",
    "3 `g1` calls `g0`",
    "2 `g0` prints",
  ]);
  const [long] = withPure(chain(500)).warnings;
  expect(long.notes).toHaveLength(10);
  expect(long.notes[8]).toMatchObject({ line: 2, message: "further on, it prints" });
});

test("an unverified claim merges calls only when it is trusted", () => {
  const source =
    "@pure fn spin(g, n) { if n == 0 { g(n) } else { spin(g, n - 1) } }\npub fn f(g, n) { spin(g, n) + spin(g, n) }";
  const calls = (options) =>
    printFunction(withPure(source, options).module.functions.get("f")).match(/call @spin/g).length;
  expect([calls({}), calls({ trustPure: true })]).toEqual([2, 1]);
});

test.each([
  ["fn f(x) { x % 0 }", true],
  ["fn f(x: number) { x / 0.0 }", true],
  ['fn f() { let s = "twelve"\n s as int }', true],
  ["fn f(x) { let mut d = 2\n d = d - 2\n x / d }", true],
  ["fn f(x) { let mut d = 0\n while d < x { d = d + 1 }\n x / d }", false],
  ["const OFF = false\nfn f(x) { if OFF { x / 0 } }", false],
  ["fn zero() { 0 }\nfn f(x) { x / zero() }", false],
  ['fn f() { "x".repeat(2000000000) }', false],
])("will-fail at every level: %s", (source, warns) => {
  for (const optLevel of [0, 2]) {
    expect(withPure(source, { optLevel }).warnings.map(({ code }) => code)).toEqual(warns ? ["will-fail"] : []);
  }
});
