import { Char, Closure, Decimal, Float, layoutOf, makeRecord, UNIT } from "@shapec/ir";
import { Cell, Deque, HashMap, isShared, Range, Series, setOf, show } from "@shapec/runtime/code";
import { describe, expect, test } from "vitest";
import { decodeValue, encodeValue } from "../src/encoding.ts";
import { Caches, FunctionCache } from "../src/index.ts";
import { Inspector } from "../src/inspector.ts";

const host = { allocate() {}, work() {}, findMethod() {} } as never;
const num = (x) => new Float(x);
const record = (type, fields) => makeRecord(layoutOf(type, "", Object.keys(fields)), Object.values(fields));
const mapOf = (key, value) => new HashMap().with(host, key, value);
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const chain = (length, end) => upTo(length).reduce((rest, i) => [i, rest], end);

/** Fresh each time. No two may share a key. */
const data = () => [
  ...[1, num(1), "1", new Char("1"), new Decimal(1n, 0), new Decimal(10n, 1), 0, num(0), num(-0), num(Number.NaN)],
  ...[null, UNIT, "null", true, -1, 2 ** 40, 2n ** 60n, 2n ** 60n + 1n, num(Infinity)],
  ...[[], [1], [num(1)], [[1]], [[], []], [[[]]], ["a,b"], ["a", "b"], upTo(500), [...upTo(499), 0]],
  ...["x".repeat(100), "x".repeat(101), `${"x".repeat(20_000)}a`, `${"x".repeat(20_000)}b`],
  ...[record("", { a: 1, b: 2 }), record("", { b: 2, a: 1 }), record("P", { a: 1, b: 2 })],
  ...[mapOf(1, 2), mapOf(num(1), 2), setOf(host, [1, 2]), setOf(host, [2, 1]), new Deque([1], [2])],
  ...[new Range(1, 2, false), new Range(1, 2, true), new Series(Float64Array.of(1, -0, Number.NaN))],
  ...[new Series(Float64Array.of(1)), new Series(Float64Array.of(1), "int")],
];
const keys = () => [...data(), new Closure("f", [1]), new Closure("f", [2]), new Closure("g", [1])];

/** A memoized function as an engine would call it. Each run of its body takes `cost` steps. */
function memoized(arity, cost, body, caches = new Caches(), origin = "requested") {
  const cache = new FunctionCache(caches, "f", arity, cost, origin);
  const call = (...args) => {
    if (cache.rest > 0) cache.rest--;
    else {
      const known = cache.find(args, 0);
      if (known !== undefined) return known;
      const { miss } = cache;
      call.runs++;
      return cache.keep(miss, body(...args), 0);
    }
    call.runs++;
    return body(...args);
  };
  return Object.assign(call, { runs: 0, cache, caches });
}

describe("keys", () => {
  test("are shared only by arguments that no program can tell apart", () => {
    let next = 0;
    const [one, two] = [memoized(1, 1e6, () => next++), memoized(2, 1e6, () => next++)];
    const all = () => [keys().map((a) => one(a)), keys().map((a) => keys().map((b) => two(a, b)))];
    const first = all();
    expect(next).toBe(keys().length + keys().length ** 2);
    expect(all()).toEqual(first);
  });

  test("are compared, not only hashed", () => {
    const inspector = new Inspector();
    const [these, those] = [keys(), keys()];
    for (const value of [...these, ...those]) inspector.inspect(value);
    const matches = these.map((a) => those.flatMap((b, j) => (inspector.same(a, b) ? [j] : [])));
    expect(matches).toEqual(these.map((_, i) => [i]));
  });

  test("tell apart unboxed zeros, and find an unboxed NaN", () => {
    const inverse = memoized(1, 100, (x) => 1 / x);
    const doubles = [0, -0, Number.NaN, 2 ** 50, 2 ** 51, -Infinity];
    expect([...doubles, ...doubles].map((x) => inverse(x))).toEqual([...doubles, ...doubles].map((x) => 1 / x));
    expect(inverse.runs).toBe(doubles.length);
  });

  test("do not exist for what holds a variable", () => {
    const f = memoized(1, 100, () => 1);
    const closure = new Closure("f", [[new Cell(1)]]);
    f(closure);
    f(closure);
    expect(f.runs).toBe(2);
  });

  test("may be deep, or share their parts", () => {
    const f = memoized(1, 1e9, () => 1);
    const doubled = () => upTo(100).reduce((half) => [half, half], [1]);
    for (const arg of [chain(20_000, 1), chain(20_000, 1), chain(20_000, 2), doubled(), doubled()]) f(arg);
    expect(f.runs).toBe(3);
  });

  test("that are large are read once and counted once, also inside a fresh object", () => {
    const f = memoized(1, 1000, () => 1);
    const [prices, text] = [upTo(100_000), "x".repeat(100_000)];
    for (const i of upTo(1000)) f(record("", { prices, text, shift: i % 500 }));
    expect(f.runs).toBe(500);
    expect(f.caches.inspector.work).toBeLessThan(2_000_000);
    expect(f.cache.bytes).toBeLessThan(1_500_000);
  });

  test("and results are marked, so that no update changes them", () => {
    const arg = [1];
    const result = memoized(1, 100, () => [2])(arg);
    expect([isShared(arg), isShared(result)]).toEqual([true, true]);
  });
});

