import { printFunction } from "@shapec/ir";
import { expect, test } from "vitest";
import { analyzed, compiled, faults, metadata, output } from "../outcomes.ts";

const WARMUP = `annotation warmup(bars, group = "trend") {
  metadata() { if bars < 0 { error(f"{bars} bars") }; { bars: bars, group: group } }
}
@warmup(period * 3) fn ema(xs, period: int = 4) { print("called"); xs }
`;

test.each([
  ["a name leaves deferred fields out", "print(metadata_of(ema))", ["{ group: trend }"]],
  ["a call resolves them", "for n in 1..3 { print(metadata_of(ema([], n)).bars) }", ["3", "6"]],
  [
    "named and omitted arguments",
    "print(metadata_of(ema(period: 2, xs: [])).bars, metadata_of(ema([])).bars)",
    ["6 12"],
  ],
  [
    "only the arguments that are read are evaluated",
    'fn say(x) { print(x); x }\nprint(metadata_of(ema(say("xs"), say(5))).bars)',
    ["5", "15"],
  ],
  ["a guard fails when it runs", "for n in [1, -1] { print(metadata_of(ema([], n)).bars) }", ["3", "failed: -3 bars"]],
  [
    "no annotation, and a type",
    "fn plain() { 1 }\n@warmup(2) type Bar { x: int }\nprint(metadata_of(plain()))\nprint(metadata_of(Bar).bars)",
    ["{}", "2"],
  ],
  [
    "a method",
    "type Feed { n: int }\nextend Feed { @warmup(self.n + k) method ahead(k: int) { 0 } }\nlet feed = Feed { n: 2 }\nprint(metadata_of(feed.ahead(3)).bars, metadata_of(Feed::ahead).group)",
    ["5 trend"],
  ],
  [
    "one item's metadata from another's",
    '@warmup(metadata_of(ema(xs, slow)).bars + 9, metadata_of(ema).group + "!") fn macd(xs, slow) { xs }\nprint(metadata_of(macd(exit(3), 26)), metadata_of(macd))',
    ["{ bars: 87, group: trend! } { group: trend! }"],
  ],
  [
    "stacked annotations",
    `annotation lens(title) { metadata() { { bars: 0, code_lens: [{ title: title, command: "c" }] } } }
     @warmup(n) @lens(f"{n}") @lens("b") fn f(n) { n }
     print(metadata_of(f(7)).bars, metadata_of(f(7)).code_lens.map(|lens| lens.title), metadata_of(f))`,
    ["7 [7, b] { group: trend }"],
  ],
  [
    "a function in it",
    "annotation check(test) { metadata() { { test: test } } }\n@check(|x| x > 1) fn f() { 0 }\nlet test = metadata_of(f).test\nprint(test(2))",
    ["true"],
  ],
  ["the user's own hides it", "fn metadata_of(x) { 1 }\nprint(metadata_of(ema))", ["1"]],
])("%s", (_, text, lines) => {
  expect(output(WARMUP + text)).toEqual(lines);
});

test("it folds where the arguments are constant", () => {
  const { module } = compiled(`${WARMUP}pub fn f(xs) { metadata_of(ema(xs, 14)).bars }`);
  expect(printFunction(module.functions.get("f"))).toContain("b0:\n  return 42\n");
});

test.each([
  ["@warmup(metadata_of(f).bars) fn f() { 0 }", "not-const"],
  ["const K = metadata_of(f).bars\n@warmup(K) fn f() { 0 }", "not-const"],
  ["@warmup(metadata_of(f(n)).bars) fn f(n) { 0 }", "not-const"],
  ["@warmup(metadata_of(g).bars) fn f() { 0 }\n@warmup(metadata_of(f).bars) fn g() { 0 }", "not-const"],
  ["let g = ema\nmetadata_of(g)", "not-const"],
  ["metadata_of(emma)", "undefined-name"],
  ["metadata_of(ema(1, 2, 3))", "arity"],
  ["metadata_of()", "arity"],
])("%s is an error", (text, code) => {
  expect(new Set(faults(WARMUP + text).map((fault) => fault.split(" ")[0]))).toEqual(new Set([code]));
});

test("a key that an earlier annotation may supply is deferred, and a call keeps what each annotation gives", () => {
  const text = `annotation options(o) { metadata() { { ...o } } }
    annotation defaults() { metadata() { { pure: true, period: 9 } } }
    @options(opts) @defaults fn smooth(opts) { print(opts) }
    smooth({ pure: false })`;
  expect(metadata(text).smooth.period).toMatchObject({
    $deferred: expect.stringMatching(/period \?\? 9$/),
    dependsOn: ["opts"],
  });
  expect([...analyzed(text).passes.facts.calls.values()].flat()).toMatchObject([
    {
      metadata: { pure: false, period: 9 },
      annotations: [
        { name: "options", metadata: { pure: false } },
        { name: "defaults", metadata: { pure: true, period: 9 } },
      ],
    },
  ]);
});

test("guards see durations, dates and maps", () => {
  const text = `annotation window(span, limits, day) { metadata() {
      if span < 1h { error("short") }; if limits["most"] > 9 { error("many") }; if day < @"2020-01-01" { error("early") }; {}
    } }
    @window(w, m, d) fn f(w, m, d) { 0 }
    let few = HashMap().set("most", 1)
    f(2h, few, @"2021-01-01")
    let brief = 30m
    f(brief, few, @"2021-01-01")
    f(2h, few.set("most", 10), @"2021-01-01")
    f(2h, few, @"2019-01-01")`;
  expect(faults(text).map((fault) => fault.split(": ").at(-1))).toEqual(["short", "many", "early"]);
});
