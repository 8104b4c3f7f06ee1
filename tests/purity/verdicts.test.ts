import { expect, test } from "vitest";
import { analyzed, output, PURE } from "../outcomes.ts";

/** Each name starts with the first letter of its verdict. */
const PROGRAM = `trait Shape { area(): number }
type Circle { r: number }
type Logger { n: int }
type Config { rates: HashMap<string, number>, log: Logger, scale: (number) => number }
enum Tree { Leaf(int), Node(Tree, Tree), Many(Array<Tree>) }
impl Shape for Circle { method area() { self.r * self.r } }
extend Logger { method area() { print("a"); 0.0 }
  method get(k) { print("g"); 0 }
  method len() { print("l"); 0 }
  method sum() { print("s"); 0 } 
  method add(o) { print("+"); o } }
impl Display for Logger { method display() { print("d"); "x" } }
extend string { method shout() { print(self) } }
extend Array { method second() { self[1] } }
let lock = Mutex(0)
let late = Lazy(|| { print("late"); 1 })
fn compose(f, g) { |x| g(f(x)) }
let pipeline = compose(|x| x + 1, |x| x * 2)
let noisy = compose(|x| x + 1, |x| { print(x); x })
const STEPS = [|x| x + 1, |x| { print(x); x }]
@pure fn v_total(shapes) { shapes.map(|s| s.area()).sum() }
@pure fn v_total2(shapes: Array<Shape>) { var t = 0.0; for s in shapes { t += s.area() }; t }
@pure fn v_generic<T: Shape>(s: T) { s.area() }
@pure fn v_rate(c: Config, k: string) { c.rates.get(k) ?? 0.0 }
@pure fn r_log(c: Config) { c.log.get(1) }
@pure fn u_scale(c: Config) { c.scale(1.0) }
@pure fn v_size(t: Tree) -> int { match t { Tree::Leaf(n) => n, Tree::Node(a, b) => v_size(a) + v_size(b), Tree::Many(ts) => ts.map(v_size).sum() + ts.len() } }
@pure fn v_pipe(x) { pipeline(x) }
@pure fn r_pipe(x) { noisy(x) }
@pure fn v_step(x) { STEPS[0](x) }
@pure fn r_step(x, i) { STEPS[i](x) }
@pure fn r_lock() { lock.lock() }
@pure fn r_param(m: Mutex<int>) { m.set(1) }
@pure fn r_passed(m) { m.set(2) }
@pure fn r_late() { late.get() }
@pure fn v_get(m) { m.get("a") }
@pure fn v_text(a, b) { f"{a + b}" }
@pure fn r_text(a) { f"{a}" }
@pure fn r_shout(s: string) { s.shout() }
@pure fn v_second(xs: Array<int>) { xs.second() }
@pure fn r_now() { DateTime.now() }
@pure fn v_date(s: string) { DateTime.parse(s).year() }
@pure fn v_count(words: Array<string>) { words.reduce(|m, w| m.set(w, (m.get(w) ?? 0) + 1), HashMap()).entries().map(|e| f"{e[0]}={e[1]}").join(",") }
@pure fn v_loggers(ls: Array<Logger>) { ls.filter(|l| l.n > 0).map(|l| l.n).sum() + ls.len() + ls.length }
@pure fn v_opt(o: Option<int>, r: Result<Array<int>>) { (o ?? 0) + r?.len() }
@pure fn u_cb(x, cb) { if cb != None { cb(x) } }
@pure fn v_cb(x) { u_cb(x, |v| v) }
@pure fn v_series(xs) { (xs * 2.0 + xs).sum() }
@pure fn r_row(row) { row[0] = 1; row }
@pure fn v_words(s: string) { s.split(" ").map(|w| w.len()).sum() }
@pure fn v_loop(xs: Array<Array<int>>) { let mut best = []; for row in xs { if row.len() > best.len() { best = row } }; best.sum() }
@pure fn v_obj(p: { xs: Array<int> }) { let q = { ...p, k: 1 }; q.xs.len() }
@pure fn v_tuple(p: [Logger, Array<int>]) { let [a, b] = p; b.len() }
@pure fn v_for(m: HashMap<string, Array<int>>) { var n = 0; for [k, v] in m { n += v.len() }; n }
print(v_total([Circle { r: 1.0 }]), r_passed(lock), v_get(HashMap()), v_text(1, 2), r_text(Logger { n: 1 }), u_cb(1, None))
@pure fn v_maker(xs) { xs.map(compose(|x| x, |x| x + 1)) }
@pure fn v_choice(xs, up) { xs.sort(if up { |a, b| a - b } else { |a, b| b - a }) }
@pure fn v_copy(rows) { rows.map(r_row) }
fn describe(x) { print(x) }
fn widget() { { describe: || 1 } }
@pure fn v_field() { widget().describe() }
@pure fn r_free() { [1].describe() }
@pure fn u_field(w) { w.describe2() }
fn by_default(x, f = |v| print(v)) { f(x) }
@pure fn v_override() { by_default(1, |v| v) }
@pure fn r_default() { by_default(1) }
fn counter() { var n = 0; || { n = n + 1; n } }
let next = counter()
@pure fn v_counter() { counter()() }
@pure fn r_counter() { next() }
@pure fn r_table() { let t: Table<Logger> = [1], [2]; for row in t { row.get(0) } }
@pure fn r_enumerate() { let f = [|x| print(x)].enumerate()[0].value; f(1) }
type Ranked { n: int }
impl Ord for Ranked { method cmp(o) { print("cmp"); 0 } }
@pure fn v_order(a: int, b) { a < b }
@pure fn r_order(a: Ranked, b) { a < b }
@pure fn u_unseen(s) { s.area() }
u_field({ describe2: || 1 })
`;

