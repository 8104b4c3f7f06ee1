import { describe, expect, test } from "vitest";
import { agreed, javascriptOf, observe } from "./engines.ts";

const times = (count, make, separator = "\n") => Array.from({ length: count }, (_, i) => make(i)).join(separator);
const HIDDEN_ONE = "var hidden = 0\nfn reveal() { hidden += 1\n hidden }\nlet one = reveal()\n";

describe("failures", () => {
  test("have the interpreter's place and call stack, through inlined calls and callbacks", () => {
    const { lines, failure } = agreed(`
fn ratio(a, b) { a / b }
fn all(xs) { xs.map(|x| 1 + ratio(10, x)) }
print(all([5]))
print(all([2, 0]))`);
    expect(lines).toEqual(["[3]"]);
    expect(failure).toMatchObject({ message: "division by zero", line: 2, column: 18 });
    expect(failure.notes.map(({ line }) => line)).toEqual([3, 3, 5]);
  });

  test("come in the order of the source when calls are nested in one expression", () => {
    const { lines, failure } = agreed(`
fn loud(x) { print(x)\n x }
fn pair(a, b) { [a, b] }
pair(loud(1) / loud(0), loud(2))`);
    expect([lines, failure.message]).toEqual([["1", "0"], "division by zero"]);
  });

  test("in a drop are swallowed, and later ones are still located", () => {
    const { failure } = agreed(`
type Guard { n: int }
impl Drop for Guard { method drop() { print(1 / self.n) } }
fn use_one() { let guard = Guard { n: 0 } }
use_one()
[1].first().missing`);
    expect(failure.line).toBe(6);
  });
});

describe("deep recursion", () => {
  const deep = `fn depth(n: int) -> int {
  if n == 0 { return 0 }
  ${times(40, (i) => `let v${i} = n % ${i + 2}`)}
  let below = depth(n - 1)
  below + 1 + 0 * (${times(40, (i) => `v${i}`, " + ")})
}`;

  test("works with large frames, and prints each line once", () => {
    expect(agreed(`${deep}\nprint("before")\nprint(depth(30000))`).lines).toEqual(["before", "30000"]);
  });

  test("gives back a value of any kind", () => {
    const { value } = agreed(
      `${deep}\nlet m = HashMap().set("k", [1.5, Ok(depth(30000))])\n[m, 'c', 1.5D, Set().add(2)]`,
    );
    expect(value).toEqual([{ k: [1.5, { Ok: 30000 }] }, "c", 1.5, [2]]);
  });

  test("locates a failure at the bottom", () => {
    const { failure } = agreed("fn down(n) { if n == 0 { [].first().x } else { [down(n - 1)] } }\ndown(40000)");
    expect(failure.notes.map(({ message }) => message)).toContain("... 39987 more calls");
  });

  test("that never ends is the interpreter's error", () => {
    const source = 'fn endless(n) { 1 + endless(n + 1) }\nprint("start")\nendless(0)';
    const { lines, failure } = observe(source, "js", 2);
    const { message, line } = observe(source, "interpreter", 2).failure;
    expect({ lines, failure }).toMatchObject({ lines: ["start"], failure: { message, line } });
  });
});

describe("numbers", () => {
  test("an int that leaves 48 bits goes on as a number", () => {
    const { lines } = agreed("var x = 1\nfor i in 0..50 { x = x * 2\n if i >= 45 && i <= 46 { print(x % 10) } }");
    expect(lines).toEqual(["4", "8.0"]);
  });

  test("a sum that starts as an int stays one until a number is added", () => {
    const source = `
fn total(rows) {
  var sum = 0
  for row in rows { for x in row { if x < 0.0 { sum = 7 } else { sum = sum + x } } }
  [sum, sum / 2]
}
print(total([]), total([[0.5], [2.5]]), total([[0.5], [-1.0]]))`;
    expect(javascriptOf(source)).toContain("sum = sum + x;");
    expect(agreed(source).lines).toEqual(["[0, 0] [3.0, 1.5] [7, 3]"]);
  });

  test("an int is never minus zero", () => {
    const { lines } = agreed(
      "fn f(a, b) { [1.0 * (a * b), 1.0 * (b % b), 1.0 * (a / b)].map(|x| x ** -1.0) }\nprint(f(0, -3))",
    );
    expect(lines).toEqual(["[Infinity, Infinity, Infinity]"]);
  });

  test("whole numbers stay numbers inside arrays, records, maps, cells and captures", () => {
    const { lines } = agreed(`
type P { x: number, tags: Array<number> }
enum List { Nil, Cons(number, List) }
fn main(k) {
  var total = 0.0
  let add = |x| { total = total + x * k }
  let p = P { x: k, tags: [k, 2.0] }
  p.tags.forEach(add)
  print(p, total, HashMap().set("k", k), List::Cons(k, List::Cons(k, List::Nil)), [k] == [1])
}
main(1.0)`);
    expect(lines).toEqual(["{ x: 1.0, tags: [1.0, 2.0] } 3.0 HashMap{k: 1.0} Cons(1.0, Cons(1.0, Nil)) true"]);
  });
});

