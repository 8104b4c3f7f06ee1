import { describe, expect, test } from "vitest";
import { analyzed, excerpt, faults, metadata, unoptimized } from "../outcomes.ts";

const giving = (body: string, params = "", args = "") =>
  `annotation a(${params}) { metadata() { ${body} } }\n@a(${args}) fn f() {}`;
const TAG = "annotation tag(value) { metadata() { { value: value } } }\n";

describe("a handler", () => {
  test("computes with operators, f-strings, spreads, indexes, conditions and early returns", () => {
    const body = `
      let { unit } = options
      if size == 0 { return { empty: true } }
      let mut level = "low"
      if size > 5 { level = "high" }
      { ...options, half: size / 2, ratio: size / 2.0, text: f"{size} {unit}", level: level, last: [1, ...[2, 3]][-1],
        name: match size { 7 => "week", _ => "other" }, sign: size < 0 ? "-" : "+", missing: options.other ?? "none" }`;
    expect(metadata(giving(body, "size, options", '7, { unit: "days" }')).f).toEqual({
      ...{ unit: "days", half: 3, ratio: 3.5, text: "7 days", level: "high", last: 3 },
      ...{ name: "week", sign: "+", missing: "none" },
    });
  });

  test.each([
    ["{ x: other() }", "other()", "call `other`"],
    ["{ x: LIMIT }", "LIMIT", "read `LIMIT`"],
    ["{ x: m::INNER }", "m::INNER", "read `m::INNER`"],
    ["{ x: self.name }", "self", "read `self`"],
    ['{ x: ctx.get("k") }', 'ctx.get("k")', "call `ctx.get`"],
    ["if false { print(1) }; {}", "print(1)", "call `print`"],
    ["if LIMIT > 1 { {} } else { {} }", "LIMIT", "read `LIMIT`"],
    ["{ let inner = 1 }; { x: inner }", "inner", "read `inner`"],
    ["while true {}; {}", "while true {}", "hold a loop"],
    ["{ x: |y| y }", "|y| y", "hold a function"],
    ["LIMIT = 2; {}", "LIMIT = 2", "assign to `LIMIT`"],
  ])("of an unused annotation may not hold %s", (body, place, what) => {
    const text = `const LIMIT = 1\nfn other() { 1 }\nmod m { pub const INNER = 1 }\nannotation a() { metadata(ctx) { ${body} } }`;
    expect(faults(text)).toEqual([`not-const at ${place}: \`metadata()\` must be constant, so it cannot ${what}`]);
  });

  test("fails at the use, with a note at the operation", () => {
    const text = giving("{ share: 100 / parts }", "parts", "0");
    const [fault] = analyzed(text).diagnostics;
    expect([fault.code, excerpt(text, fault), fault.message]).toEqual(["const-eval", "@a(0)", "division by zero"]);
    expect(fault.notes.map((note) => excerpt(text, note))).toEqual(["100 / parts"]);
  });

  test("that refuses an argument does so at each use, and other items keep their metadata", () => {
    const text = `annotation a(n) { metadata() { if n < 0 { error(f"no {n}") }; { n: n } } }
      @a(-1) fn f() {}\n@a(-1) fn g() {}\n@a(1) fn h() {}`;
    const { diagnostics, passes } = analyzed(text);
    expect(diagnostics.map(({ line, message }) => [line, message])).toEqual([
      [2, "no -1"],
      [3, "no -1"],
    ]);
    expect(passes.facts.items.map((item) => item.metadata)).toEqual([{}, {}, { n: 1 }]);
  });

  test.each([
    ["42", "`metadata()` must give an object, found int"],
    ['{ pure: "yes" }', "`pure` must be a bool, found string"],
    ["{ cacheable: 1 }", "`cacheable` must be a bool, found int"],
    ["{ inline: None }", "`inline` must be a bool, found none"],
    ['{ code_lens: "run" }', "`code_lens` must be a list of `{ title, command, arguments? }`, found string"],
    ['{ code_lens: [{ title: "t" }] }', "`code_lens[0]` has no `command`"],
    ['{ code_lens: [{ title: 1, command: "c" }] }', "`code_lens[0].title` must be a string, found int"],
    [
      '{ code_lens: [{ title: "t", command: "c", arguments: 1 }] }',
      "`code_lens[0].arguments` must be a list, found int",
    ],
  ])("may not give %s", (body, message) => {
    expect(faults(giving(body))).toEqual([`const-eval at @a(): ${message}`]);
  });

  test.each([
    ["text", 'let v = "x"', "let v = v + v"],
    ["arrays that share their parts", "let v = [1]", "let v = [v, v]"],
  ])("cannot exhaust memory with %s", (_, first, doubling) => {
    const text = giving(`${first}\n${`${doubling}\n`.repeat(50)} { v: v }`);
    expect(analyzed(text, { budgets: { size: 10_000 } }).diagnostics.map(({ code }) => code)).toEqual(["limit"]);
  });

  test("that is half typed has only its syntax error", () => {
    expect(analyzed(giving("let x = 1 +; { x: x }")).diagnostics.map(({ code }) => code)).toEqual(["syntax"]);
  });

  test("counts against the budget of steps", () => {
    const text = giving("{ x: n + n + n + n + n + n }", "n", "1");
    expect(faults(text, { budgets: { steps: 3 } })).toEqual([
      "limit at @a(1): evaluation exceeded its budget of 3 steps",
    ]);
  });
});

