import { printFunction } from "@shapec/ir";
import { expect, test } from "vitest";
import { compiled, PURE } from "../outcomes.ts";

function instructionsOf(source) {
  const lines = printFunction(compiled(PURE + source).module.functions.get("f")).split("\n");
  return lines.filter((line) => line.startsWith(" ")).map((line) => line.trim());
}

test.each([
  [
    "a module constant made by a call",
    "fn sq(n) { n * n }\nconst A = sq(4)\nconst B = sq(A)\npub fn f() { B + 1 }",
    "257",
  ],
  [
    "an argument that all callers pass",
    "fn g(x, k) { if k > 1 { 5 } else { g(x + 1, k) } }\npub fn f(x) { g(x, 2) }",
    "5",
  ],
  ["a field of a result", "fn pair(x) { { size: 3, rest: x } }\npub fn f(x) { pair(x).size }", "3"],
  ["an element beside an unknown one", "pub fn f(x) { let mut a = [x, 1]\n a[1] = 8\n a[1] + a.length }", "10"],
  ["a nested field", "pub fn f(x) { let mut o = { a: { b: 1, c: x } }\n o.a.b = 4\n o.a.b }", "4"],
  [
    "a field that a join agrees on",
    "pub fn f(c, x) { let o = if c { { n: 2, v: x } } else { { n: 2, v: 0 } }\n o.n }",
    "2",
  ],
  [
    "the payloads of joined variants",
    "enum E { A(int), B(int) }\npub fn f(c) { let e = if c { E::A(1) } else { E::B(2) }\n match e { E::A(n) => n + 1, E::B(n) => n } }",
    "2",
  ],
  [
    "a Result through `?`",
    "fn ok(x) { Ok(6) }\nfn g(x) { let v = ok(x)?\n Ok(v * 7) }\npub fn f(x) { match g(x) { Ok(v) => v, Err(e) => 0 } }",
    "42",
  ],
  ["what a branch proves", "pub fn f(c: bool) { if c { if c { 1 } else { 2 } } else { 1 } }", "1"],
  ["what an equality proves", 'pub fn f(s: string) { if s == "abc" { s.length } else { 3 } }', "3"],
  ["a loop that no argument reaches", "pub fn f(x) { let mut t = 0\n for i in 0..4 { t = t + i }\n t }", "6"],
  ["the length after a push", "pub fn f(x) { let mut a = []\n a.push(x)\n a.length }", "1"],
  ["the length of a literal", "pub fn f(x) { [x, 1].len() }", "2"],
  [
    "a match within its own arm",
    "enum E { A(int), B }\npub fn f(e: E) { match e { E::A(n) => match e { E::A(m) => 1, _ => 2 }, _ => 1 } }",
    "1",
  ],
  ["a closure that a function returns", "fn adder(n) { |x| x + n }\npub fn f() { adder(1)(2) }", "3"],
  [
    "a closure that changes what it captures",
    "pub fn f() { let mut n = 0\n let bump = || { n = n + 1 }\n bump()\n bump()\n n }",
    "2",
  ],
  ["a reference parameter", "fn double(&n) { n = n * 2 }\npub fn f() { let mut v = 4\n double(&v)\n v }", "8"],
  [
    "an overloaded operator",
    "type V { x: int }\nimpl Add for V { method add(o: V) -> V { V { x: self.x + o.x } } }\npub fn f() { (V { x: 1 } + V { x: 2 }).x }",
    "3",
  ],
  ["a map that never leaves", 'fn g(k) { HashMap().set("a", 1).set("b", 2).get(k) }\npub fn f() { g("b") }', "2"],
  [
    "tree recursion, thanks to its cache",
    "@pure fn fib(n: int) -> int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }\npub fn f() { fib(60) }",
    "1548008755920",
  ],
])("folds %s", (_, source, literal) => {
  expect(instructionsOf(source)).toEqual([`return ${literal}`]);
});

test("a struct that only a loop sees is never built", () => {
  const source = `type V { x: int, y: int }
    fn step(v: V, d: int) -> V { V { x: v.x + d, y: v.y + v.x } }
    pub fn f(n: int) { let mut v = V { x: 0, y: 0 }\n for i in 0..n { v = step(v, i) }\n v.y }`;
  expect(instructionsOf(source).join("\n")).not.toMatch(/record|= field|call/);
});

test("a known closure is inlined into the function that it is given to", () => {
  const source = "fn twice(g, x) { g(g(x)) }\npub fn f(x, k) { twice(|v| v * k, x) }";
  expect(instructionsOf(source)).toEqual(["%2 = mul %0, %1", "%3 = mul %2, %1", "return %3"]);
});

test("metadata overrides the inliner both ways", () => {
  const hint = "annotation inlined(on) { metadata() { { inline: on } } }\n";
  const large = `{ ${"print(x)\n".repeat(200)} }`;
  expect(instructionsOf(`${hint}@inlined(false) fn g(x) { x }\npub fn f(x) { g(x) }`).join()).toContain("call @g");
  expect(instructionsOf(`${hint}fn g(x) ${large}\npub fn f(x) { g(x) }`).join()).toContain("call @g");
  expect(instructionsOf(`${hint}@inlined(true) fn g(x) ${large}\npub fn f(x) { g(x) }`).join()).not.toContain(
    "call @g",
  );
});

test.each([
  ["passes its arguments on", "before(args, ctx) { args }"],
  ["gives the result back", "after(args, result, ctx) { result }"],
  [
    "looks in a cache that is always empty",
    `before(args, ctx) {
       let cached = ctx.get("cache").get(self.name + ":" + args.toString())
       if cached != None { return cached }
       None
     }
     after(args, result, ctx) { let key = self.name + ":" + args.toString()\n result }`,
  ],
])("a hook that only %s costs nothing", (_, hooks) => {
  const body = "fn g(x) { [x, x] }\npub fn f(x) { g(x) }";
  expect(instructionsOf(`annotation watched() { ${hooks} }\n@watched() ${body}`)).toEqual(instructionsOf(body));
});

test("a Result that is matched at once is never made", () => {
  const source = `fn half(n) { if n % 2 == 0 { Ok(n / 2) } else { Err(n) } }
    pub fn f(n) { match half(n) { Ok(h) => h, Err(odd) => odd * 3 } }`;
  expect(instructionsOf(source).join("\n")).not.toMatch(/record|field| is /);
});

test("a function that passes known functions to itself is specialized as it stands", () => {
  const source = `fn twice(n) { n * 2 }
    fn plus(k) { |n| n + k }
    pub fn f(fuel, h) { if fuel <= 0 { return h(1) }\n let v = f(fuel - 1, twice)\n f(fuel - 1, plus(v)) + f(fuel - 1, h) }`;
  expect(instructionsOf(source).filter((line) => /call @f\./.test(line))).toHaveLength(2);
});

test("threading a jump does not copy the one place where a module variable is set", () => {
  const source = `let mut turns = 0
    fn next() { turns += 1\n print(turns)\n turns }
    let rows = if next() > 1 { [1] } else { None }
    pub fn f() { rows }
    match rows { None => print(0), _ => print(1) }`;
  expect(instructionsOf(source)).toEqual(["%0 = get_global @rows()", "return %0"]);
});
