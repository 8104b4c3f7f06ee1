import { expect, test } from "vitest";
import { prints } from "../language/programs.ts";
import { faults, output } from "../outcomes.ts";

const r = String.raw;
const Q = "`";

prints(
  "CSV is read by its headings, and a column is read in one way",
  r`use std::core::csv
type Trade { day: DateTime, @alias("px") price: decimal, lots: int = 1, note: string? }
fn show(text, options = {}) { print(csv::decode(text, Trade, options).map(|ts| ts.map(|t| f"{t.day.format("%F %R")} {t.price} {t.lots} {t.note}"))) }
show("Trades, March\n\nDAY;Px;Note\n03.04.2025;1.250;\" a\"\n;;\n13.04.2025;7,50;'=1\n") //= Ok([2025-04-03 00:00 1250D 1  a, 2025-04-13 00:00 7.50D 1 =1])
show("day,px,lots\n3/4/2025,1,\n") //= Err(the CSV text, line 2: ${Q}day${Q} is 3/4/2025, which can be read in more than one way; give the option { dates: "mdy" } or { dates: "dmy" })
show("day,px,lots\n3/4/25 2:05 PM,1.250,\"1,200\"\n", { dates: "mdy" }) //= Ok([2025-03-04 14:05 1.250D 1200 None])
show("day\tpx\n2025-03-04\t1.250\n") //= Err(the CSV text, line 2: ${Q}price${Q} is 1.250, which can be read in more than one way; give the option { decimal: "." } or { decimal: "," })
show("day,px\n13/4/2025,1\n4/13/2025,1\n") //= Err(the CSV text, line 3: ${Q}day${Q} should be a date such as 2025-03-07 or 2025-03-07T21:45:09Z, written like 13/4/2025, but is "4/13/2025")
show("day,cost\n") //= Err(the CSV text has no column ${Q}px${Q}; its headings are ${Q}day${Q}, ${Q}cost${Q})
let sent = [Trade { day: @"2025-03-07T09:00:00+01:00", price: -0.10D, note: "@x, y " }]
print(csv::decode(csv::stringify_records(sent.toTable()), Trade) == Ok(sent), csv::stringify([["=A1"]], ",", true).trim()) //= true =A1`,
);

prints(
  "tables keep their columns and their ints",
  `let t = [{ k: 2, at: 1767000000111222333 }, { k: 1, at: 1767000000111222339, late: true }].toTable()
print(t.columns(), t.filter(|row| false).columns(), t.filter(|row| false).map(|row| { x: 1 }).sum("x")) //= [k, at, late] [k, at, late] 0.0
print(t.leftJoin([{ k: 9, fee: 1 }], |a| a.k, |b| b.k, |a, b| { ...a, ...b }).columns()) //= [k, at, late, fee]
print(t.at, t.max(|row| row.at), t.diff("at").at_diff, t.at.shift()) //= [1767000000111222333, 1767000000111222339] 1767000000111222339 [NaN, 6.0] [None, 1767000000111222333]
print(t.index_by("at").resample(10, { k: "last" }).rows()) //= [{ at: 1767000000111222330, k: 1 }]
print(t.minBy("k").late, t.shift("k", -1).k_lead_1, [NaN, 2.0, 3.0].maxBy(|x| x), [].minBy(|x| x)) //= true [1.0, NaN] 3.0 None
let days = [5, 6, 3].map(|d| { day: DateTime.from_parts(2025, 1, d), n: d }).toTable()
print(days.index_by("day").resample(7d, { n: "first" }).rows().map(|row| f"{row.day.format("%a %-d")}: {row.n}")) //= [Mon 30: 3, Mon 6: 6]
let xs = [{ a: 1, b: 1 }, { a: 2, b: 2 }, { a: 1, b: 3 }]
print(from x in xs order by x.a desc, x.b desc select x.b, (from x in xs.toTable() order by x.a, x.b desc select x.b).value) //= [2, 3, 1] [3, 1, 2]`,
);

prints(
  "formats pad, group and scale",
  `print(f"{0.1234:.1%}|{"ab":<4}|{7:>3}|{-5:04}|{1234567.891:,.2f}|{"é":*^5}|{0.015D:+.2%}|{[1]:5}|") //= 12.3%|ab  |  7|-005|1,234,567.89|**é**|+1.50%|[1]  |
print("{a:5}") //= {a:5}`,
);

prints(
  "a program's own shift and NaN come first",
  `fn shift(xs, n) { if n == 0 { xs } else { xs.skip(1).shift(n - 1) } }
let NaN = "mine"
print([1, 2, 3].shift(2), NaN) //= [3] mine`,
);

test("a page has axes and a legend, and users' text stays text", () => {
  const [page, picture] = output(`let odd = "<b>&'"
let chart = Content.chart("bar").title(odd).x_label(odd).y_label("gain").series(odd, [[odd, 20], ["z", -5]])
let all = Content.fragment([odd, chart, Content.table([odd], [[odd]])])
print(all.toHtml())
print(all.toSvg())`);
  for (const text of [page, picture]) {
    expect(text).not.toMatch(/<b>|NaN/);
    expect(text.split("&#60;b&#62;&#38;&#39;").length - 1).toBe(text === page ? 8 : 7);
    for (const label of ["gain", "-5", "20", "z"]) expect(text).toContain(`>${label}</text>`);
  }
});

test("--portable names what upstream lacks", () => {
  const text =
    'use std::core::yaml\ntype A { x: int }\nprint(yaml::parse("", A), [1].minBy(|x| x), f"{Infinity:>9}", DateTime.try_parse(""))';
  const places = faults(text, { portable: true }).map((fault) => /^portability at (.*?): upstream/.exec(fault)?.[1]);
  expect(places).toEqual(['yaml::parse("", A)', "minBy", "{Infinity:>9}", "Infinity", 'DateTime.try_parse("")']);
});
