/** Loops that update collections copy nothing. The machine counts what it allocates, so no clock is needed. */
import { Machine } from "@shapec/consteval";
import { MAIN } from "@shapec/ir";
import { toJson } from "@shapec/runtime";
import { describe, expect, test } from "vitest";
import { analyze } from "../../packages/driver/src/compile/pipeline.ts";

const N = 3000;

const PRELUDE = `
type Point { x: int, y: int }
type Stack { items: Array<int>, pushes: int }
extend Stack {
  method size() -> int { self.pushes + self.items.length }
  method with(v: int) -> Stack { self.items = self.items.push(v); self.pushes += 1; self }
}
impl Display for Stack { method display() -> string { f"{self.items.length}" } }
fn paired(xs: Array<int>, v: int) { if v < 0 { paired(xs, 0) } else { [xs.push(v), v] } }
fn count() -> int { let mut sizes = []; sizes.push(${N}); if sizes[0] > 0 { sizes[0] } else { print("none"); 0 } }
fn zeros(n: int) -> Array<int> { let mut xs = []; for i in 0..n { xs.push(0) }; xs }
fn peek(xs: Array<int>, i: int) -> int { if i < 0 { peek(xs, i + 1) } else { xs[i] } }
fn grow(xs: Array<int>, v: int) -> Array<int> { if v >= 0 { xs.push(v) }; xs }
fn append(&xs, v: int) { xs.push(v) }
fn row(g: Array<Array<int>>, i: int) -> Array<int> { g[i] }
fn twice(f, i: int) -> int { if i < 0 { twice(f, 0) } else { f(i) + f(0) } }
let mut n = count()
n += 0
`;

/** A variable's first value, a loop body over `i`, and an expression that is then `n`. */
const LOOPS: Record<string, readonly [string, string, string]> = {
  push: ["[]", "v.push(i)", "v.length"],
  "push in a branch": ["[]", "if i % 2 == 0 { v.push(i) } else { v.push(-i) }", "v.length"],
  "push of an own element": ["[0]", "v.push(v[i])", "v.length - 1"],
  concatenation: ["[]", "v = v + [i]", "v.length"],
  "index store": ["zeros(n)", "v[i] = v[i - 1] + 1", "v[-1]"],
  swap: ["zeros(n)", "let t = v[i]; v[i] = v[0]; v[0] = t", "v.length"],
  map: ["HashMap()", "v = v.set(i, (v.get(i) ?? 0) + 1)", "v.len()"],
  "map in a field": ["{ m: HashMap() }", "v.m = v.m.set(i, (v.m.get(i) ?? 0) + 1)", "v.m.len()"],
  "array taken out of a map": [
    "HashMap()",
    "let mut xs = v.getOrDefault(0, []); xs.push(i); v = v.set(0, xs)",
    "v.get(0).length",
  ],
  set: ["Set()", "if !v.has(i) { v = v.add(i) }", "v.len()"],
  grid: ["[zeros(n), zeros(n)]", "v[1][i] = v[0][i] + v[1][i - 1] + 1", "v[1][-1]"],
  "row read before a store": ["[zeros(n)]", "let r = v[0]; let x = r[i - 1]; v[0][i] = x + 1", "v[0][-1]"],
  "row read through a call": ["[zeros(n)]", "v[0][i] = row(v, 0)[i - 1] + 1", "v[0][-1]"],
  "row that grows": ["[[]]", "v[0] = v[0].push(i)", "v[0].length"],
  "row through a function": ["[[]]", "v[0] = grow(v[0], i)", "v[0].length"],
  "field of an element": ["zeros(n).map(|x| Point { x: x, y: x })", "v[i].x += v[i - 1].x + 1", "v[-1].x"],
  "row that grows after `last`": ["[[]]", "if v.last().length >= 0 { v[-1] = v[-1].push(i) }", "v[0].length"],
  "result unwrapped": ["Ok([])", "v = Ok(v.unwrap().push(i))", "v.unwrap().length"],
  "value shown": ["Stack { items: [], pushes: 0 }", 'v = v.with(f"{v}".length)', "v.pushes"],
  "group in a map": ["HashMap()", "v = v.set(0, v.get(0).unwrapOr([]).push(i))", "v.get(0).length"],
  "group in a map in a field": [
    "{ m: HashMap() }",
    "v.m = v.m.set(0, v.m.get(0).unwrapOr([]).push(i))",
    "v.m.get(0).length",
  ],
  "group with a default": ["HashMap()", "v = v.set(0, (v.get(0) ?? []).push(i))", "v.get(0).length"],
  "array in a field": ["{ xs: [] }", "v.xs = v.xs.push(v.xs.length)", "v.xs.length"],
  "array in a nested field": ["{ a: { xs: [] } }", "v.a.xs = v.a.xs.push(i)", "v.a.xs.length"],
  "record rebuilt": [
    "Stack { items: [], pushes: 0 }",
    "v = Stack { items: v.items.push(i), pushes: v.pushes + 1 }",
    "v.pushes",
  ],
  methods: ["Stack { items: [], pushes: 0 }", "v = v.with(v.size())", "v.pushes"],
  "function that reads": ["[0]", "v.push(peek(v, i))", "v.length - 1"],
  "loop that reads": ["[[0], zeros(n)]", "for x in v[0] { n += x }; v[1][i] = i + 1", "v[1][-1]"],
  "function that grows": ["[]", "v = grow(v, i)", "v.length"],
  reference: ["[]", "append(&v, i)", "v.length"],
  "reference to a field": ["{ xs: [] }", "append(&v.xs, i)", "v.xs.length"],
  "two references": ["[]", "let mut w = []; append(&v, i); append(&w, i)", "v.length"],
};