describe("a cache", () => {
  test("stands aside while nothing repeats, and comes back when something does", () => {
    const f = memoized(1, 200, (n) => n);
    for (let n = 0; n < 1_000_000; n++) f(n);
    expect(f.cache.stats().misses).toBeLessThan(50_000);
    f.runs = 0;
    for (let n = 0; n < 1_000_000; n++) f(-1 - (n % 100));
    expect(f.runs).toBeLessThan(100_000);
  });

  test("stands aside if its function is cheaper than a hit", () => {
    const f = memoized(1, 2, (n) => n * n);
    for (let n = 0; n < 1_000_000; n++) f(n % 10);
    expect(f.cache.stats().stoodAside).toBeGreaterThan(700_000);
  });

  test("soon stops marking an array that changes between calls", () => {
    const f = memoized(1, 50, () => 0);
    let [array, copies] = [upTo(20_000), 0];
    for (const i of upTo(20_000)) {
      if (isShared(array)) [array, copies] = [[...array], copies + 1];
      array[i] = -1;
      f(array);
    }
    expect(copies).toBeLessThan(30);
  });

  test("that nobody asked for reads a huge argument only once its calls have done as much work", () => {
    const f = memoized(1, 1000, () => 0, new Caches(), "inferred");
    const huge = upTo(1_000_000);
    for (const _ of upTo(1000)) f(huge);
    expect([f.runs, isShared(huge)]).toEqual([1000, false]);
    for (const _ of upTo(200_000)) f(huge);
    expect(f.runs).toBeLessThan(100_000);
  });

  test("keeps its entries if they share one argument that is larger than it may grow unpaid", () => {
    const f = memoized(2, 1000, () => 0);
    const prices = new Series(new Float64Array(5_000_000));
    for (const n of upTo(200)) f(prices, n % 100);
    expect(f.runs).toBe(100);
  });

  test("stays small while nothing repeats, and grows once a second round does", () => {
    const f = memoized(1, 1e9, () => new Series(new Float64Array(125_000)));
    const round = () => upTo(48).map((n) => f(n));
    round();
    expect(f.cache.bytes).toBeLessThan(34e6);
    round();
    f.runs = 0;
    round();
    expect(f.runs).toBe(0);
  });

  test("shares one budget with the others, and keeps its latest results", () => {
    const caches = new Caches();
    caches.setSize(0.1);
    const [f, g] = [memoized(1, 1e6, () => upTo(100), caches), memoized(1, 1e6, (n) => `${n}`.repeat(200), caches)];
    for (const n of upTo(1000)) {
      f(n);
      g(n);
      expect(f.cache.bytes + g.cache.bytes).toBeLessThanOrEqual(104_858);
    }
    f(999);
    expect(f.cache.stats()).toMatchObject({ hits: 1, misses: 1000 });
    expect(f.cache.stats().evictions).toBeGreaterThan(900);
  });
});

describe("the text of a value", () => {
  test("gives back exactly that value", () => {
    const value = [...data(), chain(20_000, 1)];
    const inspector = new Inspector();
    const decoded = decodeValue(encodeValue(value) as string);
    expect(inspector.inspect(decoded)).toBe(inspector.inspect(value));
    expect(inspector.same(decoded, value)).toBe(true);
    expect(show(host, decodeValue(encodeValue([mapOf("k", num(2)), record("P", { a: UNIT })]) as string))).toBe(
      "[HashMap{k: 2.0}, { a: () }]",
    );
  });

  test("holds a shared part once, and no function", () => {
    expect(encodeValue(upTo(100).reduce((half) => [half, half], [1]))?.length).toBeLessThan(3000);
    expect(encodeValue([[new Closure("f", [])]])).toBeUndefined();
  });
});
