import { describe, expect, test } from "vitest";
import { analyzed, excerpt, faults, output, unoptimized } from "../outcomes.ts";

const codes = (text: string, budgets = {}) => analyzed(text, { budgets }).diagnostics.map(({ code }) => code);
const post = (body: string, target = "function", params = "") =>
  `annotation a(${params}) { targets: [${target}]\ncomptime post(target, ctx) { ${body} } }\n`;

describe("a comptime block", () => {
  test("is replaced by its value, and none of its code stays", () => {
    const text = `comptime fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
      print(comptime { [5, 10].map(|n| fib(n)) })`;
    expect(output(text)).toEqual(["[5, 55]"]);
    expect(unoptimized(text).match(/^fn @[\w.]+/gm)).toEqual(["fn @module.main"]);
  });

  test("makes structs and enums, and calls the comptime functions of other modules", () => {
    const files = { "calc.shape": "pub comptime fn double(n) { n * 2 }" };
    const text = `from calc use { double }\ntype P { x: int }\nenum E { B(int) }\nextend P { method twice() { self.x * 2 } }
      print(comptime { P { x: double(2) } }.twice(), comptime { E::B(1) })`;
    expect(output(text, { files })).toEqual(["8 B(1)"]);
  });

  test("fails in dead code, with each call on the way", () => {
    const text = `comptime fn inner(n) { error(f"no {n}") }\ncomptime fn outer() { inner(3) }
      fn unused() { return 1\ncomptime { outer() } }`;
    const [fault, ...others] = analyzed(text).diagnostics;
    expect([fault.code, fault.message, excerpt(text, fault), others]).toEqual([
      "const-eval",
      "no 3",
      "comptime { outer() }",
      [],
    ]);
    expect(fault.notes.map((note) => excerpt(text, note))).toEqual(["outer()", "inner(3)", 'error(f"no {n}")']);
  });

  test("is stopped by each budget", () => {
    expect(codes("comptime { loop {} }", { steps: 1000 })).toEqual(["limit"]);
    expect(codes('comptime { "x".repeat(5000) }', { size: 1000 })).toEqual(["limit"]);
    const { diagnostics } = analyzed("comptime fn f(n) { f(n + 1) + 1 }\ncomptime { f(0) }", {
      budgets: { depth: 500 },
    });
    expect(diagnostics.map(({ code, notes }) => [code, notes.length < 20])).toEqual([["limit", true]]);
  });

  test("is not tried once ten have run out of budget", () => {
    expect(codes("comptime { loop {} }\n".repeat(50), { steps: 100 })).toEqual(Array(10).fill("limit"));
  });

  test("warns, even if it then fails", () => {
    expect(
      analyzed('comptime { warning("two words"); print(1); error("stop") }').diagnostics.map((each) => each.message),
    ).toEqual([...["two words", "printed at compile time: 1", "stop"]]);
  });

  test("knows what implements a trait, and the build", () => {
    const text = `trait Tag { tag(): int }\ntype A { x: int }\nimpl Tag for A { method tag() { 1 } }\nimpl Tag for number { method tag() { 2 } }
      print(comptime { let name = "int"; [implements(A, Tag), implements("string", "Tag"), implements(name, Tag), build_config().debug] })`;
    expect(output(text)).toEqual(["[true, false, true, false]"]);
  });

  test("computes what a `comptime for` goes over", () => {
    expect(
      output(
        "comptime fn two() { 2 }\ncomptime for n in [1, two()] { print(n) }\ncomptime for n in 0..two() { print(n) }",
      ),
    ).toEqual([...["1", "2", "0", "1"]]);
  });

  test.each([
    ["let x = 1\ncomptime { x }", "undefined-name"],
    ["fn f() { 1 }\ncomptime { f() }", "not-const"],
    ["fn f(x) { 1 }\ncomptime { [1].map(f) }", "not-const"],
    ["comptime fn f() { 1 }\nf()", "comptime-only"],
    ["comptime fn f() { nowhere }", "undefined-name"],
    ["comptime fn f() { nowhere }\ncomptime { f() }\ncomptime { f() }", "undefined-name"],
    ['warning("w")', "undefined-name"],
    ["comptime { |x| x }", "const-eval"],
    ["comptime { [1].iter() }", "const-eval"],
    ["comptime { error() }", "arity"],
    ["comptime { let x = 1 +; x }", "syntax"],
  ])("%s is one error", (text, code) => {
    expect(codes(text)).toEqual([code]);
  });
});

