import fc from "fast-check";
import { expect, test } from "vitest";
import { SPELLINGS } from "../src/lex/tokens.ts";
import { MAX_BRACKET_DEPTH, MAX_FILE_LENGTH } from "../src/limits.ts";
import { walk } from "../src/visit.ts";
import { items, parse } from "./outline.ts";

const LONG = 20_000;

test.each([
  ["sum", `0${" + x".repeat(LONG)}`],
  ["method chain", `o${".f(x)?".repeat(LONG)}`],
  ["pipe", `o${" |> x".repeat(LONG)}`],
  ["else-if ladder", `${"if x { 1 } else ".repeat(LONG)}{ 2 }`],
  ["ternary ladder", `${"x ? 1 : ".repeat(LONG)}2`],
  ["match", `match o { ${"1 => x, ".repeat(LONG)} }`],
  ["array", `[${"x, ".repeat(LONG)}]`],
  ["f-string", `f"${"{x}".repeat(LONG)}"`],
])("a long %s parses and can be walked", (_, text) => {
  let uses = 0;
  walk(items(text)[0], (node) => (node.kind === "name" && node.name === "x" ? ++uses : 0));
  expect(uses).toBe(LONG);
});

const NESTS = [
  ["(", "1", ")"],
  ["[", "1", "]"],
  ["1 + f(", "1", ")"],
  ["{ a: ", "1", " }"],
  ["if a { ", "1", " }"],
  ["fn f() { ", "1", " }"],
  ["mod m { ", "1", " }"],
  ["match a { _ => ", "1", " }"],
  ["-", "x", ""],
  ["|x| ", "1", ""],
  ["a = ", "1", ""],
  ["a ** ", "1", ""],
  ["a ? ", "1", " : 2"],
  ["return ", "1", ""],
];

test.each(NESTS)("%s nests to the limit, and past it is a limit error", (open, inner, close) => {
  const nest = (depth: number) => open.repeat(depth) + inner + close.repeat(depth);
  expect(items(nest(MAX_BRACKET_DEPTH))).toHaveLength(1);
  expect(parse(nest(5000)).diagnostics).toMatchObject([{ code: "limit" }]);
});

test.each([
  ["type arguments", `let x: ${"A<".repeat(LONG)}`],
  ["array suffixes", `let x: A${"[]".repeat(LONG)}`],
  ["function types", `let x: ${"() => ".repeat(LONG)}A`],
  ["f-strings", `${'f"{'.repeat(2000)}x${'}"'.repeat(2000)}`],
  ["brackets among stray ones", `let ${"[ ) ".repeat(LONG)}${"]".repeat(LONG)}`],
  ["open brackets", "(".repeat(1_000_000)],
  ["text", " ".repeat(MAX_FILE_LENGTH + 1)],
])("too much of %s is a limit error", (_, text) => {
  expect(parse(text).diagnostics).toMatchObject([{ code: "limit" }]);
});

test("names whose hashes collide stay distinct", () => {
  const names = Array.from({ length: 5000 }, (_, index) => `n${index.toString(36)}`);
  // The hash has 30 bits, and these two words agree in all of them whatever comes before or after.
  const thueMorse = (even: string, odd: string) =>
    Array.from({ length: 128 }, (_, at) => (at.toString(2).replaceAll("0", "").length % 2 ? odd : even)).join("");
  const halves = [thueMorse("a", "b"), thueMorse("b", "a")];
  for (let bits = 64; bits < 128; bits++) names.push([...bits.toString(2)].map((bit) => halves[Number(bit)]).join(""));
  const twice = [...names, ...names];
  expect(items(twice.join(";")).map((item) => item.kind === "name" && item.name)).toEqual(twice);
});

const SAMPLE = `#!/bin/shape
---
a = 1
---
from a::b use { c as d, @e }
/// Doc
annotation tag(n) { targets: [function] metadata() { { n: n } } comptime post(t, c) { set return int } }
type P<T: A> { x: T[] = [], f: (int) => { a?: int } }
enum E { A = 1, B(int), C { w: number } }
trait S { type I; m(a: int): int; method n() { 1 } }
impl S for P<int> { method m(a) when a { self.x[0..2] } }
fn python g(x) { return {'a': x} }
@tag(1) pub fn f(&a, b: Map<a, Vec<b>> = 0x1F) -> int? {
  let { k, ...r } = P { x: [i for i in 0..=9 if i % 2 == 0] }
  for [p, q] in from z in zs let w = 1 join y in ys on z equals y select z { a += p ~= q within 5% ? 'c' : 1.5D }
  match k? { E::C { w } where w > -1 => f"{w:.2f} {g("x")}", n: int => |v| v as int, _ => """ t """ }
  await join all { l: c"{a}", @"2030" + 1d } /* end */
}
stream T { state { let n = 0 } }`;

test("the sample for mutation is well formed", () => expect(items(SAMPLE)).toHaveLength(9));

test("mutated programs give a well-formed tree, and a diagnostic for whatever is invalid", () => {
  const pieces = [...SPELLINGS, ...'" """ f" \\ \\" \' /* // 1 1e é 😀 \0 \n \r'.split(" "), " "];
  const edit = fc.tuple(fc.nat(), fc.nat(12), fc.array(fc.constantFrom(...pieces), { maxLength: 3 }));
  const holds = (edits: [number, number, string[]][]) => {
    let text = SAMPLE;
    for (const [place, cut, inserted] of edits) {
      const at = place % text.length;
      text = text.slice(0, at) + inserted.join(" ") + text.slice(at + cut);
    }
    const { tree, diagnostics } = parse(text);
    let sound = diagnostics.every(({ code, message }) => code === "syntax" && !message.includes("undefined"));
    walk(tree, (node) => {
      const isMadeUp = node.kind === "invalid" || (node.kind === "name" && !node.name);
      sound &&= node.start >= 0 && node.start <= node.end && node.end <= text.length;
      sound &&= !isMadeUp || diagnostics.length > 0;
    });
    if (!sound) throw new Error(text);
  };
  fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), holds), { seed: 18, numRuns: 3000 });
});
