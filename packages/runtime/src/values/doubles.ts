/** Arrays of numbers, unboxed. */
import { Float, type List, type Value } from "@shapec/ir";
import { mismatch } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { Series } from "../core/series.ts";
import { toFloat } from "./numbers.ts";

/** Only to be read: it may be the program's own array. */
export type Doubles = Readonly<ArrayLike<number>>;

/** The elements of an array or a series. An array of ints, or one that generated code keeps unboxed, is not copied. */
export function doublesOf(host: Host, value: Value): Doubles {
  if (value instanceof Series) {
    host.work(value.values.length);
    return value.values;
  }
  if (!Array.isArray(value)) return mismatch("an array", value);
  host.work(value.length);
  return isUnboxed(value) ? value : unboxed(value);
}

/** On an array that V8 keeps as doubles the tests cost nothing, and the loop around them everything. */
function isUnboxed(array: Value[]): array is number[] {
  let i = array.length - 1;
  for (; i >= 3; i -= 4) {
    if (typeof array[i] !== "number" || typeof array[i - 1] !== "number") return false;
    if (typeof array[i - 2] !== "number" || typeof array[i - 3] !== "number") return false;
  }
  for (; i >= 0; i--) if (typeof array[i] !== "number") return false;
  return true;
}

function unboxed(array: List): Float64Array {
  const doubles = new Float64Array(array.length);
  for (let i = 0; i < array.length; i++) doubles[i] = toFloat(array[i]);
  return doubles;
}

export function newDoubles(host: Host, length: number): Float64Array {
  host.allocate(length);
  return new Float64Array(length);
}

/** Room for a result whose every element is written after those of the operands at its position are read. */
export function doublesOver(host: Host, length: number, a: Value, b: Value = null): Float64Array {
  if (a instanceof Series && a.isAtLastUse) return a.values;
  return b instanceof Series && b.isAtLastUse ? b.values : newDoubles(host, length);
}

/** `compute` is called on the elements in order. */
export function mapDoubles(host: Host, value: Value, compute: (x: number) => number): Float64Array {
  const xs = doublesOf(host, value);
  const result = doublesOver(host, xs.length, value);
  for (let i = 0; i < xs.length; i++) result[i] = compute(xs[i]);
  return result;
}

export function boxDoubles(xs: Doubles): List {
  const list: List = [];
  for (let i = 0; i < xs.length; i++) list.push(new Float(xs[i]));
  return list;
}

export function expectSameLength(first: number, second: number): void {
  if (first !== second) fail(`the arrays differ in length: ${first} and ${second}`);
}

/** NaN gives way to the other operand. */
export function lesser(a: number, b: number): number {
  return b < a || Number.isNaN(a) ? b : a;
}

export function greater(a: number, b: number): number {
  return b > a || Number.isNaN(a) ? b : a;
}
