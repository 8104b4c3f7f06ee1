import { expect, test } from "vitest";
import { analyzed, excerpt } from "../outcomes.ts";

const TYPES = `type Parcel { grams: int, note: Option<string>, next: Option<Parcel> }
type Crate<T> { content: T }
enum Route { Air(number), Sea { days: int } }
trait Priced { price(): number }
fn weigh(code: string) -> Option<int> { if code == "" { None } else { Some(1) } }
fn post(p: Parcel) -> Result<int> { print(p); Ok(1) }
`;

function warnings(source) {
  const text = `${TYPES}${source}\nNone`;
  const { diagnostics } = analyzed(text, { findMistakes: true });
  for (const { notes } of diagnostics) expect(notes.some(({ kind }) => kind === "help")).toBe(true);
  return diagnostics.map((each) => `${each.code} ${excerpt(text, each)}`);
}

test.each([
  ["fn f(c: Crate<Parcel>) { c.content.kilos }", "unknown-field kilos"],
  ["fn f(s: string) { let c = Crate { content: s }; c.content * 2 }", "type-mismatch c.content * 2"],
  ["fn f(r: Route) { match r { Route::Sea { days } => days.trim(), _ => 0 } }", "unknown-method trim"],
  ["fn f(ps: Array<Parcel>) { ps.iter().zip_with(ps) }", "unknown-method zip_with"],
  ["fn f(ps: Array<Parcel>) { ps.zip(ps).map(|[a, b]| b.gram) }", "unknown-field gram"],
  ["fn head(xs) { xs[0] }\nfn f(ps: Array<Parcel>) { head(ps).gram }", "unknown-field gram"],
  ["fn heavy(p) { p.gram > 5 }\nfn f(ps: Array<Parcel>) { print(heavy(ps[0])) }", "unknown-field gram"],
  ['fn f() { weigh("a") + 1 }', 'maybe-none weigh("a")'],
  ["fn f(p: Parcel) { if p.note == None { p.note.len() } else { 0 } }", "maybe-none p.note"],
  ['fn f(p: Parcel) { let w = weigh("a"); if w == None { print(0) }; w * 2 }', "maybe-none w"],
  ['fn f() { let mut w = weigh("a"); if w == None { return 0 }; w = weigh("b"); w + 1 }', "maybe-none w"],
  ["fn f(p: Parcel) { post(p); 0 }", "unused-result post(p)"],
  ["fn f(p: Parcel) { post(p) + 1 }", "type-mismatch post(p) + 1"],
  ["fn f(p: Parcel) -> number { let share = p.grams / 1000; share }", "int-division p.grams / 1000"],
  [
    "fn f(p: Parcel) -> int { for i in 0..3 { if i > p.grams { return i } } }",
    "missing-return for i in 0..3 { if i > p.grams { return i } }",
  ],
  ["fn f(p: Parcel, n: int) { let least = if n < p.grams { n } else { p }; least * 2 }", "type-mismatch least * 2"],
  ["fn f() { let mut rows = []; rows.push({ id: 1 }); rows[0].key }", "unknown-field key"],
  ["fn f(n: int) { n + sum }", "type-mismatch n + sum"],
  ["fn f(p: Parcel) { post(p).len() }", "type-mismatch post(p)"],
  ["impl Priced for Parcel { }", "missing-method Priced"],
  ["fn bill(x: dyn Priced) { x.price() }\nfn f(p: Parcel) { bill(p) }", "type-mismatch p"],
  ["fn f<T: Priced>(x: T) { x.price().trim() }", "unknown-method trim"],
  ['fn f() { let mut n = 0; n = "none"; n }', 'type-mismatch "none"'],
  ["fn f(ps: Array<Parcel>) { for i in 0..ps { print(i) } }", "type-mismatch ps"],
  ["fn f(ps: Array<Parcel>) { ps.map(weigh) }", "type-mismatch weigh"],
  ["fn f(a: u32) -> u32 { let mut h: u32 = a; h = h * 31; h }", "unwrapped-product h * 31"],
])("%s", (source, expected) => {
  expect(warnings(source)).toEqual([expected]);
});

test.each([
  'fn f(p: Parcel) { if p.note != None && p.note.len() > 0 { p.note.trim() } else { p.note ?? "" } }',
  "fn f(p: Parcel) { let mut at: Option<Parcel> = p; let mut n = 0; while at != None { n += at.grams; at = at.next }; n }",
  'fn f() { let mut w = weigh("a"); if w == None { w = 0 }; w + 1 }',
  'fn f() { for c in ["a"] { let w = weigh(c); if w.isNone() { continue }; print(w + 1) } }',
  'fn f() { match weigh("a") { None => 0, w => w + 1 } }',
  'fn f() { ["a"].map(weigh).filter(|w| w != None).map(|w| w + 1) }',
  "fn f(ps: Array<Parcel>) { let noted = ps.filter(|p| p.note != None); noted.map(|p| p.note.len()) }",
  "fn f(ps: Array<Parcel>) { let mut best = None; for p in ps { if best == None || p.grams > best.grams { best = p } }; best.grams }",
  "fn show(x) { if is_string(x) { x.trim() } else { x + 1 } }\nprint(show(1))",
  'fn level(options) { options.level ?? 0 }\nprint(level({ name: "a" }))',
  "fn f(xs: Array<number>) -> number { let mut total = 0; for x in xs { total += x }; total / xs.len() }",
  "fn at(i: int) { i }\nfn f(xs: Array<int>, x: number) { [at(floor(x)), at(xs.indexOf(1)), xs[min(xs.len() / 2, 3)]] }",
  'fn f() { let row = ["a", 1]; row[1] + 1 }',
  "fn f() { let mut rows = [{ id: 1 }]; rows[0].key = 2; rows[0].key + 1 }",
  "fn mark(o) { o.seen = 1 }\nfn f() { let mut o = { id: 1 }; mark(o); o.seen + 1 }",
  'fn f(ok: bool) { let r = if ok { 1 } else { "failed" }; if r != "failed" { r * 2 } else { 0 } }',
  "fn f(n: int) -> int { loop { if n > 0 { return n } } }",
  "fn even(n) { if n == 0 { true } else { odd(n - 1) } }\nfn odd(n) { if n == 0 { false } else { even(n - 1) } }\nprint(even(4) && true)",
  "fn nest(x, n) { if n == 0 { x } else { nest([x, x], n - 1) } }\nprint(nest(1, 3))",
])("no warning: %s", (source) => {
  expect(warnings(source)).toEqual([]);
});
