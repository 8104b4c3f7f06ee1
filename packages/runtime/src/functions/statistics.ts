/** The prelude's statistics. */

import { Float, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { Series } from "../core/series.ts";
import { shareAll } from "../core/sharing.ts";
import { arrayFilter, arrayMap } from "../methods/array-callbacks.ts";
import {
  arrayMax,
  arrayMin,
  arrayStd,
  arraySum,
  arrayVariance,
  comomentOf,
  meanOf,
  runningSums,
} from "../methods/array-numeric.ts";
import { opSub } from "../operators/arithmetic.ts";
import { boxDoubles, doublesOf, mapDoubles } from "../values/doubles.ts";
import { toFloat } from "../values/numbers.ts";

/** Each takes arrays of numbers. A statistic of an empty array is NaN. */
export const statisticsFunctions: Group = {
  title: "Statistics",
  table: () => ({
    /** The sum, an int if all elements are. */
    "sum __intrinsic_sum": define(
      arraySum,
      "(scan values: Array<int | bool>) -> int*; (scan values: Array<number>) -> number",
      Effect.MayFail,
    ),
    __intrinsic_min: define(
      arrayMin,
      "(scan values: Array<int | bool>) -> int*; (scan values: Array<number>) -> number",
      Effect.MayFail,
    ),
    __intrinsic_max: define(
      arrayMax,
      "(scan values: Array<int | bool>) -> int*; (scan values: Array<number>) -> number",
      Effect.MayFail,
    ),
    __intrinsic_cumsum: define(
      seriesCumsum,
      "(numbers values: Series) -> Series<number>; (numbers values: Array<number>) -> Array<number>",
      Effect.MayFail,
    ),
    /** The arithmetic mean. */
    "mean __intrinsic_mean": define(seriesMean, "(numbers values: Array<number>) -> number", Effect.MayFail),
    /** The variance of the population. */
    "variance __intrinsic_variance": define(arrayVariance, "(numbers values: Array<number>) -> number", Effect.MayFail),
    /** The standard deviation of the population. */
    "std __intrinsic_std": define(arrayStd, "(numbers values: Array<number>) -> number", Effect.MayFail),
    /** The same as `std`, but 0 for an empty array. */
    stddev: define(seriesStddev, "(numbers values: Array<number>) -> number", Effect.MayFail),
    /** The covariance of a sample. */
    "covariance __intrinsic_covariance": define(
      seriesCovariance,
      "(numbers a: Array<number>, numbers b: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** Pearson's correlation. */
    "correlation __intrinsic_correlation": define(
      seriesCorrelation,
      "(numbers a: Array<number>, numbers b: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** The element at the nearest rank, for a percent from 0 to 100. */
    "percentile __intrinsic_percentile": define(
      seriesPercentile,
      "(numbers values: Array<number>, percent: number) -> number",
      Effect.MayFail,
    ),
    /** The middle element, or the mean of the middle two. */
    "median __intrinsic_median": define(seriesMedian, "(numbers values: Array<number>) -> number", Effect.MayFail),
    /** The standard deviation over the mean, or None if the mean is 0. */
    coefficient_of_variation: define(
      seriesVariation,
      "(numbers values: Array<number>) -> Option<number>",
      Effect.MayFail,
    ),
    /** Each element's distance from the mean, in standard deviations. */
    zscore: define(seriesZscore, "(numbers values: Array<number>) -> Array<number>", Effect.MayFail),
    /** The same as `values.map(f)`, on all cores if `f` has no effect. */
    "parallel_map __intrinsic_map": define(
      parallelMap,
      "(values: Array<T>, call f: (T, int) => U) -> Array<U>",
      Effect.MayFail,
    ),
    /** The same as `values.filter(test)`, on all cores if `test` has no effect. */
    "parallel_filter __intrinsic_filter": define(
      parallelFilter,
      "(values: Array<T>, call test: (T, int) => any) -> Array<T>",
      Effect.MayFail,
    ),
  }),
};

export function seriesMean(host: Host, series: Value): Float {
  return new Float(meanOf(doublesOf(host, series)));
}

export const statisticsMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The covariance with another array, as of a sample. */
    covariance: define(
      seriesCovariance,
      "(numbers self: Array<number>, numbers other: Array<number>) -> number",
      Effect.MayFail,
    ),
    /** Pearson's correlation with another array. */
    correlation: define(
      seriesCorrelation,
      "(numbers self: Array<number>, numbers other: Array<number>) -> number",
      Effect.MayFail,
    ),
  }),
};

/** The sums of a plain array stay one, so that `+` goes on joining them. */
export function seriesCumsum(host: Host, values: Value): Value {
  const sums = runningSums(host, values);
  return values instanceof Series ? new Series(sums) : boxDoubles(sums);
}

export function seriesStddev(host: Host, series: Value): Float {
  return doublesOf(host, series).length === 0 ? new Float(0) : arrayStd(host, series);
}

/** Of a sample. */
export function seriesCovariance(host: Host, a: Value, b: Value): Float {
  const xs = doublesOf(host, a);
  return new Float(comomentOf(xs, doublesOf(host, b)) / (xs.length - 1));
}

export function seriesCorrelation(host: Host, a: Value, b: Value): Float {
  const [xs, ys] = [doublesOf(host, a), doublesOf(host, b)];
  return new Float(comomentOf(xs, ys) / Math.sqrt(comomentOf(xs, xs) * comomentOf(ys, ys)));
}

/** None and NaN have no rank, so they are left out. */
function sortedFloats(host: Host, series: Value): Float64Array {
  const present = Array.isArray(series) && series.includes(null) ? series.filter((x) => x !== null) : series;
  const sorted = Float64Array.from(doublesOf(host, present)).sort();
  return sorted.subarray(0, sorted.findLastIndex((x) => !Number.isNaN(x)) + 1);
}

/** The element at the nearest rank. */
export function seriesPercentile(host: Host, series: Value, percent: Value): Float {
  const sorted = sortedFloats(host, series);
  const share = toFloat(percent) / 100;
  if (!(share >= 0 && share <= 1)) fail("a percentile must be from 0 to 100");
  return new Float(sorted[Math.round(share * (sorted.length - 1))] ?? Number.NaN);
}

export function seriesMedian(host: Host, series: Value): Float {
  const sorted = sortedFloats(host, series);
  const middle = sorted.length >> 1;
  return new Float(sorted.length % 2 === 1 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2);
}

export function seriesVariation(host: Host, series: Value): Value {
  const mean = seriesMean(host, series).value;
  return mean === 0 ? null : new Float(arrayStd(host, series).value / mean);
}

export function seriesZscore(host: Host, series: Value): List {
  const [mean, std] = [seriesMean(host, series).value, arrayStd(host, series).value];
  return boxDoubles(mapDoubles(host, series, (x) => (x - mean) / std));
}

export function seriesSpread(host: Host, series: Value): Value {
  return opSub(host, arrayMax(host, series), arrayMin(host, series));
}

export function parallelMap(host: Host, values: Value, fn: Value): List {
  const array = expectArray(values);
  return host.threads?.map(array, fn, false) ?? arrayMap(host, array, fn);
}

export function parallelFilter(host: Host, values: Value, fn: Value): List {
  const array = expectArray(values);
  const passes = host.threads?.map(array, fn, true);
  return passes ? shareAll(array.filter((_, i) => passes[i])) : arrayFilter(host, array, fn);
}