const PLACES: Record<string, (first: string, body: string, result: string) => string> = {
  "local variable": (first, body, result) =>
    `fn go() { let mut v = ${first}; for i in 0..n { ${body} }; ${result} }\ngo()`,
  "module variable": (first, body, result) =>
    `let mut v = ${first}\nfn step(i: int) { ${body} }\nfor i in 0..n { step(i) }\nlet done = ${result}\ndone`,
  "reference parameter": (first, body, result) =>
    `fn fill(&v) { for i in 0..n { ${body} } }\nfn go() { let mut v = ${first}; fill(&v); ${result} }\ngo()`,
  "captured variable": (first, body, result) =>
    `fn go() { let mut v = ${first}; zeros(n).iter().enumerate().forEach(|p| { let i = p[0]; ${body} }); ${result} }\ngo()`,
};

function expectLinear(program: string, levels: readonly (0 | 2)[] = [0, 2], depth = 100): void {
  for (const optLevel of levels) {
    const { passes, diagnostics } = analyze({ path: "loop.shape", content: PRELUDE + program }, { optLevel });
    expect(diagnostics).toEqual([]);
    passes.optimize();
    const budgets = { steps: 500 * N, depth, size: 30 * N };
    const outcome = new Machine(passes.module, { budgets, print() {} }).call(MAIN, []);
    expect(outcome.kind === "value" ? toJson(outcome.value) : outcome.message, `at -O${optLevel}`).toBe(N);
  }
}

describe.each(Object.entries(PLACES))("on a %s", (_, write) => {
  test.each(Object.entries(LOOPS))("%s", (_, loop) => expectLinear(write(...loop)));
});

test.each([
  ["[]", "v = [...v, i]", "v.length"],
  ["[]", "let [longer, _] = paired(v, i); v = longer", "v.length"],
  ["0", "for x in (0..n).iter().map(|x| x + 1) { v += x; break }", "v"],
  ["[]", "v += grow([], i)", "v.length"],
  ["[0]", "let seen = v; v.push(twice(|k| seen[k], i))", "v.length - 1"],
])("on a local variable only: %s, %s", (first, body, result) => {
  expectLinear(PLACES["local variable"](first, body, result));
});

test.each(["local variable", "reference parameter"])("a spread on a %s, once it is optimized", (place) => {
  expectLinear(PLACES[place]("{ xs: [], n: 0 }", "v = { ...v, xs: v.xs.push(i) }", "v.xs.length"), [2]);
});

test("a column is made once", () => {
  const table = "let one: Table<Point> = [0, 1]\nlet t = one.innerJoin(zeros(n), |r| 0, |r| 0, |r, z| r)";
  expectLinear(`${table}\nvar sum = 0\nfor i in 0..len(t) { sum += t.y[i] * len(t) }\nsum / n`);
});

test("an accumulator with no type grows in place through a recursion, once it is optimized", () => {
  const build = "fn build(i, to, acc) { if i == to { acc } else { build(i + 1, to, acc.push(i)) } }";
  expectLinear(`${build}\nbuild(0, n, []).length`, [2], 2 * N);
});

test("an element that `findIndex` has looked at grows in place, once it is optimized", () => {
  const body = "let at = v.findIndex(|u| u.id == 1); v[at].posts = v[at].posts.push(i)";
  expectLinear(
    PLACES["local variable"]("[{ id: 0, posts: [] }, { id: 1, posts: [] }]", body, "v[1].posts.length"),
    [2],
  );
});