test("a parameter that is set from another in a loop gets the old value", () => {
  const { value } = agreed(
    "var a = 1\nvar b = 2\nvar c = 3\nfor i in 0..4 { let t = a\n a = b\n b = c\n c = t + b }\n[a, b, c]",
  );
  expect(value).toEqual([6, 9, 13]);
});

test("a long loop that is run in rounds takes each turn once, whichever way it ends", () => {
  const source = `
fn sum(xs, n, stop) {
  var total = 0.0
  var i = 0
  while i < n { if i == stop { break }\n total += xs[i % 2]\n i += 1 }
  total
}
[9998, 9999, 10000, 19998, 50000].map(|n| sum([1.0, 1.0], n, -1) + sum([1.0, 1.0], 50000, n))`;
  expect(javascriptOf(source)).toContain("turns");
  expect(agreed(source).value).toEqual([19996, 19998, 20000, 39996, 100000]);
});

test("a table that is filled at once is the one that its loop would make", () => {
  const source = `
fn table(first, start, n) {
  var xs = first
  var ys = []
  var i = start
  while i <= n { xs.push(2.0)\n ys.push("y")\n i += 1 }
  print(xs.len(), xs[0], xs[-1], ys.len(), i, first.len())
}
table([], 5, 20000)
table([1.0], 5, 20000)
table([], 5, 3)`;
  expect(javascriptOf(source)).toMatch(/(filled|packed)With\w*\(host, .*, 2\)/);
  expect(agreed(source).lines).toEqual([
    "19996 2.0 2.0 19996 20001 0",
    "19997 1.0 2.0 19996 20001 1",
    "0 None None 0 5 0",
  ]);
});

test("names and text cannot collide with JavaScript's or the runtime's", () => {
  const { lines } = agreed(`
fn share(host, runtime, Math, undefined) { host + runtime + Math + undefined }
fn fits(eval) { let box = eval * 2\n box }
var o = { __proto__: 1, layout: 2, shared: 3 }
o["a b\\""] = 4
print(share(o.__proto__, o.layout, o.shared, fits(2)), o)
let one = 1
print(f"\`$ {one}\\\\" + "\u2028\u0001")`);
  expect(lines).toEqual(['10 { __proto__: 1, layout: 2, shared: 3, a b": 4 }', "`$ 1\\\u2028\u0001"]);
});

test.each([
  ["else-if", `${times(3000, (i) => `if one + 2997 == ${i} { ${i} }`, " else ")} else { -1 }`, 2998],
  ["sum", times(20000, () => "one", " + "), 20000],
  [
    "live variables",
    `${times(5000, (i) => `let v${i} = one + ${i}`)}\n[${times(5000, (i) => `v${i}`, ",")}][4999]`,
    5000,
  ],
  ["loops in a row", `var n = 0\n${times(2000, () => "for i in 0..one { n += 1 }")}\nn`, 2000],
  [
    "nesting",
    `var n = 0\n${times(120, () => "for i in 0..one { if one == 1 && n == 0 {")} n = 7 ${"} }".repeat(120)}\nn`,
    7,
  ],
])("no cliff: %s", (_, body, expected) => {
  expect(agreed(HIDDEN_ONE + body).value).toBe(expected);
});

test("a call whose last argument is None and whose result is unused is not taken for an assignment", () => {
  const { lines } = agreed(`${HIDDEN_ONE}
fn make(n) { |x| print(n, x) }
let o = [{ run: make(one) }, { run: make(2) }][one - 1]
o.run(None)
print("done")`);
  expect(lines).toEqual(["1 None", "done"]);
});

test("changing what `last` gave leaves the array alone", () => {
  const { lines } = agreed(`${HIDDEN_ONE}
let rows = [[one], [one, one]]
let mut row = rows.last()
row.push(7)
print(rows, row)`);
  expect(lines).toEqual(["[[1], [1, 1]] [1, 1, 7]"]);
});
