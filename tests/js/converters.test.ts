/** The converters that a built module has for its exports, and the arguments that those only borrow. */
import { compileFunction } from "node:vm";
import { describe, expect, test } from "vitest";
import { emit } from "../../packages/driver/src/index.ts";
import { compiled } from "../outcomes.ts";

const SOURCE = `type Point { x: number, y: int = 7, constructor: Option<string> }
enum Shape { Dot, Disc(Point), Pair(int, string), Named { name: string } }
type Chain { value: int, next: Option<Chain> }
var kept: Array<number> = []
pub fn at(xs: Array<number>, i: int) -> number { xs[i] + 0.0 }
pub fn maybe(xs: Array<int>, i: int) { xs[i] }
pub fn corner(rows: Array<Array<number>>) -> number { rows[0][0] + rows[-1][-1] }
pub fn total(xs: Array<number>) -> number { xs.sum() }
pub fn same(xs: Array<number>) -> Array<number> { xs }
pub fn doubled(xs: Array<number>) -> Array<number> { var ys = xs
  for i in 0..ys.len() { ys[i] *= 2.0 }
  ys }
pub fn keep(xs: Array<number>) { kept = xs }
pub fn first_kept() -> number { kept[0] }
pub fn after(xs: Array<number>, f: () => int) -> number { f()
  xs[0] }
pub fn shapes(all: Array<Shape>, names: HashMap<string, [int, bool]>) { [all.reverse(), names] }
pub fn flipped(all: Array<Shape>) -> Array<Shape> { all.reverse() }
pub fn longer(chain: Chain) -> Chain { Chain { value: 0, next: chain } }
pub fn odd(n: int) { { __proto__: n, counts: HashMap().set(n, [0.5]) } }`;

function load(optLevel) {
  const { code } = emit(compiled(SOURCE, { optLevel, verifyEach: false })).right;
  const body = code.replaceAll("import.meta.url", "undefined").replace(/^export \{.*$/gm, "");
  return compileFunction(`"use strict"; ${body}\nreturn $exports;`)();
}

/** Counts how often elements are read, and refuses any write. */
function watched(array) {
  const seen = { reads: 0 };
  const get = (target, key) => {
    if (/^\d+$/.test(String(key))) seen.reads++;
    return target[key];
  };
  return [new Proxy(array, { get, set: () => false, defineProperty: () => false }), seen];
}

describe.each([0, 2])("at -O%i", (level) => {
  const m = load(level);

  test("a typed array that is only indexed is not read through", () => {
    const [numbers, seen] = watched(Float64Array.from({ length: 1000 }, (_, i) => i + 0.5));
    expect([m.at(numbers, 3), seen.reads]).toEqual([3.5, 1]);
  });

  test("a borrowed array is indexed as a copy would be", () => {
    for (const xs of [[1, 2, 3], Float32Array.of(1, 2, 3), Int8Array.of(1, 2, 3)]) {
      expect([m.at(xs, -1), m.maybe(xs, 1), m.maybe(xs, 3), m.total(xs), m.same(xs)]).toEqual([
        3,
        2,
        null,
        6,
        [1, 2, 3],
      ]);
      expect(() => m.at(xs, 3)).toThrow("index 3 is out of bounds for an array of length 3");
      expect(m.corner([xs, xs])).toBe(4);
    }
    expect(m.maybe([-0], 0)).toBe(0);
    expect(() => m.maybe(Float64Array.of(1.5), 0)).toThrow("maybe(xs): expected an integer, got 1.5");
    expect(() => m.at([1, "2"], 0)).toThrow('at(xs): expected a number, got "2"');
    expect(() => m.at(BigInt64Array.of(1n), 0)).toThrow(TypeError);
  });

  test("the caller's array is never changed, marked, kept or given back", () => {
    const [xs] = watched([1, 2]);
    expect([m.total(xs), m.doubled(xs), m.corner([xs])]).toEqual([3, [2, 4], 3]);
    const mine = [1, 2];
    expect(m.same(mine)).not.toBe(mine);
    m.keep(mine);
    expect(m.after(mine, () => (mine[0] = 9))).toBe(1);
    expect([m.first_kept(), Object.keys(mine)]).toEqual([1, ["0", "1"]]);
  });

  test("structs, variants, tuples and maps go in and out", () => {
    const others = ["Dot", { Pair: [1, "a"] }, { Named: { name: "b" } }];
    const reversed = [{ Disc: { x: 1.5, y: 7, constructor: null } }, ...others.toReversed()];
    expect(m.flipped([...others, { Disc: { x: 1.5 } }])).toEqual(reversed);
    expect(m.shapes([], { a: [1, true] })).toEqual([[], new Map([["a", [1, true]]])]);
    expect(Object.entries(m.odd(2))).toEqual([
      ["__proto__", 2],
      ["counts", new Map([[2, [0.5]]])],
    ]);
  });

  test("an error names the place", () => {
    expect(() => m.flipped(["Dot", { Disc: { x: "far" } }])).toThrow('flipped(all).x: expected a number, got "far"');
    expect(() => m.flipped([null])).toThrow("flipped(all): expected a variant of Shape, got null");
    expect(() => m.shapes([], { a: [1] })).toThrow("shapes(names): expected an array of 2, got an array");
  });

  test("a value may be deeper than the stack, but not contain itself", () => {
    let chain = null;
    for (let value = 0; value < 30_000; value++) chain = { value, next: chain };
    let length = 0;
    for (let link = m.longer(chain); link; link = link.next) length++;
    expect(length).toBe(30_001);
    chain.next = chain;
    expect(() => m.longer(chain)).toThrow("longer(chain): the value contains itself");
  });
});
