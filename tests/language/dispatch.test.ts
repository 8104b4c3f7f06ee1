import { expect, test } from "vitest";
import { execute } from "../../packages/driver/src/engines/execute.ts";
import { analyzed, output } from "../outcomes.ts";
import { prints } from "./programs.ts";

test("a call means the same in any order of definitions", () => {
  const definitions = [
    "fn ask(x) { x.name() }",
    'fn name(x) { "function" }',
    'fn with_field() { { name: || "field" } }',
    'type Dog { id: int }\nextend Dog { method name() { "method" } }',
    'type Cat { id: int }\nfn unused() { extend Cat { method name() { "local" } }\n 0 }',
  ];
  const uses = "print([with_field(), Dog { id: 1 }, Cat { id: 2 }, { name: 3 }, 4].map(ask))";
  for (let first = 0; first < definitions.length; first++) {
    const rotated = [...definitions.slice(first), ...definitions.slice(0, first)];
    for (const order of [rotated, rotated.toReversed()]) {
      expect(output([...order, uses].join("\n"))).toEqual(["[field, method, local, function, function]"]);
    }
  }
});

prints(
  "a field wins over a method only while it holds a function",
  `type K { get: any }
  extend K { method get(k) { "method" } }
  print(K { get: |k| "field" }.get(1)) //= field
  print(K { get: 5 }.get(1)) //= method
  enum E { With { size: any }, Without }
  extend E { method size() { 0 } }
  print(E::With { size: || 7 }.size(), E::Without.size()) //= 7 0`,
);

prints(
  "a function keeps its defaults and references beside a field of its name",
  `fn fill(x, out, by = 10) { out[0] = by; "function" }
  fn go(x) { var xs = [0]; let who = x.fill(xs); f"{who} {xs}" }
  print(go(1)) //= function [10]
  print(go({ fill: |xs, by| f"field {by}" })) //= field None [0]`,
);

prints(
  "a built-in function comes last",
  `type V { x: int }
  extend V { method sin() { "own" } }
  fn go(v) { v.sin() }
  print(go(V { x: 1 }), go(0), go({ sin: || "field" })) //= own 0.0 field
  fn least(a, b) { a.min(b) }
  print(least(2.5, 1.5), [3, 1].min()) //= 1.5 1
  fn describe(x) { x == 0 ? "end" : (x - 1).describe() }
  print(describe(2), least(1, 2), mat(1, 2, 4.0, 3.0).min()) //= end 1.0 3.0
  fn show(v) { v.to_string() }
  print(show({ to_string: || "mine" }), show([1])) //= mine [1]`,
);

prints(
  "the operator traits of Shape 0.3 work whether or not the type is known",
  `type V { x: int }
  impl Ord for V { method cmp(o: V) -> int { self.x - o.x } }
  impl Mod for V { method mod(o: V) -> int { self.x % o.x } }
  impl BitAnd for V { method bitand(o: V) -> int { self.x & o.x } }
  impl Shl for V { method shl(n: int) -> int { self.x << n } }
  impl Len for V { method len() -> int { self.x } }
  fn all(a, b) { [a < b, a >= b, a % b, a & b, a << 1] }
  let v = V { x: 7 }
  print(all(v, V { x: 4 })) //= [false, true, 3, 4, 14]
  print(all(7, 4)) //= [false, true, 3, 4, 14]
  print(v > V { x: 1 }, v % v, len(v), v.isEmpty(), len([1])) //= true 0 7 false 1`,
);

prints(
  "sort goes by Ord, and by the usual order for other types",
  `type V { x: int }
  impl Ord for V { method cmp(o: V) -> int { self.x - o.x } }
  fn sorted(xs) { xs.sort() }
  let vs = [V { x: 7 }, V { x: 2 }, V { x: 4 }]
  print(vs.sort().map(|v| v.x), sorted(vs).map(|v| v.x)) //= [2, 4, 7] [2, 4, 7]
  print(sorted([2.5, 1, "a"]), sorted([[2], [1, 3]])) //= [1, 2.5, a] [[1, 3], [2]]`,
);

prints(
  "index_set changes the variable that is indexed",
  `type Ring { items: Array<int> }
  impl Index for Ring { method index(k: int) -> int { self.items[k % 2] } }
  impl IndexMut for Ring { method index_set(k: int, v: int) { self.items[k % 2] = v } }
  var ring = Ring { items: [1, 2] }
  let before = ring
  ring[5] += 10
  print(ring[1], before[1]) //= 12 2
  fn clear(all) { var copy = all; copy[0][4] = 0; copy }
  print(clear([ring])[0].items, clear([[1, 1, 1, 1, 1]])) //= [0, 12] [[1, 1, 1, 1, 0]]`,
);

prints(
  "a method that is only named like an operator's overloads nothing",
  `type V { x: int }
  extend V { method index(k) { "method" } }
  print(V { x: 1 }["x"]) //= 1`,
);

prints(
  "async code runs at once, in source order",
  `async fn step(n) { print(n); n * 10 }
  async fn go() { async scope { async let a = step(1); print("between"); await a } }
  let ten = await go() //= 1
  //= between
  let first = await join race { step(2), step(3) } //= 2
  //= 3
  for await x in await join all { a: ten, first } { print(x) } //= 10
  //= 20`,
);

test("a function that is stored by index can be called as a method", () => {
  const source = `fn put(o: object, key: string, f) { var all = o; all[key] = f; all }
    let o = put(put({}, "ha" + "lf", |x| x / 2), "len", || "mine")
    print(o.half(8), o.len())`;
  expect(output(source)).toEqual(["4 mine"]);
});

test("also through helpers, and under a method's name that the program never spells", () => {
  const source = `fn put(o: object, key: string, f) { var all = o; all[key] = f; all }
    fn register(key: string, f) { put({}, key.reverse(), f) }
    print(register("nel", || "mine").len(), register("enolc", || "too").clone())`;
  expect(output(source)).toEqual(["mine too"]);
});

test("a field that a method call passes over is named in the failure", () => {
  const source = `var o = {}; let key = "nel".reverse(); o[key] = [|| 7][0]\nprint(o[key]())\no.len()`;
  const result = execute(analyzed(source).passes.module, "js", () => {});
  expect(result).toMatchObject({ left: { message: expect.stringContaining('call it as `x["len"](...)`') } });
});

test("a function in a table's row, or in an object that a built-in makes, can be called as a method", () => {
  const source = `type Rule { id: int, apply: any }
    let rules: Table<Rule> = [1, |x| x + 1], [2, |x| x * 2]
    print(rules[1].apply(4), [|| "first"].enumerate()[0].value())`;
  expect(output(source)).toEqual(["8 first"]);
});
