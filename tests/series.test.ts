import { expect, test } from "vitest";
import { prints } from "./language/programs.ts";
import { output } from "./outcomes.ts";

prints(
  "operators on arrays work element by element, whatever their declared types",
  `fn scale(xs, by: number) { xs * by }
   fn same(x) { x }
   let a = [1.0, 4.0, 9.0]
   print(a - [0.5, 2.0, 3.0])            //= [0.5, 2.0, 6.0]
   print(36 / a)                         //= [36.0, 9.0, 4.0]
   print([1, 2] * 3 + 1)                 //= [4, 7]
   print([1, 2] / 2)                     //= [0.5, 1.0]
   print(scale([1, 2], 3))               //= [3.0, 6.0]
   print(scale(same(2), 3))              //= 6.0
   print([1.0, -1.0, 0.0] / 0.0)         //= [Infinity, -Infinity, NaN]
   print(a > 2.0)                        //= [false, true, true]
   print((4 >= a).sum())                 //= 2
   print(abs(-a))                        //= [1.0, 4.0, 9.0]
   print(max(a, 5))                      //= [5.0, 5.0, 9.0]
   print([140737488355327] * 2)          //= [281474976710654.0]
   print(a + a)                          //= [1.0, 4.0, 9.0, 1.0, 4.0, 9.0]
   print(a * 1 + a)                      //= [2.0, 8.0, 18.0]
   print(a * [1.0])                      //= failed: the arrays differ in length: 3 and 1`,
);

prints(
  "a series reads like an array",
  `extend Array { method second() { self[1] } }
   let s = [1.0, 2.0, 3.0] * 2.0
   print([s[0], s[-1], s[3], s.length, s.len(), s.last(), s.second()])   //= [2.0, 6.0, None, 3, 3, 6.0, 4.0]
   print([s == [2, 4, 6], [2, 4, 6] == s, is_array(s), s.type()])        //= [true, true, true, array]
   print(s.map(|x, i| x * i).filter(|x| x > 0))                          //= [4.0, 12.0]
   print([0, ...s].concat(s[1..]))                                       //= [0, 2.0, 4.0, 6.0, 4.0, 6.0]
   print(s.skip(1) + s.take(2))                                          //= [6.0, 10.0]
   print(match s { [a, b] => 0, [a, b, c] => a + c, _ => 1 })            //= 8.0
   print(HashMap().set(s, "found").get([2, 4, 6]))                       //= found
   print([mean(s), s.max(), s.variance() == variance(s)])                //= [4.0, 6.0, true]
   let mut total = 0.0
   for x in s { total = total + x }
   print(total)                                                          //= 12.0
   let mut copy = s
   copy[0] = "first"
   copy.push(8)
   print([copy, s])                                                      //= [[first, 4.0, 6.0, 8], [2.0, 4.0, 6.0]]`,
);

prints(
  "shifts, differences and selections",
  `from std::core::utils::vector use { select }
   from std::core::utils::rolling use { rolling_mean, linear_recurrence }
   let xs = [2.0, 0.0, 3.0, 6.0]
   print(__intrinsic_shift(xs, 1))        //= [NaN, 2.0, 0.0, 3.0]
   print(__intrinsic_shift(xs, -3))       //= [6.0, NaN, NaN, NaN]
   print(__intrinsic_diff(xs, 2))         //= [NaN, NaN, 1.0, 6.0]
   print(__intrinsic_pct_change(xs))      //= [NaN, -1.0, NaN, 1.0]
   print(xs.pct_change())                 //= [-1.0, NaN, 1.0]
   print(linear_recurrence(xs, 0.5, 4))   //= [4.0, 2.0, 4.0, 8.0]
   print(select(xs > 2, xs, -1))          //= [-1.0, -1.0, 3.0, 6.0]
   print(rolling_mean(xs, 0))             //= failed: the period must be at least 1, but is 0`,
);

prints(
  "simulate folds a state over rows, and collects results",
  `let run = [3, 8, 5].simulate(|x, best, i| if x > best { { state: x, result: i, event_type: "high" } } else { best },
                                { initial_state: 0, collect_event_log: true })
   print([run.final_state, run.results, run.elements_processed])   //= [8, [0, 1], 3]
   print(run.event_log[1])                                         //= { idx: 1, event_type: high, result: 1 }
   let start = { initial_state: [] }
   print(simulate_correlated({ a: [1, 2], b: [10, 20] }, |row, seen| seen.push(row.a + row.b), start).final_state) //= [11, 22]
   print(start)                                                    //= { initial_state: [] }`,
);

