import { describe, expect, test } from "vitest";
import { faults, output, unoptimized } from "../outcomes.ts";

const TRACE = `annotation trace(tag) {
  targets: [function, expression, block, binding]
  before(args, ctx) { print(f"{tag} in {args}"); args }
  after(args, result, ctx) { print(f"{tag} out {result}"); result }
}\n`;
const around = (handlers: string, rest: string) => output(`annotation a() { ${handlers} }\n${rest}`);
const SUB = '@a fn sub(x, y) { print("body"); x - y }\nprint(sub(5, 3))';

describe("before and after", () => {
  test("nest with the first annotation outermost", () => {
    expect(output(`${TRACE}@trace("a") @trace("b") fn f(x) { x + 1 }\nf(1)`)).toEqual([
      "a in [1]",
      "b in [1]",
      "b out 2",
      "a out 2",
    ]);
  });

  test("run for recursive calls, methods and calls through a value", () => {
    expect(output(`${TRACE}@trace(n) fn down(n) { if n > 0 { down(n - 1) } else { 9 } }\n[1].map(down)`)).toEqual([
      ...["1 in [1]", "0 in [0]", "0 out 9", "1 out 9"],
    ]);
    expect(
      output(`${TRACE}type P { x: int }\nextend P { @trace(self.x) method add(n) { self.x + n } }\nP { x: 1 }.add(2)`),
    ).toEqual([...["1 in [{ x: 1 }, 2]", "1 out 3"]]);
  });

  test.each([
    ["[args[1], args[0]]", ["body", "-2"]],
    ["{ args: [10, 1] }", ["body", "9"]],
    ["{ result: 7, args: [0, 0] }", ["7"]],
    ["{ result: None }", ["body", "2"]],
    ['"ignored"', ["body", "2"]],
    ["if args[0] > 1 { None } else { [0, 0] }", ["body", "2"]],
  ])("`before` may answer %s", (answer, lines) => {
    expect(around(`before(args, ctx) { ${answer} }`, SUB)).toEqual(lines);
  });

  test("`after` sees the replaced arguments, the state, and a result that skipped the body", () => {
    const after = 'after(args, result, ctx) { f"{args} {result} {ctx.state}" }';
    expect(around(`before(args, ctx) { { args: [2, 1], state: 8 } }\n${after}`, SUB)).toEqual(["body", "[2, 1] 1 8"]);
    expect(around(`before(args, ctx) { { result: 0 } }\n${after}`, SUB)).toEqual(["[5, 3] 0 {}"]);
  });

  test("`ctx` is fresh for each call, and `__impl` is the function without the hook", () => {
    const before =
      "before(args, ctx) { ctx.event_log = [...ctx.event_log, 1]; print(ctx.event_log); { result: ctx.__impl(1, 1) } }";
    expect(around(before, `${SUB}\nsub(0, 0)`)).toEqual(["[1]", "body", "0", "[1]", "body"]);
  });

  test("arguments are evaluated for each handler, and see the module's variables", () => {
    const text = `${TRACE}let mut count = 0\nfn next() { count += 1; count }\n@trace(next()) fn f() { 0 }\nf()`;
    expect(output(text)).toEqual(["1 in []", "2 out 0"]);
  });

  test("see defaults, and leave reference parameters working", () => {
    expect(output(`${TRACE}@trace("t") fn f(x, y = x * 2) { y }\nf(4)`)).toEqual(["t in [4, 8]", "t out 8"]);
    expect(output(`${TRACE}@trace("t") fn bump(&x) { x += 1 }\nlet mut n = 1\nbump(&n)\nprint(n)`).at(-1)).toBe("2");
  });

  test("None reaches `after` as unit unless a return type is declared", () => {
    expect(output(`${TRACE}@trace(1) fn f() { None }\n@trace(2) fn g() -> int? { None }\nf()\ng()`)).toEqual([
      ...["1 in []", "1 out ()", "2 in []", "2 out None"],
    ]);
  });

  test("know their target as `self`", () => {
    expect(around('before() { print(f"{self.kind} {self.name}") }', "@a fn f() {}\nf()")).toEqual(["function f"]);
  });

  test("stand around expressions, blocks and bindings", () => {
    const text = `${TRACE}let a = @trace("e") abs(-1)\nlet b = @trace("k") { a + 1 }\n@trace("b") let c = b + 1\nprint(c)`;
    expect(output(text)).toEqual(["e in []", "e out 1", "k in []", "k out 2", "b in []", "b out 3", "3"]);
  });

  test("keep the variables of a loop right when they skip an expression", () => {
    const text = `annotation odd(n) { targets: [block]\nbefore() { if n % 2 == 0 { { result: 0 } } else { None } } }
      fn f() { let mut sum = 0\nfor i in 0..6 { @odd(i) { sum += i } }\nsum }\nprint(f())`;
    expect(output(text)).toEqual(["9"]);
  });

  test("of another file use that file's names", () => {
    const files = { "log.shape": 'fn shout(s) { print(s + "!") }\npub annotation loud(s) { before() { shout(s) } }' };
    expect(output('from log use { @loud }\n@loud("hi") fn f() {}\nf()', { files })).toEqual(["hi!"]);
  });

  test("stack by the thousand", () => {
    const text = `annotation a() { targets: [expression]\nafter(args, result) { result + 1 } }\n${"@a ".repeat(5000)} 0`;
    expect(unoptimized(text).match(/call @a.after/g)).toHaveLength(5000);
  });

  test("cost only what they use", () => {
    const text = unoptimized("annotation a() { after(args, result, ctx) { result + 1 } }\n@a fn f(x) -> int { x }");
    expect(/^fn @f\(.*\nb0:\n([^}]*)/m.exec(text)?.[1]).toBe(
      "  %1 = call @f.body(%0)\n  %2 = call @a.after(%1)\n  return %2\n",
    );
    expect(unoptimized(TRACE)).not.toContain("trace");
  });
});

test("`on_define` runs once, where the definition stands", () => {
  const text = `annotation reg(n) { on_define(ctx, target) { print(f"{target.kind} {target.name} {n} {ctx.state}") } }
    print("first")\n@reg(1) fn f() {}\n@reg(2) type T { x: int }\n@reg(3) mod m { @reg(p) fn g(p) {} }\nf()\nprint("last")`;
  expect(output(text)).toEqual([
    "first",
    "function f 1 {}",
    "type T 2 {}",
    "function m::g None {}",
    "module m 3 {}",
    "last",
  ]);
});

test.each([
  ["@missing fn f() {}", "undefined-name at @missing: cannot find annotation `@missing`"],
  ["annotation a() { before() {} }\n@a type T { x: int }", "annotation at @a: `@a` cannot be applied to this type"],
  ["annotation a() { metadata() { {} } }\nlet x = @a 1", "annotation at @a: `@a` cannot be applied to this expression"],
  [
    "annotation a() { targets: [block]\non_define() {} }",
    "annotation at on_define: an annotation with `on_define` cannot have the target `block`",
  ],
  [
    "annotation a() { before(...rest) {} }",
    "annotation at ...rest: `...` is allowed only on the last parameter of a comptime handler",
  ],
  ["annotation a() { after() {}\nafter() {} }", "duplicate at after: `@a` has more than one `after` handler"],
  [
    "annotation a() { before() { nowhere } }",
    "undefined-name at nowhere: cannot find variable `nowhere` in this scope",
  ],
  ["annotation a() {}\nfn f() { @a fn g() {} }", "annotation at @a: an annotation on a nested function has no effect"],
])("%s is reported", (text, fault) => {
  expect(faults(text)).toEqual([fault]);
});
