import { expect, test } from "vitest";
import { prints } from "../language/programs.ts";
import { faults, output, PURE } from "../outcomes.ts";

prints(
  "a date keeps its offset, and its parts are those of the local clock",
  `
let d = DateTime.parse("2021-01-03T23:30:05.123456-03:30")
print(d) //= 2021-01-03T23:30:05.123456-03:30
print(d.day(), d.to_utc().day(), d.day_of_week(), d.week_of_year(), d.microsecond()) //= 3 4 6 53 123456
print(d.timezone(), d.offset(), d.to_timezone("Asia/Tokyo").timezone()) //= UTC-3:30 -03:30 UTC+9
print(d.year, d.weekday) //= 2021.0 6.0
print(d == d.to_utc(), d.is_same_day(d.to_utc()), Set().add(d).has(d.to_utc())) //= true false true
print(d.rfc2822()) //= Sun, 3 Jan 2021 23:30:05 -0330
print(d.format("%-d|%e|%j|%I%P|%y|%G-W%V|%U|%W|%.3f|%6f|%s|%A %B|100%%")) //= 3| 3|003|11pm|21|2020-W53|01|00|.123|123456|1609729205|Sunday January|100%
`,
);

test.each([
  ["2024-02-29", "2024-02-29T00:00:00+00:00"],
  ["2024-2-9 7:05", "2024-02-09T07:05:00+00:00"],
  ["2024-02-29 10:00:00 +0200", "2024-02-29T10:00:00+02:00"],
  ["2024/02/29 10:11:12", "2024-02-29T10:11:12+00:00"],
  ["03/04/2024", "2024-03-04T00:00:00+00:00"],
  ["23/04/2024", "2024-04-23T00:00:00+00:00"],
  ["03-04-2024", "2024-04-03T00:00:00+00:00"],
  ["Thu, 29 Feb 2024 08:00:00 -0500", "2024-02-29T08:00:00-05:00"],
  ["0050-01-01T00:00:00.5Z", "0050-01-01T00:00:00.500+00:00"],
])("%s is read", (text, shown) => {
  expect(output(`print(DateTime.parse("${text}"))`)).toEqual([shown]);
});

prints(
  "zones follow daylight saving, and a time that occurs twice is the earlier",
  `
for day in [30, 31] { print(DateTime.from_parts(2024, 3, day, 12).to_timezone("Europe/Paris").hour()) }
//= 13
//= 14
print(DateTime.parse("2024-11-03 01:30", "America/New_York")) //= 2024-11-03T01:30:00-04:00
`,
);

prints(
  "dates and durations add, subtract and sort",
  `
let start = @"2023-12-31T18:00:00Z"
print(start.add_months(2), start.add_months(-13)) //= 2024-02-29T18:00:00+00:00 2022-11-30T18:00:00+00:00
let span = (start + 1d + 90m) - start
print(span, -span, span * 2, span / 30m, 1.5s, span > 1d) //= 1d1h30m -1d1h30m 2d3h 51.0 1.5s true
print(start.diff(start + span).values()) //= [-1, -1, -30, 0, 0, -91800000]
print([start + 1h, start - 1w, start].sort().map(|d| d.format("%d %H"))) //= [24 18, 31 18, 31 19]
print(DateTime.from_epoch(-1), DateTime.from_epoch(-1).unix_timestamp()) //= 1969-12-31T23:59:59.999+00:00 -1
print(@today - @yesterday <= 1d, @today <= @now, DateTime.now() >= start) //= true true true
`,
);

prints(
  "a test for a type of the library takes only its values",
  `
type Span = Duration
type Either = Span | string
fn sort_of(x) { match x { d: DateTime => "date", e: Either => "span or text", n: int => "int", _ => "other" } }
print([@"2024-01-01", 2h, "a", 1, Mutex(1)].map(sort_of)) //= [date, span or text, span or text, int, other]
print(1 instanceof Mutex, Mutex(1) instanceof Mutex) //= false true
`,
);

test.each([
  ['DateTime.parse("2023-02-29")', "cannot parse '2023-02-29' as a date"],
  ['DateTime.parse("10:30")', "cannot parse '10:30' as a date"],
  ["DateTime.from_parts(2023, 4, 31)", "there is no day 31 in month 4 of 2023"],
  ["DateTime.from_parts(2023, 4, 3, 24)", "there is no time with hour 24"],
  ["DateTime.from_epoch(0).add_months(1e18)", "the date is out of range"],
  ['DateTime.from_epoch(0).to_timezone("Mars/Olympus")', "unknown time zone 'Mars/Olympus'"],
  ['DateTime.from_epoch(0).format("%Y %!")', "unknown directive `%!`"],
  ["DateTime.from_epoch(0).is_before(3)", "expected a DateTime, got int"],
  ["1h / 0", "division by zero"],
])("%s fails with its cause", (text, cause) => {
  expect(output(`print(${text})`)).toEqual([expect.stringContaining(cause)]);
});

test("only what reads the clock refutes a claim of purity", () => {
  const verdicts = (body) => faults(`${PURE}@pure fn f(d) { ${body} }`).map((fault) => fault.split(" ")[0]);
  expect(verdicts('DateTime.parse(d).to_timezone("UTC").add_days(1).format("%F")')).toEqual([]);
  for (const body of ["DateTime.now()", "@today", "DateTime.parse(d).to_local()"]) {
    expect(verdicts(body)).toEqual(["impure"]);
  }
});
