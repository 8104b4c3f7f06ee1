import { expect, test } from "vitest";
import { output } from "../outcomes.ts";
import { prints } from "./programs.ts";

prints(
  "blocks, bodies and untaken branches have the values they should",
  `
fn body() { 1; }
fn declares() { let x = 1 }
let block = { 1; }
let untaken = if false { 1 }
print(body(), declares(), block, untaken) //= 1 None () ()
`,
);

prints(
  "a loop yields its last value or what `break` gives",
  `
let last = for i in 0..3 { i * 10 }
let never = while false { 1 }
var n = 0
let found = loop { n += 1; if n * n > 50 { break n } }
print(last, never, found) //= 20 None 8
`,
);

prints(
  "range bounds are read once, and the loop variable is a copy",
  `
var end = 3
var seen = []
for i in 0..end { end = 100; i += 10; seen.push(i) }
print(seen) //= [10, 11, 12]
`,
);

prints(
  "variables are right on every way out of nested loops",
  `
var a = 0
var b = 0
for i in 1..=4 {
  if i == 2 { continue }
  for j in 0..10 {
    if j > i { break }
    a += j
  }
  if a > 10 { b = a; break }
  b -= 1
}
print(a, b) //= 17 17
`,
);

prints(
  "comprehensions nest and filter",
  `
print([x * y for x in 1..4 if x != 2 for y in [1, 10]]) //= [1, 10, 3, 30]
`,
);

prints(
  "patterns test shape, type and guard in order",
  `
enum Shape { Dot, Circle(int), Rect { w: int, h: int } }
enum Other { Dot }
fn name(x) {
  match x {
    Shape::Dot => "dot",
    Shape::Circle(0) => "empty",
    Shape::Circle(r) where r > 9 => "large",
    Shape::Rect { h, w } => f"{w} by {h}",
    [a, [b]] => f"nested {a + b}",
    Ok(Some(v)) => f"ok {v}",
    n: int => f"int {n}",
    None => "nothing",
    _ => "other",
  }
}
print(name(Shape::Dot), name(Other::Dot)) //= dot other
print(name(Shape::Circle(0)), name(Shape::Circle(10)), name(Shape::Circle(5))) //= empty large other
print(name(Shape::Rect { h: 2, w: 7 })) //= 7 by 2
print(name([1, [2]]), name([1, 2]), name(Ok(3)), name(Ok(None))) //= nested 3 other ok 3 other
print(name(4), name(4.0), name(None)) //= int 4 other nothing
`,
);

prints(
  "`let`, parameters and assignment take values apart",
  `
let [head, ...tail] = [1, 2, 3]
let { x, ...others } = { x: 4, y: 5, z: 6 }
fn span({ low, high }) { high - low }
print(head, tail, x, others, span({ low: 2, high: 9 })) //= 1 [2, 3] 4 { y: 5, z: 6 } 7
var p = 1
var q = 2
[p, q] = [q, p]
print(p, q) //= 2 1
`,
);

prints(
  "a nested store evaluates its keys once and changes one variable",
  `
var calls = 0
fn pick() { calls += 1; 1 }
var board = { rows: [[0, 0], [0, 0]] }
let before = board
board.rows[pick()][0] += 7
print(board.rows, before.rows, calls) //= [[0, 0], [7, 0]] [[0, 0], [0, 0]] 1
`,
);

prints(
  "a match that no arm takes is a failure",
  `
fn pick(x) { match x { 1 => "one" } }
print(pick(1)) //= one
print(pick(2)) //= failed: no match arm matches 2
`,
);

prints(
  "`continue` runs the step of a three-part `for`, and inside the step ends it",
  `
var seen = []
for var i = 0; i < 5; { i += 1; if i != 3 { continue }; i += 1 } { if i == 1 { continue }; seen.push(i) }
print(seen) //= [0, 2, 4]
`,
);

prints(
  "a query filters, orders and selects, with `order by` spelled either way",
  `
let xs = [3, 1, 2]
print(from x in xs where x > 1 order by x select x * 10) //= [20, 30]
print(from x in xs orderby x desc select x) //= [3, 2, 1]
`,
);

test("a loop that leaves early runs an iterator's stages only for the elements that it reaches", () => {
  const source = `fn firstOver(xs, limit) { for x in xs { if x > limit { return x } } }
    print(firstOver([1, 5, 9], 2), firstOver((0..1000000000).iter().map(|x| { print(x); x * 2 }), 1))
    print(firstOver([1].iter(), 2))`;
  expect(output(source)).toEqual(["0", "1", "5 2", "()"]);
});

test("a long string's sizes stay right while it grows", () => {
  const source = `var s = "é".repeat(600)
    var other = s
    for i in 0..40 { s += if i % 2 == 0 { "😀" } else { "a" }; other += "bc"; if s.len() + s.length < 0 { print(s) } }
    print(s.len(), s.length, other.len(), s[1200..1205], s[2..4], s[1204..1209])`;
  expect(output(source)).toEqual(["1300 640 1280 😀a é a😀"]);
});
