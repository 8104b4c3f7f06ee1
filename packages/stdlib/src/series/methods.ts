import { Float, type Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import {
  arrayAverage,
  arrayDot,
  arrayMax,
  arrayMin,
  arrayNorm,
  arrayStd,
  arraySum,
  arrayVariance,
  differences,
  type Host,
  magnitudes,
  runningSums,
  toCount,
} from "@shapec/runtime/code";
import { relativeChanges } from "./transforms.ts";
import { vectorDiv, vectorExp, vectorLn, vectorSqrt } from "./vector.ts";

/** A series has every method of arrays. These work on its unboxed numbers, and a part of a series is a series. */
export const seriesMethods: Group = {
  receiver: "series",
  table: () => ({
    /** The number of elements. */
    "len length": define(seriesLen, "(self: Series<T>) -> int", Effect.None),
    /** The first element, or None. */
    first: define(seriesFirst, "(self: Series<T>) -> T?", Effect.None),
    /** The last element, or None. */
    last: define(seriesLast, "(self: Series<T>) -> T?", Effect.None),
    /** The elements from `start` up to but not including `end`. */
    slice: define(seriesSlice, "(self: Series<T>, start: whole, end?: whole) -> Series<T>", Effect.MayFail),
    /** The first `count` elements. */
    take: define(seriesTake, "(self: Series<T>, count: whole) -> Series<T>", Effect.MayFail),
    /** All but the first `count` elements. */
    "drop skip": define(seriesSlice, "(self: Series<T>, count: whole) -> Series<T>", Effect.MayFail),
    /** The sum. That of a comparison's result is the number of times that it holds. */
    sum: define(arraySum, "(self: Series<int | bool>) -> int*; (self: Series<number>) -> number", Effect.MayFail),
    /** The least element that is not NaN. */
    min: define(arrayMin, "(self: Series<int | bool>) -> int*; (self: Series<number>) -> number", Effect.MayFail),
    /** The greatest element that is not NaN. */
    max: define(arrayMax, "(self: Series<int | bool>) -> int*; (self: Series<number>) -> number", Effect.MayFail),
    /** The mean, or 0 if there are no elements. */
    "avg mean": define(arrayAverage, "(self: Series<T>) -> number", Effect.MayFail),
    /** The variance of the population. */
    variance: define(arrayVariance, "(self: Series<T>) -> number", Effect.MayFail),
    /** The standard deviation of the population. */
    std: define(arrayStd, "(self: Series<T>) -> number", Effect.MayFail),
    /** The sum of the products with another array's elements. */
    dot: define(arrayDot, "(self: Series<T>, numbers other: Array<number>) -> number", Effect.MayFail),
    /** Scaled to a length of 1. */
    normalize: define(seriesNormalize, "(self: Series<T>) -> Series<number>", Effect.MayFail),
    /** The running sums. */
    cumsum: define(seriesRunningSums, "(self: Series<T>) -> Series<number>", Effect.MayFail),
    /** The differences between neighbours, one fewer than the elements. */
    diff: define(seriesDiff, "(self: Series<T>) -> Series<number>", Effect.MayFail),
    /** Each element's magnitude. */
    abs: define(
      magnitudes,
      "(self: Series<int | bool>) -> Series<int*>; (self: Series<number>) -> Series<number>",
      Effect.MayFail,
    ),
    /** Each element's square root. */
    sqrt: define(vectorSqrt, "(self: Series<T>) -> Series<number>", Effect.MayFail),
    /** Each element's natural logarithm. */
    ln: define(vectorLn, "(self: Series<T>) -> Series<number>", Effect.MayFail),
    /** e to the power of each element. */
    exp: define(vectorExp, "(self: Series<T>) -> Series<number>", Effect.MayFail),
  }),
};

export const arrayChanges: Group = {
  receiver: "array",
  table: () => ({
    /** The relative changes between neighbours, one fewer than the elements. A change from zero is NaN. */
    "pct_change pctChange": define(seriesChanges, "(numbers self: Array<number>) -> Series<number>", Effect.MayFail),
  }),
};

export function seriesChanges(host: Host, values: Value): Series {
  return seriesSlice(host, relativeChanges(host, values), 1);
}

export function seriesLen(_: Host, series: Series): number {
  return series.values.length;
}

export function seriesFirst(_: Host, series: Series): Value {
  return series.values.length > 0 ? series.at(0) : null;
}

export function seriesLast(_: Host, series: Series): Value {
  return series.values.length > 0 ? series.at(series.values.length - 1) : null;
}

export function seriesSlice(_: Host, series: Series, start: Value, end?: Value): Series {
  return series.slice(toCount(start), end === undefined ? series.values.length : toCount(end));
}

export function seriesTake(_: Host, series: Series, count: Value): Series {
  return series.slice(0, toCount(count));
}

export function seriesNormalize(host: Host, series: Series): Series {
  return vectorDiv(host, series, new Float(arrayNorm(host, series).value || 1));
}

export function seriesRunningSums(host: Host, series: Series): Series {
  return new Series(runningSums(host, series));
}

export function seriesDiff(host: Host, series: Series): Series {
  return new Series(differences(host, series));
}
