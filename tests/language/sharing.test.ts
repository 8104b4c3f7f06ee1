/** Updates that happen in place must not show in any other holder. */
import { expect, test } from "vitest";
import { output } from "../outcomes.ts";
import { prints } from "./programs.ts";

const GROUPS = `
fn fresh(n: int) { let mut xs = []; xs.push(n); if n < 0 { print("negative") }; xs }
fn groups() { HashMap().set(0, fresh(0)).set(1, fresh(1)) }
`;

prints(
  "an array taken out of a map leaves copies of the map and of itself alone",
  `${GROUPS}
  let mut m = groups()
  let before = m
  m = m.set(0, m.get(0).push(5))
  print(before.get(0), m.get(0)) //= [0] [0, 5]
  let held = m.get(0)
  m = m.set(0, m.getOrDefault(0, []).push(6))
  print(held, m.get(0)) //= [0, 5] [0, 5, 6]`,
);

prints(
  "an array from a map that goes back under another key, or not at all, is a copy",
  `${GROUPS}
  let mut m = groups()
  m = m.set(1, m.get(0).push(5))
  print(m.get(0), m.get(1)) //= [0] [0, 5]
  let mut n = groups()
  let mut xs = n.get(0)
  xs.push(7)
  print(n.get(0)) //= [0]
  n = n.set(0, xs)
  print(n.get(0)) //= [0, 7]`,
);

prints(
  "a default that stands in for an entry is a copy",
  `${GROUPS}
  let empty = fresh(9)
  let mut m = groups()
  for k in 2..4 { m = m.set(k, m.getOrDefault(k, empty).push(k)) }
  print(empty, m.get(3)) //= [9] [9, 3]`,
);

prints(
  "a type's own get and set are not taken for a map's",
  `${GROUPS}
  type Log { rows: Array<int> }
  extend Log {
    method get(k) { self.rows }
    method set(k, v) { self }
  }
  fn touch(it) { it.set(0, it.get(0).push(1)) }
  print(touch(Log { rows: fresh(0) }).rows, touch(groups()).get(0)) //= [0] [0, 1]`,
);

prints(
  "a leading spread leaves its source alone",
  `${GROUPS}
  let xs = fresh(1)
  print([...xs, 2], [...xs, ...xs], xs, [...(0..2), 5]) //= [1, 2] [1, 1] [1] [0, 1, 5]`,
);

test("an overload or a `display` that updates its receiver leaves the caller's value alone", () => {
  const source = `type Log { lines: Array<int> }
    impl Add for Log { method add(n) -> Log { Log { lines: self.lines.push(n) } } }
    impl Display for Log { method display() -> string { f"{self.lines.push(0)}" } }
    var log = Log { lines: range(1) }
    for i in 1..3 { let old = log; log = log + i; print(old, log, log.lines) }`;
  expect(output(source)).toEqual(["[0, 0] [0, 1, 0] [0, 1]", "[0, 1, 0] [0, 1, 2, 0] [0, 1, 2]"]);
});