const { passes, diagnostics } = analyzed(PURE + PROGRAM);
const claims = [...PROGRAM.matchAll(/@pure fn (\w+)/g)].map(([, name]) => name);

test.each(claims)("%s", (name) => {
  expect(passes.facts.purity.get(name).verdict[0]).toBe(name[0]);
});

test.each([
  ["r_log", "it prints, through `Logger.get`", "let the caller print it"],
  ["r_row", "it writes to `row`, which is not its own", "declared type and no `&` is a copy"],
  ["u_cb", "calls `cb`, a function that it was given; it is pure whenever that function is", "on its callers"],
  ["u_unseen", "calls `area` on `s`, whose type is not known", "declare the type"],
])("the refusal of %s names its cause and what would mend it", (name, cause, advice) => {
  const { message, notes } = diagnostics.find((each) => each.message.startsWith(`\`${name}\``));
  expect(message).toContain(cause);
  expect(notes.find(({ kind }) => kind === "help").message).toContain(advice);
});

test("a built-in's result has only the methods of its declared type", () => {
  const source = `use std::core::csv
    use std::core::json
    extend string { method year() { print(1) }\n method count() { print(1) } }
    extend Set { method get(k) { print(1) } }
    extend HashMap { method len() { print(1) } }
    extend Duration { method show() { print(1) } }
    type Fill { size: int }
    extend Fill { method show() { print(1) } }
    @pure fn v_parsed(s: string) { DateTime.parse(s).add_days(1).year() }
    @pure fn v_later(d: DateTime) { (d + 1d).year() }
    @pure fn v_rows(t: Table<Fill>) { t.filter(|row| row.size > 0).count() }
    @pure fn v_cells(s: string) { csv::parse(s).map(|row| row.len()) }
    @pure fn v_json(s: string) { json::parse(s).unwrap().get("a") }
    @pure fn r_records(s: string) { csv::parse_records(s).map(|row| row.len()) }
    @pure fn r_gap(a: DateTime, b: DateTime) { (a - b).show() }
    @pure fn r_rows(t: Table<Fill>) { for row in t { row.show() } }`;
  const { purity } = analyzed(PURE + source).passes.facts;
  expect(purity.size).toBe(8);
  for (const [name, { verdict }] of purity) expect(`${verdict[0]}${name.slice(1)}`).toBe(name);
});

