/** Loops over values whose kinds nothing proves, which fit what their uses suggest or do not; tables; pairs and iterators. */
import type { Choices } from "./choices.ts";
import type { Scope } from "./scope.ts";

export function unprovenCode({ choose }: Pick<Scope, "choose">): string[] {
  return choose.of([guarded, guarded, guarded, table, chained, coldUse])(choose);
}

const SCALARS = ["0.5", "2.0", "3", "2", "None", '"a"', "true", "[1.5]"];
const LISTS = ["[0.5, 1.5, -2.25]", "[1.5, 2, 3]", "[1, 2, 3]", "[]", '[1.5, "a"]', "[0.5, None]", '"ab"', "2.5"];
const GRIDS = ["[[0.5, 1.5], [2.5, 3.5]]", "[[1, 2], [3, 4]]", "[[0.5], 1.5]", "[[0.5, 1], []]"];

/** Mostly one of the first few, which pass the tests. */
function mostlyFit(choose: Choices, values: readonly string[]): string {
  return choose.of(choose.chance(75) ? values.slice(0, 3) : values);
}

/** The optimizer does not know this value, though the back end knows its kinds. */
function unfolded(value: string): string {
  return `([${value}][opaque(0)])`;
}

function guarded(choose: Choices): string[] {
  const fields = { k: mostlyFit(choose, SCALARS), n: choose.of(["3", "3", "2.0", "2.5", "None"]) };
  const all = Object.entries({ ...fields, xs: mostlyFit(choose, LISTS), grid: mostlyFit(choose, GRIDS) });
  const json = `{${all.map(([key, value]) => `"${key}": ${value.replace("None", "null")}`).join(", ")}}`;
  const [source, read] = choose.of([
    [`json::parse(${unfolded(JSON.stringify(json))}).unwrap()`, (key: string) => `fed.get("${key}")`],
    [`Mutex({ ${all.map((each) => each.join(": ")).join(", ")} }).lock()`, (key: string) => `fed.${key}`],
  ] as const);
  const types = choose.chance(50) ? [": number", ": int", ": Array<number>"] : ["", "", ""];
  const step = (): string =>
    choose.of([
      "acc = k * acc + 0.25",
      "acc += k * i",
      "acc = acc + xs[i] * xs[0]",
      "xs[i] = xs[i] * 0.5 + k",
      "xs = xs.push(acc * 0.5)",
      "for x in xs { acc += x * k }",
      "if xs[i] > k { acc = xs[i] }",
      "grid[i % 2][0] = grid[1][0] * 0.5 + acc",
      "for row in grid { for x in row { acc -= sqrt(x * x) } }",
      "acc = (acc + n % 2) / 2.0",
      "print(k, xs[0])",
      "if i == 1 { return [xs, k] }",
      "if acc > 2.0 { break }",
    ]);
  const loop = (): string => `for i in 0..n { ${choose.list("step", 1, 3, step).join("; ")} }`;
  const call = `worked(${["k", "n", "xs", "grid"].map(read).join(", ")})`;
  return [
    "use std::core::json",
    `${choose.chance(50) ? "@outlined " : ""}fn worked(k${types[0]}, n${types[1]}, given${types[2]}, rows) {
  var xs = given; var grid = rows; var acc = ${choose.of(["0.0", "k", "0"])};
  ${choose.list("loop", 1, 2, loop).join(";\n  ")};
  [acc, xs, given, grid, rows]
}`,
    `let fed = ${source};`,
    choose.chance(50) ? `print(${call});` : `for again in 0..opaque(2) { print(${call}); }`,
    "print(fed);",
  ];
}

