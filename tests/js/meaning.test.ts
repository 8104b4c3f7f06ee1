// Programs that the back end's own rewrites could get wrong, each in both engines and at two levels.
import { expect, test } from "vitest";
import { compiled, output } from "../outcomes.ts";
import { agreed, javascriptOf } from "./engines.ts";

/** Recursion keeps these from being folded or inlined. */
const PRELUDE = `
fn noisy(x, depth) { if depth > 0 { return noisy(x, depth - 1) }; print("saw", x); x }
var zero = 0
fn runtime() { zero = 0 }
runtime()
`;

test.each([
  [
    "a test inside a negated call",
    "for i in 0..2 { if noisy(i == 1, 1) { continue }; print(i) }",
    ["saw false", "0", "saw true"],
  ],
  ["a shift count with one possible value", "print((zero + 3) << noisy(40, 1))", ["saw 40", "3298534883328"]],
  ["a divisor with one possible value", "print((zero + 2 ** 40 + 9) % noisy(8, 1))", ["saw 8", "1"]],
  ["an exponent with one possible value", "print((zero + 5) ** noisy(2, 1))", ["saw 2", "25"]],
  [
    "truth that is read before an update",
    "var xs = range(zero)\nfn add() { [!xs, xs.push(1).length] }\nprint(add())",
    ["[true, 1]"],
  ],
  ["a pattern on a literal", 'print(match 7 { Err(e) => "error", _ => "other" })', ["other"]],
  [
    "a field before a method before a built-in",
    `type Box { get: any }
     extend Box { method get(key) { "method" } }
     for it in [Box { get: |key| "field" }, Box { get: 1 }, HashMap().set(zero, "built-in")] { print(it.get(0)) }`,
    ["field", "method", "built-in"],
  ],
  [
    "a record that is stored in itself",
    "var o = { inner: None }\nfor i in zero..2 { o.inner = o }\nprint(o)",
    ["{ inner: { inner: { inner: None } } }"],
  ],
  [
    "JavaScript's names",
    "var Math = 2.5 + zero\nfn Set(host, Array, undefined) { floor(Math) + host + Array + undefined }\nprint(Set(zero, 1, 2))",
    ["5.0"],
  ],
  [
    "a sum that overflows in a loop",
    "var a = 2 ** 46\nvar b = 1\nfor i in zero..3 { let next = a + b; b = a; a = next; print(a) }",
    ["70368744177665", "140737488355329.0", "211106232532994.0"],
  ],
  [
    "ints and numbers in one array, of which one is printed",
    "var row = [1, 2]\nfor i in zero..2 { row.push(min(row[i] + 1, 9)) }\nprint(row[zero], row[zero + 3])",
    ["1 3.0"],
  ],
  [
    "a message that names the kind of such an element",
    "var row = [1]\nrow.push(max(zero, 1))\nvar none = None\nfn clear() { none = None }\nclear()\nprint((row[zero] + none) as int)",
    ["failed: cannot apply `+` to int and None"],
  ],
  [
    "a pair that is updated",
    "var pair = [zero, 1.5]\nfor i in 0..2 { print(pair[0]); pair = pair.reverse() }",
    ["0", "1.5"],
  ],
  [
    "sorting zeros and fractions",
    "print([0.5, 0.0, -0.0 * (zero + 1), -1.5].sort(), [2.5, 1.0 * zero].sort())",
    ["[-1.5, 0.0, 0.0, 0.5] [0.0, 2.5]"],
  ],
  [
    "a closure that is called after its capture has changed",
    "fn go() { var xs = range(zero + 2); let seen = xs; let first = || seen[0]; xs[0] = 9; print(noisy(first, 1)(), xs) }\nfn quiet() { go() }\nquiet()",
    expect.arrayContaining(["0 [9, 1]"]),
  ],
  [
    "a loop that updates a shared array, or never turns",
    "fn zeroed(xs, n) { var ys = xs; for i in 0..n { ys[i] = 0 }; ys }\nlet xs = range(zero + 1, 4)\nfor n in [2, 0] { print(zeroed(xs, n)) }\nprint(xs)",
    ["[0, 0, 3]", "[1, 2, 3]", "[1, 2, 3]"],
  ],
  [
    "a loop that updates an array and keeps the turn before",
    "var now = range(zero + 3)\nvar last = now\nfor i in 0..3 { let seen = last[0]; last = now; now[0] = seen + 5; print(last[0], now[0]) }",
    ["0 5", "5 5", "5 10"],
  ],
  [
    "chars of a string, and reads past its end",
    'let s = "a😀b".repeat(zero + 1)\nprint(s[0] == "a", s[1] == "😀", s[7] == s[8], s[7] == s[0], s[0] < s[1], [s[2], s[3]])',
    ["true true true false true [b, None]"],
  ],
  [
    "a constant table that each call of a loop updates",
    "fn tally(n) { var seen = [[0], [0]]; for i in 0..n { seen[i % 2][0] += 1 }; seen }\nfor n in [3, 0, 1] { print(tally(n + zero)) }",
    ["[[2], [1]]", "[[0], [0]]", "[[1], [0]]"],
  ],
  [
    "a match of several arms on a value that an arm replaces",
    `enum Step { Up(int), Down(int), Rest, Stop }
     var step = Step::Up(zero + 2)
     for i in 0..5 {
       step = match step { Step::Up(n) => Step::Down(n), Step::Down(n) => Step::Rest, Step::Rest => None, _ => Step::Stop }
       print(step == None, step == Step::Stop)
     }`,
    ["false false", "false false", "true false", "false true", "false true"],
  ],
  ["a char that must be there", 'var out = ""\nfor i in [2, -3, 0] { out += "abc"[i + zero] }\nprint(out)', ["caa"]],
  [
    "loops over `range` of ints, of numbers and backwards, and one that keeps the array",
    `for x in range(zero + 3, 0, -2) { print(x) }
     for end in [2, 1.5] { print(range(zero, end).map(|x| x + 1), [x for x in range(end)]) }
     let kept = range(zero + 2)
     for x in kept { print(kept[x]) }`,
    ["3", "1", "[1, 2] [0, 1]", "[1.0, 2.0] [0.0, 1.0]", "0", "1"],
  ],
])("%s", (_, source, lines) => {
  expect(output(PRELUDE + source)).toEqual(lines);
});