describe("a comptime handler", () => {
  const shown = (text: string) => analyzed(text).diagnostics.map(({ message }) => message);

  test("is told about its target", () => {
    const show =
      'warning(f"{target.kind} {target.name} {target.params} {target.return_type} {target.fields} {target.annotations}")';
    expect(shown(`${post(show)}@a fn f(x: int[], y) -> string { "" }`)).toEqual([
      "function f [{ name: x, type: [int], const: false }, { name: y, type: any, const: false }] string [] [a]",
    ]);
    expect(shown(`${post("warning(target.fields[0])", "type")}@a type T { @range(1, "z") x: int? }`)).toEqual([
      "{ name: x, type: int, annotations: [{ name: range, args: [1, z] }], optional: true }",
    ]);
    expect(
      shown(`${post("warning(target.fields.map(|f| f.type))", "module")}@a mod m { fn f() {}\nconst C: int = 1 }`),
    ).toEqual(["[function, int]"]);
  });

  test("runs after every `pre`, and sees what earlier handlers did", () => {
    const text = `annotation a() { comptime post(t) { error(t.return_type) } }
      annotation b() { comptime pre(t) { set return int } }\n@a @b fn f() { 1 }`;
    expect(shown(text)).toEqual(["int"]);
  });

  test("takes arguments by the annotation's names, or as its own parameters", () => {
    expect(shown(`${post("warning(n)", "function", "n")}@a(2 + 3) fn f() {}`)).toEqual(["5"]);
    const own = 'annotation a() { comptime pre(t, ctx, first, ...rest) { warning(f"{first} {rest}") } }\n';
    expect(shown(`${own}@a(1, 2, 3) fn f() {}`)).toEqual(["1 [2, 3]"]);
    expect(shown(`${own}@a fn f() {}`)).toEqual(["`@a` takes at least 1 argument, but 0 were given"]);
  });

  test("extends a type, only where the directive is reached", () => {
    const text = `${post("if on { extend target { method size() { self.x * SCALE } } }", "type", "on")}const SCALE = 10
      @a(true) type A { x: int }\n@a(false) type B { x: int }\nprint(A { x: 2 }.size())\nB { x: 2 }.size()`;
    expect(output(text)).toEqual(["20", expect.stringMatching(/^failed: .*size/)]);
  });

  test("replaces a body, which can call the original", () => {
    const wrap = post("replace body { __original__(args[0] + 1) * 10 }");
    expect(output(`${wrap}@a fn f(x) { x }\n@a @a fn g(x) { x * 2 }\nprint(f(1), g(1))`)).toEqual(["20 600"]);
    expect(
      output(`${wrap}type P { n: int }\nextend P { @a method m(x) { self.n + x } }\nprint(P { n: 5 }.m(1))`),
    ).toEqual(["70"]);
    expect(output(`${post('replace body (f"{target.params[0].name} + 1")')}@a fn f(k) { 0 }\nprint(f(2))`)).toEqual([
      "3",
    ]);
  });

  test("sets the types and defaults of parameters", () => {
    expect(output(`${post("set param x: number")}@a fn half(x) { x / 2 }\nprint(half(5))`)).toEqual(["2.5"]);
    const text = `${post("set param y = v", "function", "v")}@a(-7) fn f(y) { y }\n@a(2.0) fn g(y) { y }\n@a("a  b") fn h(y) { y }`;
    expect(output(`${text}\nprint([f(), g(), h(), f(1)])`)).toEqual(["[-7, 2.0, a  b, 1]"]);
  });

  test("replaces a module, as a block inside it can", () => {
    const replace = 'replace module ("fn answer() { 42 }")';
    expect(output(`${post(replace, "module")}@a mod m { fn answer() { 0 } }\nprint(m::answer())`)).toEqual(["42"]);
    expect(output(`mod m { comptime { ${replace} } }\nprint(m::answer())`)).toEqual(["42"]);
  });

  test("removes its target, and a use says so", () => {
    expect(output(`${post("remove target", "expression")}print(@a print(1))`)).toEqual(["None"]);
    const [fault] = analyzed(`${post("remove target")}@a fn f() {}\nf()`).diagnostics;
    expect([fault.code, fault.notes[0].message]).toEqual(["undefined-name", "`f` was removed by this annotation"]);
  });

  test("runs for each spelling of the `const` arguments", () => {
    const text = `${post('replace body (f"x * {scale * 10}")')}@a fn f(const scale, x) { 0 }\nprint(f(2, 1), f(1 + 2, 1), f(2, 2))`;
    expect(output(text)).toEqual(["20 30 40"]);
    expect(unoptimized(text).match(/^fn @f\b/gm)).toHaveLength(3);
  });

  test.each([
    ["set param z: int", "`f` has no parameter `z`"],
    ["set param x: string", "cannot override the type of `x`, declared as `int`, with `string`"],
    ["set param x = [1]", "`set param` needs None, a bool, an int, a number or a string"],
    ['set return ("bool")', "cannot override the return type of `f`, declared as `int`, with `bool`"],
    ["replace body (1)", "`replace body` needs a string of source code"],
    ['replace body ("} fn g() {")', "the code given to `replace body` does not parse: its brackets do not match"],
    ['replace module ("")', "`replace module` needs a module as its target"],
  ])("cannot %s", (directive, message) => {
    expect(faults(`${post(directive)}@a fn f(x: int) -> int { x }`)).toEqual([`const-eval at @a: ${message}`]);
  });

  test("that generates itself again is stopped", () => {
    expect(codes(`${post('replace module ("@a mod l {}\\n@a mod r {}")', "module")}@a mod m {}`)).toEqual(["limit"]);
    expect(codes(`${post('replace body (f"f({n + 1})")')}@a fn f(const n) { 0 }\nf(0)`)).toEqual(["limit"]);
  }, 30_000);
});
