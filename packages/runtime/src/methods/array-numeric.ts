/** The methods of arrays of numerics. */
import { Float, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { intResult, toFloat } from "../values/numbers.ts";
import { numberAbs } from "./number.ts";

/** These take arrays of numbers. */
export const arrayNumericMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The sum, an int if all elements are. */
    sum: define(arraySum, "(self) -> int | number", Effect.MayFail),
    /** The least element. */
    min: define(arrayMin, "(self) -> int | number", Effect.MayFail),
    /** The greatest element. */
    max: define(arrayMax, "(self) -> int | number", Effect.MayFail),
    /** The mean, or 0 if there are no elements. */
    "avg mean": define(arrayAverage, "(self) -> number", Effect.MayFail),
    /** The variance. */
    variance: define(arrayVariance, "(self) -> number", Effect.MayFail),
    /** The standard deviation. */
    std: define(arrayStd, "(self) -> number", Effect.MayFail),
    /** The sum of the products of two arrays' elements. */
    dot: define(arrayDot, "(self, other) -> number", Effect.MayFail),
    /** The Euclidean length. */
    norm: define(arrayNorm, "(self) -> number", Effect.MayFail),
    /** Scaled to a length of 1. */
    normalize: define(arrayNormalize, "(self) -> Array<number>", Effect.MayFail),
    /** The running sums. */
    cumsum: define(arrayCumsum, "(self) -> Array<number>", Effect.MayFail),
    /** The differences between neighbours, one fewer than the elements. */
    diff: define(arrayDiff, "(self) -> Array<number>", Effect.MayFail),
    /** Each element's magnitude. */
    abs: define(arrayAbs, "(self) -> Array<int | number>", Effect.MayFail),
    /** Each element's square root. */
    sqrt: define(arraySqrt, "(self) -> Array<number>", Effect.MayFail),
    /** Each element's natural logarithm. */
    ln: define(arrayLn, "(self) -> Array<number>", Effect.MayFail),
    /** e to the power of each element. */
    exp: define(arrayExp, "(self) -> Array<number>", Effect.MayFail),
  }),
};

export function floatsOf(host: Host, value: Value): number[] {
  const array = expectArray(value);
  host.work(array.length);
  return array.map(toFloat);
}

export function mapFloats(host: Host, value: Value, compute: (x: number) => number): List {
  host.allocate(expectArray(value).length);
  return floatsOf(host, value).map((x) => new Float(compute(x)));
}

export function meanOf(xs: readonly number[]): number {
  return xs.reduce((sum, x) => sum + x, 0) / xs.length;
}

/** The sum of the products of the distances from the means. */
export function comomentOf(xs: readonly number[], ys: readonly number[]): number {
  expectSameLength(xs, ys);
  const [meanX, meanY] = [meanOf(xs), meanOf(ys)];
  return xs.length === 0 ? Number.NaN : xs.reduce((sum, x, i) => sum + (x - meanX) * (ys[i] - meanY), 0);
}

function expectSameLength(xs: readonly number[], ys: readonly number[]): void {
  if (xs.length !== ys.length) fail(`the arrays differ in length: ${xs.length} and ${ys.length}`);
}

/** Combines the elements. The result is an int if they all are. */
function aggregate(host: Host, value: Value, initial: number, combine: (a: number, b: number) => number): Value {
  const array = expectArray(value);
  host.work(array.length);
  let result = initial;
  let allInts = true;
  for (let i = 0; i < array.length; i++) {
    if (typeof array[i] !== "number") allInts = false;
    result = combine(result, toFloat(array[i]));
  }
  return allInts ? intResult(result) : new Float(result);
}

function plus(a: number, b: number): number {
  return a + b;
}

/** NaN gives way to the other operand. */
export function lesser(a: number, b: number): number {
  return b < a || Number.isNaN(a) ? b : a;
}

export function greater(a: number, b: number): number {
  return b > a || Number.isNaN(a) ? b : a;
}

export function arraySum(host: Host, array: Value): Value {
  return aggregate(host, array, 0, plus);
}

export function arrayMin(host: Host, array: Value): Value {
  return aggregate(host, array, Infinity, lesser);
}

export function arrayMax(host: Host, array: Value): Value {
  return aggregate(host, array, -Infinity, greater);
}

export function arrayAverage(host: Host, array: List): Float {
  return new Float(array.length === 0 ? 0 : meanOf(floatsOf(host, array)));
}

/** Of a sample, unlike the free function. */
export function arrayVariance(host: Host, array: List): Float {
  const xs = floatsOf(host, array);
  return new Float(comomentOf(xs, xs) / (xs.length - 1));
}

export function arrayStd(host: Host, array: List): Float {
  return new Float(Math.sqrt(arrayVariance(host, array).value));
}

export function arrayDot(host: Host, array: List, other: Value): Float {
  const [xs, ys] = [floatsOf(host, array), floatsOf(host, other)];
  expectSameLength(xs, ys);
  return new Float(xs.reduce((sum, x, i) => sum + x * ys[i], 0));
}

export function arrayNorm(host: Host, array: List): Float {
  return new Float(Math.sqrt(arrayDot(host, array, array).value));
}

export function arrayNormalize(host: Host, array: List): List {
  const norm = arrayNorm(host, array).value || 1;
  return mapFloats(host, array, (x) => x / norm);
}

export function arrayCumsum(host: Host, array: Value): List {
  let sum = 0;
  return mapFloats(host, array, (x) => {
    sum += x;
    return sum;
  });
}

export function arrayDiff(host: Host, array: List): List {
  host.allocate(array.length);
  const xs = floatsOf(host, array);
  return xs.slice(1).map((x, i) => new Float(x - xs[i]));
}

export function arrayAbs(host: Host, array: List): List {
  host.allocate(array.length);
  return array.map((element) => numberAbs(host, element));
}

export function arraySqrt(host: Host, array: List): List {
  return mapFloats(host, array, Math.sqrt);
}

export function arrayLn(host: Host, array: List): List {
  return mapFloats(host, array, Math.log);
}

export function arrayExp(host: Host, array: List): List {
  return mapFloats(host, array, Math.exp);
}