test("a function gets a version for ints and one for numbers, and neither boxes", () => {
  const source = `
fn doubled(xs) { var all = []; for x in xs { all.push(x + x) }; all }
print(doubled([1, 2, 3, 4, 5]).length, doubled([1.5, 2.5, 3.5, 4.5, 5.5]).length, doubled([6, 7, 8, 9, 10]).length)`;
  const versions = javascriptOf(source).match(/^function doubled.*?^}/gms);
  expect(versions).toHaveLength(2);
  for (const version of versions) expect(version).not.toMatch(/\.push\(box/);
});

test("ints and numbers that nothing tells apart share an unboxed array", () => {
  const table = "var best = [0, 0, 0, 0, 0]\nfor i in 1..5 { best[i] = max(best[i], best[i - 1] + i) }\n";
  expect(javascriptOf(`${table}print(best[4] as int)`)).not.toMatch(/\] = box/);
  expect(javascriptOf(`${table}print(best[4])`)).toMatch(/\] = box/);
});

test("searching, totalling and indexing by a `number` leave an array's numbers unboxed", () => {
  const source = `
var loads = [0.0, 0.0, 0.0, 0.0, 0.0]
for i in 0..9 { let least = loads.indexOf(loads.min()); loads[least] = loads[least] + 0.5 * i }
print(loads.sum(), loads.sort().enumerate()[4].value)`;
  expect(javascriptOf(source)).toMatch(/loads\[least \| 0\] = [^b]/);
  expect(output(source)).toEqual(["18.0 5.5"]);
});

test("a loop over `range` makes no array, and fails as making one would", () => {
  const source = "for step in [2, 0] { for x in range(0, 3, step) { print(x) } }";
  expect(javascriptOf(source)).not.toContain("freeRange");
  expect(agreed(source)).toMatchObject({
    lines: ["0", "2"],
    failure: { message: "the step of a range cannot be zero", column: 31 },
  });
});

test.each(["xs.unique().len()", "xs.iter().count()", "xs == [1.5]", "xs.union([0.5])", "Mutex(xs).lock()"])(
  "one use of %s leaves the numbers of a loop unboxed",
  (use) => {
    const source = `var xs = [0.5, 1.5, 1.5]\nfor i in 0..3 { xs[i] = xs[i] * 0.5 }\nprint(${use})`;
    expect(javascriptOf(source)).toMatch(/xs\[i\] = [^b]/);
    agreed(source);
  },
);

test("what a reader gives for a type is unboxed, and what it gives without one is tested once", () => {
  const typed = `use std::core::json
type Spot { x: number, ys: Array<number> }
let spot = json::parse("{\\"x\\": 2, \\"ys\\": [1, 2.5]}", Spot).unwrap()
for y in spot.ys { print(y * spot.x) }`;
  expect(javascriptOf(typed)).toMatch(/y \* spot\.\$x/);
  expect(agreed(typed).lines).toEqual(["2.0", "5.0"]);
  const untyped = (list) => `use std::core::json
var total = 0.0
let ys = json::parse(${JSON.stringify(list)}).unwrap()
for y in ys { total += y * 0.5 }
print(total)`;
  expect(javascriptOf(untyped("[1]")).match(/narrowed\(/g)).toHaveLength(1);
  expect(agreed(untyped("[1, 2.5]")).lines).toEqual(["1.75"]);
  expect(agreed(untyped("[1, [2]]")).lines).toEqual(["[1.5]"]);
});

test("remarks say why a loop works on boxes, and nothing of one that does not", () => {
  const remarksOn = (start, extra) => {
    const source = `var xs = Array.filled(Mutex(9).lock(), ${start})
let slot = Mutex(0)
for i in 0..xs.len() { xs[i] = xs[i] * 0.5
  ${extra} }
print(xs)`;
    const { remarks } = compiled(source, { remarks: true });
    return remarks.filter(({ pass }) => pass === "explain-boxes").map(({ line, message }) => `${line}: ${message}`);
  };
  expect(remarksOn("1.0", "")).toEqual([]);
  expect(remarksOn("1.0", "slot.set(xs)")).toEqual([
    "3: keeps the elements of `xs` boxed in this loop: `set` on line 4 needs boxes",
  ]);
  expect(remarksOn("1", "")).toEqual([expect.stringContaining("both ints and numbers")]);
});
