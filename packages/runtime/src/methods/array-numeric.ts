/** The methods of arrays of numerics. */

import { Decimal, Float, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { isList, lengthOf, Series } from "../core/series.ts";
import { sumOfDecimals, toDecimal } from "../values/decimals.ts";
import {
  boxDoubles,
  type Doubles,
  doublesOf,
  expectSameLength,
  greater,
  lesser,
  mapDoubles,
  newDoubles,
} from "../values/doubles.ts";
import { type Int, intResult, isInt, isNumeric, type Numeric, toFloat } from "../values/numbers.ts";
import { compareNumerics, isMissing } from "../values/order.ts";
import { numberAbs } from "./number.ts";

/** These take arrays of numbers. */
export const arrayNumericMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The sum, an int if all elements are. */
    sum: define(
      arraySum,
      "(scan self: Array<int | bool>) -> int*; (scan self: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** The least element. */
    min: define(
      arrayMin,
      "(scan self: Array<int | bool>) -> int*; (scan self: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** The greatest element. */
    max: define(
      arrayMax,
      "(scan self: Array<int | bool>) -> int*; (scan self: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** The mean, or 0 if there are no elements. */
    "avg mean": define(arrayAverage, "(numbers self: Array<number>) -> number", Effect.MayFail),
    /** The variance of the population. */
    variance: define(arrayVariance, "(numbers self: Array<number>) -> number", Effect.MayFail),
    /** The standard deviation of the population. */
    std: define(arrayStd, "(numbers self: Array<number>) -> number", Effect.MayFail),
    /** The sum of the products of two arrays' elements. */
    dot: define(arrayDot, "(numbers self: Array<number>, numbers other: Array<number>) -> number", Effect.MayFail),
    /** The Euclidean length. */
    norm: define(arrayNorm, "(numbers self: Array<number>) -> number", Effect.MayFail),
    /** Scaled to a length of 1. */
    normalize: define(arrayNormalize, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
    /** The running sums. */
    cumsum: define(arrayCumsum, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
    /** The differences between neighbours, one fewer than the elements. */
    diff: define(arrayDiff, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
    /** Each element's magnitude. */
    abs: define(
      arrayAbs,
      "(scan self: Array<int>) -> Array<int*>; (scan self: Array<number>) -> Array<int | number>",
      Effect.MayFail,
    ),
    /** Each element's square root. */
    sqrt: define(arraySqrt, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
    /** Each element's natural logarithm. */
    ln: define(arrayLn, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
    /** e to the power of each element. */
    exp: define(arrayExp, "(numbers self: Array<number>) -> Array<number>", Effect.MayFail),
  }),
};

export function meanOf(xs: Doubles): number {
  let sum = 0;
  for (let i = 0; i < xs.length; i++) sum += xs[i];
  return sum / xs.length;
}

/** The sum of the products of the distances from the means. */
export function comomentOf(xs: Doubles, ys: Doubles): number {
  expectSameLength(xs.length, ys.length);
  const meanX = meanOf(xs);
  const meanY = xs === ys ? meanX : meanOf(ys);
  let sum = 0;
  for (let i = 0; i < xs.length; i++) sum += (xs[i] - meanX) * (ys[i] - meanY);
  return xs.length === 0 ? Number.NaN : sum;
}

/** Combines the elements. The result is an int if they all are. */
function aggregate(host: Host, value: Value, initial: number, combine: (a: number, b: number) => number): Value {
  let result = initial;
  if (value instanceof Series) {
    const xs = doublesOf(host, value);
    for (let i = 0; i < xs.length; i++) result = combine(result, xs[i]);
    return value.holds === "number" ? new Float(result) : intResult(result);
  }
  const array = expectArray(value);
  host.work(array.length);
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

function isExact(value: Value): value is Int | Decimal {
  return isInt(value) || value instanceof Decimal;
}

export function arraySum(host: Host, array: Value): Value {
  const sum = aggregate(host, array, 0, plus);
  if (!(sum instanceof Float && Array.isArray(array) && array.every(isExact))) return sum;
  // Decimals and large ints are rounded once, at the end, so that amounts of money add up.
  return array.some((element) => typeof element !== "number")
    ? new Float(toFloat(sumOfDecimals(array.map(toDecimal))))
    : sum;
}

/** None and NaN are left out, so the result is NaN only if there is nothing else. An int stays exact. */
function extreme(host: Host, value: Value, sign: 1 | -1): Value {
  if (lengthOf(isList(value) ? value : expectArray(value)) === 0) return new Float(sign * Infinity);
  if (value instanceof Series) return aggregate(host, value, Number.NaN, sign > 0 ? lesser : greater);
  const array = value as List;
  host.work(array.length);
  let best: Numeric | undefined;
  let allInts = true;
  for (let i = 0; i < array.length; i++) {
    const element = array[i];
    if (element === null) continue;
    if (!isNumeric(element)) return mismatch("a number", element);
    allInts &&= isInt(element);
    if (!isMissing(element) && (best === undefined || sign * compareNumerics(element, best) < 0)) best = element;
  }
  if (best === undefined) return new Float(Number.NaN);
  return allInts ? best : new Float(toFloat(best));
}

export function arrayMin(host: Host, array: Value): Value {
  return extreme(host, array, 1);
}

export function arrayMax(host: Host, array: Value): Value {
  return extreme(host, array, -1);
}

export function arrayAverage(host: Host, array: Value): Float {
  const xs = doublesOf(host, array);
  return new Float(xs.length === 0 ? 0 : meanOf(xs));
}

export function arrayVariance(host: Host, array: Value): Float {
  const xs = doublesOf(host, array);
  return new Float(comomentOf(xs, xs) / xs.length);
}

export function arrayStd(host: Host, array: Value): Float {
  return new Float(Math.sqrt(arrayVariance(host, array).value));
}

export function arrayDot(host: Host, array: Value, other: Value): Float {
  const [xs, ys] = [doublesOf(host, array), doublesOf(host, other)];
  expectSameLength(xs.length, ys.length);
  let sum = 0;
  for (let i = 0; i < xs.length; i++) sum += xs[i] * ys[i];
  return new Float(sum);
}

export function arrayNorm(host: Host, array: Value): Float {
  return new Float(Math.sqrt(arrayDot(host, array, array).value));
}

export function arrayNormalize(host: Host, array: List): List {
  const norm = arrayNorm(host, array).value || 1;
  return boxDoubles(mapDoubles(host, array, (x) => x / norm));
}

export function runningSums(host: Host, values: Value): Float64Array {
  const xs = doublesOf(host, values);
  const sums = newDoubles(host, xs.length);
  for (let i = 0, sum = 0; i < xs.length; i++) {
    sum += xs[i];
    sums[i] = sum;
  }
  return sums;
}

export function arrayCumsum(host: Host, array: List): List {
  return boxDoubles(runningSums(host, array));
}

export function differences(host: Host, values: Value): Float64Array {
  const xs = doublesOf(host, values);
  const steps = newDoubles(host, Math.max(0, xs.length - 1));
  for (let i = 0; i < steps.length; i++) steps[i] = xs[i + 1] - xs[i];
  if (xs !== values) mendDifferences(values, steps, 0, 1);
  return steps;
}

/** Times in nanoseconds lose their last digits as doubles, but their differences need not. The first is at `start`. */
export function mendDifferences(values: Value, steps: Float64Array, start: number, lag: number): void {
  if (!Array.isArray(values)) return;
  for (let i = lag; i < values.length; i++) {
    const earlier = values[i - lag];
    const later = values[i];
    if (typeof earlier === "bigint" && typeof later === "bigint") steps[start + i - lag] = Number(later - earlier);
  }
}

export function arrayDiff(host: Host, array: List): List {
  return boxDoubles(differences(host, array));
}

export function arrayAbs(host: Host, array: List): List {
  host.allocate(array.length);
  return array.map((element) => numberAbs(host, isList(element) ? mismatch("a number", element) : element));
}

export function arraySqrt(host: Host, array: List): List {
  return boxDoubles(mapDoubles(host, array, Math.sqrt));
}

export function arrayLn(host: Host, array: List): List {
  return boxDoubles(mapDoubles(host, array, Math.log));
}

export function arrayExp(host: Host, array: List): List {
  return boxDoubles(mapDoubles(host, array, Math.exp));
}
