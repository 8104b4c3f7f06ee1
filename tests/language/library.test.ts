import { describe, expect, test } from "vitest";
import { analyzed, faults, output } from "../outcomes.ts";
import { prints } from "./programs.ts";

const OLD_STYLE = `fn total(xs) { let sum = 0; for x in xs { sum = sum + x }; sum }
pub fn blank() { NaN }
pub fn broken() { no_such_function(1) }`;

const files = {
  "lib/stats/old.shape": OLD_STYLE,
  "lib/core/utils/rolling.shape": `pub fn rolling_sum(series, period) { "from the file" }
    pub fn only_here() { "from the file" }`,
  "lib/finance/annotations/warmup.shape": `annotation warmup(n) {
    after(args, result, ctx) { ctx.get("state").get("trim") ?? result }
    metadata() { { bars: n } }
  }`,
  "lib/finance/spread.shape": `pub @warmup(2) fn both(a, b) { a + b }
    pub fn inside(x) { x > 1 and x < 3 }`,
  "mine.shape": OLD_STYLE,
};
const options = { files, stdlib: "lib" };

describe("upstream's library", () => {
  test("is compiled leniently, and a user's file is not", () => {
    const program = "from std::stats::old use { total, blank, broken }\nprint(total([1, 2]), blank())\nbroken()";
    expect(output(program, options)).toEqual([
      "3 NaN",
      "failed: cannot find function `no_such_function` in this scope",
    ]);
    const codes = analyzed("from mine use { total }", options).diagnostics.map(({ code }) => code);
    expect(codes).toEqual(["immutable", "undefined-name", "private"]);
  });

  test("has its finance annotations without an import, and adds arrays there", () => {
    const program = `from std::finance::spread use { both, inside }
      print(both([1, 2], [10, 20]), both("a", "b"), [1] + [2])
      print(inside([1, 2, 3]), inside(2), inside(0))`;
    expect(output(program, options)).toEqual(["[11, 22] ab [1, 2]", "[false, true, false] true false"]);
    expect(analyzed(program, options).passes.facts.items.map(({ metadata }) => metadata)).toEqual([{ bars: 2 }]);
  });

  test("gives way to a built-in function, except in a call that only it can take", () => {
    const program = `use std::core::utils::rolling
      print(rolling::rolling_sum([1, 2], 1), rolling::rolling_mean([1, 3], 1), rolling.only_here())
      print(rolling::rolling_sum([1, 2], period: 1))`;
    expect(output(program, options)).toEqual(["[1.0, 2.0] [1.0, 3.0] from the file", "from the file"]);
  });

  test("is asked for once when it is missing, and the program runs until it needs it", () => {
    const program = 'from std::physics::orbit use { period }\nprint("before")\nperiod(1) + period(2)';
    const { diagnostics } = analyzed(program);
    expect(diagnostics).toMatchObject([{ severity: "warning", line: 3 }]);
    expect(diagnostics[0].notes.map(({ message }) => message).join()).toMatch(/git clone.*--stdlib.*SHAPE_STDLIB_PATH/);
    expect(output(program)).toEqual(["before", expect.stringContaining("std::physics::orbit::period")]);
    expect(analyzed(program, options).diagnostics).toMatchObject([{ severity: "error", code: "import" }]);
  });
});

prints(
  "a type's name tells parse what to build",
  `use std::core::json
  type Leg { @alias("q") qty: int, next: Option<Leg> }
  type Order { legs: Array<Leg>, note: Option<string> }
  let order = json::parse("{\\"legs\\": [{\\"q\\": 1, \\"next\\": {\\"q\\": 2}}]}", Order)?
  print(order.legs[0].next.qty, order.legs[0].type(), order.note) //= 2 Leg None
  print(json.parse("{\\"legs\\": 1}", Order).isErr()) //= true`,
);

prints(
  "a native function takes named and optional arguments, also as a value",
  `from std::core::json use { stringify }
  print(stringify(pretty: false, value: [1])) //= Ok([1])
  print([[1], [2]].map(stringify)) //= [Ok([1]), Ok([2])]
  let write = stringify
  print(write([1]), write([1], true).unwrap().split("\\n").len()) //= Ok([1]) 3`,
);

prints(
  "literals make the library's values",
  `print(@"2024-02-28" + 1d12h) //= 2024-02-29T12:00:00+00:00
  print(c"{1.5:fixed(2), fg(rgb(1, 2, 3))} left") //= 1.50 left
  type Fill { sym: string, px: number }
  let fills: Table<Fill> = ["ES", 50], ["CL", 7.5]
  print(fills.column("px").toArray()) //= [50.0, 7.5]
  let list: Table<Fill> = [Fill { sym: "a", px: 1 }, Fill { sym: "b", px: 2 }]
  print(list.type()) //= array
  let m: Mat<number> = [[1.0, 2.0], [3.0, 4.0]]
  print(m.det()) //= -2.0`,
);

test.each([
  [
    "type F { a: int, b: int }\nlet t: Table<F> = [1, 2], [3]",
    "arity at [3]: this row has 1 value, but `F` has 2 fields",
  ],
  ["from std::core::json use { prase }", "undefined-name at prase: module `std::core::json` has no function `prase`"],
  ['print(c"{1:blink}")', "syntax at blink: unknown style"],
  ['print(c"{1:align(up)}")', "syntax at align(up): `align` takes one of left, center, right"],
  ["print([1].map(x => x + 1))", "syntax at x =>: a closure is not written with `=>`"],
  ["let add = (a, b) => {\n  a + b\n}", "syntax at (a, b) =>: a closure is not written with `=>`"],
])("%j is one diagnostic", (text, fault) => {
  expect(faults(text)).toEqual([fault]);
});