describe("an argument", () => {
  test("is any constant expression", () => {
    const text = `${TAG}const BASE = 20\nfn twice(n) { n * 2 }\n@tag([BASE + 1, twice(4), [1, 2].map(|n| n * BASE)]) fn f() {}`;
    expect(metadata(text).f).toEqual({ value: [21, 8, [20, 40]] });
    expect(unoptimized(text).match(/^fn @[\w.]+/gm)).toEqual(["fn @module.main", "fn @twice", "fn @f"]);
  });

  test("that is unknown matters only if the handler reads it", () => {
    const head =
      "let mut level = 0\nlevel += 1\nannotation pick(first, a, b) { metadata() { { x: if first { a } else { b } } } }\n";
    expect(metadata(`${head}@pick(true, 1, level) fn f() {}`).f).toEqual({ x: 1 });
    expect(faults(`${head}@pick(false, 1, level) fn f() {}`)).toEqual([
      "not-const at level: `level` is not known at compile time",
    ]);
  });

  test("that fails shows each call on the way", () => {
    const text = `${TAG}fn inner(n) { 1 / n }\nfn outer(n) { inner(n - 1) }\n@tag(outer(1)) fn f() {}`;
    const [fault] = analyzed(text).diagnostics;
    expect(fault.notes.map((note) => excerpt(text, note))).toEqual(["outer(1)", "inner(n - 1)", "1 / n"]);
  });

  test("that never ends is stopped", () => {
    const text = `${TAG}fn spin() { loop {} }\n@tag(spin()) fn f() {}`;
    expect(analyzed(text, { budgets: { steps: 100 } }).diagnostics.map(({ code }) => code)).toEqual(["limit"]);
  });

  test("with an error is reported once", () => {
    expect(faults(`${TAG}@tag(nowhere) fn f() {}`)).toEqual([
      "undefined-name at nowhere: cannot find variable `nowhere` in this scope",
    ]);
    expect(faults(`${TAG}@tag(1, 2) fn f() {}`)).toEqual([
      "arity at @tag(1, 2): `@tag` takes 1 argument, but 2 were given",
    ]);
  });
});

describe("items", () => {
  test("are functions, methods, types, fields and modules, in source order", () => {
    const text = `${TAG}@tag(1) type P { @tag(2) x: int, @unknown y: int }
      extend P { @tag(3) method size() { self.x } }
      @tag(4) mod geo { @tag(5) fn area() {} }
      @tag(6) enum E { A }`;
    const { items } = analyzed(text).passes.facts;
    expect(items.map(({ kind, name, metadata }) => `${kind} ${name} ${metadata.value}`)).toEqual([
      ...["type P 1", "field P.x 2", "method P.size 3", "module geo 4", "function geo::area 5", "type E 6"],
    ]);
  });

  test("merge stacked annotations: the first wins, and lenses are joined", () => {
    const text = `annotation by(who) { metadata() { { who: who, code_lens: [{ title: who, command: "open" }] } } }
      ${TAG}@by("ann") @tag(1) @by("bob") fn f() {}`;
    expect(metadata(text).f).toEqual({
      who: "ann",
      value: 1,
      code_lens: ["ann", "bob"].map((title) => ({ title, command: "open" })),
    });
  });

  test("give their hints to the body, not to the wrapper", () => {
    const text =
      "annotation a() { before() { print(1) }\nmetadata() { { pure: true, inline: false } } }\n@a fn f() { 1 }";
    const { module, facts } = analyzed(text).passes;
    expect([module.functions.get("f")?.hints, module.functions.get("f.body")?.hints]).toEqual([
      {},
      { pure: true, inline: false },
    ]);
    expect(facts.purity.get("f.body")?.verdict).toBe("verified");
  });

  test("share one evaluation if their arguments are the same literals", () => {
    const { f, g, h } = metadata(`${TAG}@tag(1) fn f() {}\n@tag(1) fn g() {}\n@tag("1") fn h() {}`);
    expect(f).toBe(g);
    expect(h).toEqual({ value: "1" });
  });

  test("may use an annotation of another file", () => {
    const files = { "tags.shape": `pub ${TAG}` };
    expect(metadata("from tags use { @tag }\nuse tags\n@tag(1) fn f() {}\n@tags::tag(2) fn g() {}", { files })).toEqual(
      {
        f: { value: 1 },
        g: { value: 2 },
      },
    );
  });
});

test("the JSON form loses nothing and keeps every key as data", () => {
  const body = `{ __proto__: { x: 1 }, nan: 0.0 * (1e308 * 10.0), big: 9007199254740993, wide: 281474976710656, price: 1.50D,
    letter: 'c', nothing: (), unit: E::A, given: given }`;
  const text = `enum E { A, B(int) }\n${giving(body, "given", '[E::B(1), HashMap().set("k", 1)]')}`;
  expect(JSON.stringify(metadata(text).f)).toBe(
    '{"__proto__":{"x":1},"nan":"NaN","big":"9007199254740993","wide":281474976710656,"price":"1.50",' +
      '"letter":"c","nothing":null,"unit":"A","given":[{"B":1},{"k":1}]}',
  );
});