/** Large enough to be a typed array. */
function table(choose: Choices): string[] {
  const values = choose.of([
    ["false", "true", "(opaque(1) == 1)"],
    ["0", "7", "(-2147483648)"],
    ["1", "2", "2147483648"],
  ]);
  const at = (): string => choose.of(["0", "3", "(-1)", "19999", "20000", "20002", "1.5", "opaque(3)", "(-30000)"]);
  const step = (): string =>
    choose.of([
      `marks[${at()}] = ${choose.of([...values, "None"])}`,
      `marks[${at()}] = marks[${at()}]`,
      `print(marks[${at()}])`,
      `print(marks[${at()}] == ${values[1]}, marks.len())`,
      `marks = marks.push(${values[1]})`,
      `marks = marked(marks, ${at()})`,
      "before = marks",
      `print(marked(marks, 3)[3], before[3])`,
      `for mark in marks { if mark == ${values[1]} { print(mark); break } }`,
    ]);
  return [
    `@outlined fn marked(table, at) { var own = table; own[at] = ${values[2]}; own }`,
    `fn tabled(size) {
  var marks = ${choose.of([`Array.filled(size, ${values[0]})`, `[${values[1]} for i in 0..size]`])}; var before = marks;
  ${choose.list("step", 2, 6, step).join(";\n  ")};
  [marks[3], before[3], marks[-1], marks.len()].map(|x| x)
}`,
    "print(tabled(opaque(20000)));",
  ];
}

function chained(choose: Choices): string[] {
  const source = (): string => choose.of([...LISTS, "(1..4)", "[1.5, 2.5] * 2.0", "[4, 5].iter()", "[[1], [2]]"]);
  const hidden = (value: string): string => (choose.chance(25) ? `Mutex(${value}).lock()` : unfolded(value));
  const stage = (): string =>
    choose.of([
      ".map(|x| { print(x); x })",
      ".map(|x| x * 2)",
      ".filter(|x| x != 2)",
      ".take(n)",
      ".skip(n)",
      ".take(2)",
      ".enumerate()",
    ]);
  const chain = `a.iter()${choose.list("stage", 0, 3, stage).join("")}`;
  const use = choose.of([
    `for x in ${chain} { print(x) }`,
    `print(${chain}.${choose.of(["collect()", "count()", "any(|x| x == 2)", "all(|x| x)", "find(|x| x == 3)", "reduce(|s, x| s + x, 0)"])})`,
    "for [x, y] in a.zip(b) { a[0] = y; print(x + y) }",
    "for pair in a.zip(b) { print(pair) }; print(a.zip(b).map(|p| p[0]))",
    "for { index, value } in a.enumerate() { a[1] = index; print(value) }",
    "for entry in a.enumerate() { print(entry) }",
    "for [i, x] in a.iter().enumerate() { print(i, x) }",
  ]);
  return [
    `@outlined fn paired(given, b, n) { var a = given; ${use}; a }`,
    `print(paired(${hidden(source())}, ${hidden(source())}, ${hidden(choose.of(["1", "2", "0", "(-1)", "1.5", "None"]))}));`,
  ];
}

/** A built-in that needs boxes, beside a loop that does not. */
function coldUse(choose: Choices): string[] {
  const [make, part] = choose.of([
    ["i * 0.5", ""],
    ["[i * 0.5, 1.0]", "[0]"],
    ["{ x: i * 0.5, tags: [i] }", ".x"],
  ]);
  const use = choose.of([
    "cool.unique()",
    "cool.union(cool)",
    "cool.except([cool[0]])",
    "cool.iter().skip(1).collect()",
    "Mutex(cool).lock()",
    "[cool[1], cool[0]].filter(|x| cool.includes(x) && cool == cool.slice(0))",
    "[cool[cool.indexOf(Mutex(cool[1]).lock())]]",
  ]);
  return [
    `var cool = [${make} for i in 0..opaque(3)];`,
    `var warm = ${use};`,
    `for i in 0..opaque(2) { cool[i]${part} = cool[i + 1]${part} * 2.0; warm[0]${part} = warm[0]${part} + 1.0; }`,
    part === ".x" ? "warm[0].tags = warm[0].tags.push(9);" : "",
    "print(cool, warm);",
  ];
}