test("a value is followed into every arm that it can take", () => {
  const source = `type Rod { length: number }
    @pure fn r_padded(at: int) { var xs = [0]; xs[at] = 1; for x in xs { if x == None { print(1) } } }
    @pure fn r_removed() { let { x, ...others } = { x: 1, y: 2 }; match others { { x } => 0, _ => print(1) } }
    @pure fn v_left() { let { x, ...others } = { x: 1, y: 2 }; match others { { y } => 0, _ => print(1) } }
    @pure fn r_column(rods: Table<Rod>) { rods.length.map(|x| print(x)) }
    @pure fn r_joined() { [|| 1].crossJoin([|| print(1)], |a, b| b()) }
    @pure fn v_joined() { [|| 1].crossJoin([|| print(1)], |a, b| a()) }
    @pure fn v_zipped() { [|| 1].zip([|| print(1)]).map(|pair| pair[0]()) }
    @pure fn r_folded() { fold([1, 2], || 0, |f, x| { f(); || print(x) }) }`;
  const { purity } = analyzed(PURE + source).passes.facts;
  expect(purity.size).toBe(8);
  for (const [name, { verdict }] of purity) expect(`${verdict[0]}${name.slice(1)}`).toBe(name);
});

test("the nearest effect is the one that is told", () => {
  const source = "fn far() { near() }\nfn near() { print(1) }\n@pure fn f() { far(); near() }";
  expect(analyzed(PURE + source).diagnostics[0].message).toMatch(/prints, through `near`$/);
});

test("a claim covers the copies that const arguments make, and is reported once", () => {
  const source = `annotation loud() { comptime post(target, ctx) { if level > 0 { replace body { print(1); 1 } } } }
    @pure @loud fn f(const level: int) { 1 }
    f(0) + f(1) + f(2)`;
  const found = analyzed(PURE + source);
  expect(found.passes.facts.purity.get("f").verdict).toBe("refuted");
  expect(found.diagnostics.map(({ code }) => code)).toEqual(["impure"]);
});

const CACHED = `annotation cached() { metadata() { { pure: true, cacheable: true } } }
type Ledger { n: int }
extend Ledger { method get(key) { print("read"); 1 } }
@cached fn lookup(m: HashMap<string, int>) { m.get("a") }
`;

test("a function that is verified by its declared types is cached only while every caller keeps to them", () => {
  const isCached = (source) => {
    const { passes: manager } = analyzed(CACHED + source, { passes: ["memoize"] });
    manager.optimize();
    expect(manager.facts.purity.get("lookup").verdict).toBe("verified");
    return manager.module.functions.get("lookup").memoized;
  };
  const lie = "let l = Ledger { n: 1 }\nlookup(l)\nprint(lookup(l) + lookup(l))";
  expect([isCached('print(lookup(HashMap().set("a", 1)))'), isCached(lie)]).toEqual([true, false]);
  expect(output(CACHED + lie)).toEqual(["read", "read", "read", "2"]);
});

test("more types than are told apart still give a sound verdict", () => {
  const types = (loud) =>
    Array.from({ length: 250 }, (_, i) => {
      return `type T${i} { n: int }\nextend T${i} { method area() { ${i === loud ? "print(1);" : ""} 1 } }\nall.push(T${i} { n: 1 })`;
    });
  const verdict = (loud) => {
    const source = `var all = []\n${types(loud).join("\n")}\n@pure fn f(xs) { xs.map(|x| x.area()) }\nf(all)`;
    return analyzed(PURE + source).passes.facts.purity.get("f");
  };
  expect(verdict(-1).verdict).toBe("verified");
  expect(verdict(7).reason).toBe("prints, through `closure` and `T7.area`");
});

test("an unused draw is kept, and two draws are not merged", () => {
  const draws = (between) =>
    output(
      `from std::core::random use { random, random_seed }\nrandom_seed(1)\n${between}\nprint(random() == random(), random())`,
    );
  const [[skipped], [plain]] = [draws("let unused = random()"), draws("")];
  expect(skipped).toMatch(/^false /);
  expect(skipped).not.toBe(plain);
});