prints(
  "matrices",
  `let m: Mat<number> = [[0.0, 2.0], [4.0, 6.0]]
   print([m.det(), m.trace(), m.rows, m[1][0]])    //= [-8.0, 6.0, 2, 4.0]
   print(m.inverse().flatten())                    //= [-0.75, 0.25, 0.5, 0.0]
   print(m * m.inverse() == mat(2, 2, 1, 0, 0, 1)) //= true
   print((2.0 * m - m).transpose().row(0))         //= [0.0, 4.0]
   print(m * [1, 1] + [1, 1])                      //= [3.0, 11.0]
   print((mat(1, 2, [1, 2]) * m).colSum())         //= [8.0, 14.0]
   print(mat(3, 3, range(1, 10)).inverse())        //= failed: the matrix is singular, so it has no inverse`,
);

const FILLS = `type Fill { day: int, sym: string, px: number }
  let t: Table<Fill> = [1, "b", 4.0], [2, "a", 2.5], [5, "b", 6.0]\n`;

prints(
  "queries on tables",
  `${FILLS}
   print([t.day, t["px"] * 2, t.column("sym")])                        //= [[1, 2, 5], [8.0, 5.0, 12.0], [b, a, b]]
   print(t.filter("px", ">=", 4).orderBy(|r| r.px, "desc").day)        //= [5, 1]
   print(t.group_by("sym").map(|g| [g.key, g["group"].sum("px")]))     //= [[a, 2.5], [b, 10.0]]
   print(t.aggregate({ n: "count", top: ["max", "day"] }).rows())      //= [{ n: 3, top: 5 }]
   print(t.index_by("day").resample(4, { px: "mean" }).rows())         //= [{ day: 0.0, px: 3.25 }, { day: 4.0, px: 6.0 }]
   print(t.diff("px").select("px_diff").rows()[2])                     //= { px_diff: 3.5 }
   print(t.leftJoin([{ s: "a", k: 7 }], |r| r.sym, |o| o.s, |r, o| o.k).value)   //= [NaN, 7.0, NaN]
   print(t.toMat().row(1))                                             //= [2.0, 2.5]
   let mut row = t.rows()[0]
   row.px = 0.0
   print((from r in t where r.day < 2 select { px: r.px }).rows())     //= [{ px: 4.0 }]
   print(t.sum("price"))         //= failed: the table has no column \`price\`; its columns are [day, sym, px]`,
);

test("a table is drawn in a box, or as its format says", () => {
  const [boxed, plain] = output(`${FILLS}print(t.select("sym", "px").head(2))
    print(f"{t:table(max_rows=1, precision=1, border=off)}")`);
  expect(boxed).toBe("╭─────┬─────╮\n│ sym │ px  │\n├─────┼─────┤\n│ b   │ 4   │\n│ a   │ 2.5 │\n╰─────┴─────╯\n");
  expect(plain.split("\n").map((line) => line.trim())).toEqual(["day  sym   px", "1  b    4.0", "... 2 more rows"]);
});

prints(
  "fused loops and reused memory leave every series that is still needed as it was",
  `from std::core::utils::rolling use { rolling_sum, linear_recurrence }
   fn bands(xs, ys, k) {
     let a = rolling_sum(xs, 1)
     let b = rolling_sum(ys, 1)
     let margin = k * b
     let upper = a + margin
     let width = (upper - (a - margin)) / a
     return [a, upper, width, linear_recurrence(a * 2.0, 1.0), abs(0.0 - b) * b]
   }
   print(bands([1, 2], [3, 4], 2))   //= [[1.0, 2.0], [7.0, 10.0], [12.0, 8.0], [2.0, 6.0], [9.0, 16.0]]
   let mut s = rolling_sum([1, 2], 1)
   let kept = s
   for i in 0..2 { s = (s + kept) * 2.0 - i }
   print([s, kept])                  //= [[9.0, 19.0], [1.0, 2.0]]
   fn around(xs, ys) {
     let gap = rolling_sum(ys, 1)
     let mid = rolling_sum(xs, 1)
     let margin = 2.0 * gap
     return [mid + margin, mid - margin, mid * gap]
   }
   for k in 1..2 { print(around([k, 2], [3, 4])) }   //= [[7.0, 10.0], [-5.0, -6.0], [3.0, 8.0]]
   print(bands([1, 2], [3], 2))      //= failed: the arrays differ in length: 2 and 1`,
);

prints(
  "a read past the end names the index and the length, if None would fail next",
  `let xs = [1, 2, 3]
   print(xs[3] ?? "none")   //= none
   let mut total = 0
   for i in 0..=xs.length {
     let x = xs[i]
     total += x * 2
   }
   //= failed: index 3 is out of bounds for an array of length 3`,
);

test("what comes between the read and its failure still happens", () => {
  const lines = output('fn f(xs) { let x = xs[2]\n print("read")\n x + 1 }\nf([1])');
  expect(lines).toEqual(["read", "failed: cannot apply `+` to None and int"]);
});
