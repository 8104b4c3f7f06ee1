/** The prelude's functions on series. Those of an empty series are NaN. */
import { Float, type List, type Value } from "@shapec/ir";
import { expectArray } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { arrayFilter, arrayMap } from "../methods/array-callbacks.ts";
import {
  arrayCumsum,
  arrayMax,
  arrayMin,
  arraySum,
  comomentOf,
  floatsOf,
  mapFloats,
  meanOf,
} from "../methods/array-numeric.ts";
import { opSub } from "../operators/arithmetic.ts";
import { caller, reader, type Table } from "../tables/definition.ts";
import { toFloat } from "../values/numbers.ts";

export function statisticsFunctions(): Table {
  return {
    "sum __intrinsic_sum": reader(arraySum, 1),
    __intrinsic_min: reader(arrayMin, 1),
    __intrinsic_max: reader(arrayMax, 1),
    __intrinsic_cumsum: reader(arrayCumsum, 1, "array"),
    "mean __intrinsic_mean": reader(seriesMean, 1, "number"),
    "variance __intrinsic_variance": reader(seriesVariance, 1, "number"),
    "std __intrinsic_std": reader(seriesStd, 1, "number"),
    stddev: reader(seriesStddev, 1, "number"),
    "covariance __intrinsic_covariance": reader(seriesCovariance, 2, "number"),
    "correlation __intrinsic_correlation": reader(seriesCorrelation, 2, "number"),
    "percentile __intrinsic_percentile": reader(seriesPercentile, 2, "number"),
    "median __intrinsic_median": reader(seriesMedian, 1, "number"),
    coefficient_of_variation: reader(seriesVariation, 1),
    zscore: reader(seriesZscore, 1, "array"),
    ".math.spread": reader(seriesSpread, 1),
    "parallel_map __intrinsic_map": caller(seriesMap, 2, "array"),
    "parallel_filter __intrinsic_filter": caller(seriesFilter, 2, "array"),
  };
}

export function seriesMean(host: Host, series: Value): Float {
  return new Float(meanOf(floatsOf(host, series)));
}

/** Of the population. */
export function seriesVariance(host: Host, series: Value): Float {
  const xs = floatsOf(host, series);
  return new Float(comomentOf(xs, xs) / xs.length);
}

export function seriesStd(host: Host, series: Value): Float {
  return new Float(Math.sqrt(seriesVariance(host, series).value));
}

export function seriesStddev(host: Host, series: Value): Float {
  return expectArray(series).length === 0 ? new Float(0) : seriesStd(host, series);
}

/** Of a sample. */
export function seriesCovariance(host: Host, a: Value, b: Value): Float {
  const xs = floatsOf(host, a);
  return new Float(comomentOf(xs, floatsOf(host, b)) / (xs.length - 1));
}

export function seriesCorrelation(host: Host, a: Value, b: Value): Float {
  const [xs, ys] = [floatsOf(host, a), floatsOf(host, b)];
  return new Float(comomentOf(xs, ys) / Math.sqrt(comomentOf(xs, xs) * comomentOf(ys, ys)));
}

function sortedFloats(host: Host, series: Value): Float64Array {
  return Float64Array.from(floatsOf(host, series)).sort();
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
  return mean === 0 ? null : new Float(seriesStd(host, series).value / mean);
}

export function seriesZscore(host: Host, series: Value): List {
  const [mean, std] = [seriesMean(host, series).value, seriesStd(host, series).value];
  return mapFloats(host, series, (x) => (x - mean) / std);
}

export function seriesSpread(host: Host, series: Value): Value {
  return opSub(host, arrayMax(host, series), arrayMin(host, series));
}

export function seriesMap(host: Host, series: Value, fn: Value): List {
  return arrayMap(host, expectArray(series), fn);
}

export function seriesFilter(host: Host, series: Value, fn: Value): List {
  return arrayFilter(host, expectArray(series), fn);
}
