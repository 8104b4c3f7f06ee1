import { Char, Decimal, Float } from "@shapec/ir";
import { compareForSorting, Series } from "@shapec/runtime/code";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CompiledHost } from "../../packages/backend-js/src/support/host.ts";
import { DateTime } from "../../packages/stdlib/src/dates/date-time.ts";
import { Duration } from "../../packages/stdlib/src/dates/duration.ts";
import { prints } from "../language/programs.ts";
import { output } from "../outcomes.ts";

test("the order of sorting is total, over values of every kind and in both directions", () => {
  const host = new CompiledHost([]);
  const floats = [Number.NaN, -Infinity, -0, 1, 2.5].map((x) => new Float(x));
  const scalars = [null, true, false, 0, 3, 2n ** 60n, "a", "z", new Char("m"), new Decimal(15n, 1), ...floats];
  const natives = [new DateTime(0, 0, 0), new DateTime(5, 0, 0), new Duration(3)];
  const values = [...scalars, ...natives, [], [1, null], [1, 2], [floats[0]], new Series(Float64Array.of(1, 1))];
  for (const sign of [1, -1]) {
    const order = values.map((a) => values.map((b) => Math.sign(compareForSorting(host, a, b, sign)) + 0));
    // A total order is one that the number of smaller values reproduces.
    const ranks = order.map((row) => row.filter((each) => each > 0).length);
    expect(order).toEqual(ranks.map((a) => ranks.map((b) => Math.sign(a - b))));
    expect([ranks[values.indexOf(floats[0])], ranks[0]]).toEqual([values.length - 2, values.length - 1]);
  }
});

test("every sort puts NaN and None last, and every rank and extreme leaves them out", () => {
  const cell = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom("sqrt(-1.0)", "None"));
  const lists = fc.sample(fc.array(cell, { minLength: 3, maxLength: 9 }), { seed: 7, numRuns: 12 });
  const program = `type Row { x: number }
fn check(xs) {
  let queue = xs.reduce(|q, x| q.push(x), PriorityQueue())
  let one: Table<Row> = [0.0]
  let table = one.innerJoin(xs, |a| 0, |b| 0, |a, b| { x: b })
  for sorted in [xs.sort(), xs.orderBy(|x| x), xs.sortBy(|x| [0, x]), queue.toSortedArray(), table.orderBy("x").rows().map(|r| r.x)] { print(sorted) }
  for sorted in [xs.orderBy(|x| x, "desc"), xs.orderBy(|x| [x], "desc"), table.orderBy("x", "desc").rows().map(|r| r.x)] { print(sorted) }
  print(xs.min(), min(xs), table.min("x"), table.x.min(), percentile(xs, 0))
  print(xs.max(), max(xs), table.max("x"), table.x.max(), percentile(xs, 100))
  print(median(xs), median(table.x))
}
${lists.map((list) => `check([${[...list, 0].map((x) => (typeof x === "number" ? `${x}.0` : x))}])`).join("\n")}`;
  const expected = lists.flatMap((list) => {
    const numbers = [...list, 0].filter((x) => typeof x === "number").sort((a, b) => a - b);
    const shown = numbers.map((x) => x.toFixed(1));
    const missing = list.flatMap((x) => (typeof x === "number" ? [] : x === "None" ? x : "NaN")).sort();
    const middle = (numbers[numbers.length >> 1] + numbers[(numbers.length - 1) >> 1]) / 2;
    const times = (count, text) => Array(count).fill(text);
    return [
      ...times(5, `[${[...shown, ...missing].join(", ")}]`),
      ...times(3, `[${[...shown.toReversed(), ...missing].join(", ")}]`),
      ...[times(5, shown[0]), times(5, shown.at(-1)), times(2, middle.toFixed(1))].map((line) => line.join(" ")),
    ];
  });
  expect(output(program)).toEqual(expected);
});

prints(
  "extremes and sorts at their edges",
  `let nan = sqrt(-1.0)
var xs = [nan]
xs.push(nan)
print(xs.min(), xs.max(), median(xs)) //= NaN NaN NaN
var ys = [3.0, nan, 1.0]
ys[4] = 2.0
print(ys.sort()) //= [1.0, 2.0, 3.0, NaN, None]
let ids = [9007199254740995, 7, 9007199254740993]
print(ids.max(), ids.filter(|x| x > 7).min()) //= 9007199254740995 9007199254740993
type Lot { size: int }
impl Ord for Lot { method cmp(other: Lot) -> int { self.size - other.size } }
print([None, Lot { size: 2 }, None, Lot { size: 1 }].sort()) //= [{ size: 1 }, { size: 2 }, None, None]`,
);
