import { expect, test } from "vitest";
import { analyzed, faults, metadata } from "../outcomes.ts";

const program = (body: string, args: string, calls = "", params = "x, span: int") =>
  `annotation a(n) { metadata() { ${body} } }\n@a(${args}) fn f(${params}) { 0 }\n${calls}`;
const deferred = ($deferred: string, ...dependsOn: string[]) => ({ $deferred, dependsOn });

function calls(text: string) {
  const { facts } = analyzed(text).passes;
  return facts.calls.get(facts.items[0])?.map((call) => call.metadata);
}

test.each([
  ["n", "span + 1"],
  ["n * 2", "(span + 1) * 2"],
  ["n - 2", "span + 1 - 2"],
  ["2 - n", "2 - (span + 1)"],
  ["-n", "-(span + 1)"],
  ["n / 2.0 + (3 * 4)", "(span + 1) / 2.0 + 12"],
  ['f"{n} bars"', 'f"{span + 1} bars"'],
  ["n > 1 && n < 9", "span + 1 > 1 && span + 1 < 9"],
  ["n < 1 || n > 9", "span + 1 < 1 || span + 1 > 9"],
  ["n ?? 5", "span + 1 ?? 5"],
  ["[10, 20][n]", "[10, 20][span + 1]"],
  ["[...n, n]", "[...span + 1, span + 1]"],
  ['if n > 9 { "long" } else { "short" }', 'if span + 1 > 9 { "long" } else { "short" }'],
  ["match n { 1 => 5, 2 => 6, _ => 7 }", "if span + 1 == 1 { 5 } else if span + 1 == 2 { 6 } else { 7 }"],
])("%s reads as %s", (value, text) => {
  expect(metadata(program(`{ v: ${value}, fixed: true }`, "span + 1")).f).toEqual({
    v: deferred(text, "span"),
    fixed: true,
  });
});

test("only the parts that depend on a parameter are deferred", () => {
  const text = program("{ list: [1, ...[n.size]], unit: n.unit, inner: { all: n } }", '{ size: span, unit: "d" }');
  const size = deferred("span", "span");
  expect(metadata(text).f).toEqual({ list: [1, size], unit: "d", inner: { all: { size, unit: "d" } } });
});

test("a field on which both ways of a condition agree is known", () => {
  const text = program("if n > 1 { return { same: 1, kind: 2 } }; { same: 1, kind: 3, extra: 4 }", "span");
  expect(metadata(text).f).toEqual({
    same: 1,
    kind: deferred("if span > 1 { 2 } else { 3 }", "span"),
    extra: deferred("if span > 1 { None } else { 4 }", "span"),
  });
});

test("dependencies are listed in the order of the parameters", () => {
  expect(metadata(program("{ v: n }", "max(span, x)")).f).toEqual({ v: deferred("max(span, x)", "x", "span") });
});

test("each call with constant arguments has its own metadata", () => {
  const uses =
    "const WEEK = 7\nlet mut v = 0\nv += [1].length\nf(v, 14)\nf(0, WEEK - 2)\nf(span: 1, x: 0)\nfn g(p) { f(1, p) }";
  expect(calls(program("{ bars: n, long: n > 20 }", "span * 3", uses))).toEqual([
    { bars: 42, long: true },
    { bars: 15, long: false },
    { bars: 3, long: false },
  ]);
});

test("a call that leaves an argument out is resolved with the default", () => {
  expect(calls(program("{ v: n }", "span * 2", "f(1)", "x, span = 4"))).toEqual([{ v: 8 }]);
  expect(calls(program("{ v: n }", "span * 2", "f(5)", "x, span = x + 1"))).toEqual([{ v: 12 }]);
});

test("a method's argument may name `self`", () => {
  const text = `annotation a(n) { metadata() { { v: n } } }\ntype P { w: int }
    extend P { @a(self.w * by) method scaled(by) { 0 } }\nP { w: 2 }.scaled(5)`;
  expect(metadata(text)["P.scaled"]).toEqual({ v: deferred("self.w * by", "self", "by") });
  expect(calls(text)).toEqual([{ v: 10 }]);
});

test("a guard on a deferred argument is checked at each call", () => {
  const body = 'if n <= 0 { error(f"got {n}") }; { v: n }';
  expect(metadata(program(body, "span")).f).toEqual({ v: deferred("span", "span") });
  expect(faults(program(body, "span", "f(0, 3)\nf(0, -3)"))).toEqual(["const-eval at f(0, -3): got -3"]);
});

test.each([
  ["if false { f(0, -3) }", "f(0, -3)"],
  ["fn g() { return 1\nf(0, -3) }", "f(0, -3)"],
  ["const LOW = -3\nfn g() { while false { f(0, LOW) } }", "f(0, LOW)"],
])("a guard is checked in dead code too: %s", (code, call) => {
  const body = 'if n <= 0 { error(f"got {n}") }; { v: n }';
  expect(faults(program(body, "span", code))).toEqual([`const-eval at ${call}: got -3`]);
  expect(faults(program(body, "span", code.replace("-3", "3")))).toEqual([]);
});

test("a handler that fails whatever the call fails at the use", () => {
  expect(faults(program("if n > 0 { 1 } else { 2 }; { v: 1 / 0 }", "span"))).toEqual([
    "const-eval at @a(span): division by zero",
  ]);
});

test("a deferred flag claims nothing, and is validated at each call", () => {
  const { passes, diagnostics } = analyzed(program("{ pure: n }", "x", "f(true, 0)\nf(1, 0)"));
  expect(passes.module.functions.get("f")?.hints).toEqual({});
  expect(diagnostics.map(({ line, message }) => [line, message])).toEqual([[4, "`pure` must be a bool, found int"]]);
});

test("independent conditions and repeated doubling stay small", () => {
  const steps = Array.from({ length: 200 }, (_, i) => `let v = if n > ${i} { v + v } else { v }`).join("\n");
  const { v } = metadata(program(`let v = n\n${steps}\n{ v: v }`, "span")).f;
  expect(JSON.stringify(v).length).toBeLessThan(500);
  expect(v).toMatchObject({ dependsOn: ["span"] });
});
