/**
 * Statistics of a sliding window, in linear time and without drift.
 *
 * Nothing is ever subtracted from a running total. The input is cut into blocks as long as the window, so each window
 * is a suffix of one block and a prefix of the next (van Herk, "A fast algorithm for local minimum and maximum filters").
 * A result thus depends on its own window alone, and a NaN or an infinity spoils no other.
 */
import type { Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import { type Doubles, doublesOf, type Host, newDoubles } from "@shapec/runtime/code";
import { expectPeriod, linearRecurrence } from "./transforms.ts";

const WINDOWED = "(numbers values, period: int) -> Series<number>";

/** A result is NaN where its window is not yet full, or holds a NaN. */
export const rollingModule: Group = {
  module: "std::core::utils::rolling",
  table: () => ({
    /** The sum of each window. */
    rolling_sum: define(rollingSum, WINDOWED, Effect.MayFail),
    /** The mean of each window. */
    rolling_mean: define(rollingMean, WINDOWED, Effect.MayFail),
    /** The standard deviation of each window, as of a population. */
    rolling_std: define(rollingStd, WINDOWED, Effect.MayFail),
    /** The variance of each window, as of a population. */
    rolling_variance: define(rollingVariance, WINDOWED, Effect.MayFail),
    /** Each result is the one before times `decay`, plus the input. Before the first comes `initial`, or 0 for None. */
    linear_recurrence: define(linearRecurrence, "(numbers input, decay, initial?) -> Series<number>", Effect.MayFail),
  }),
};

export const rollingIntrinsics: Group = {
  title: "Series",
  table: () => ({
    __intrinsic_rolling_sum: define(rollingSum, WINDOWED, Effect.MayFail),
    __intrinsic_rolling_mean: define(rollingMean, WINDOWED, Effect.MayFail),
    __intrinsic_rolling_std: define(rollingStd, WINDOWED, Effect.MayFail),
    __intrinsic_rolling_min: define(rollingMin, WINDOWED, Effect.MayFail),
    __intrinsic_rolling_max: define(rollingMax, WINDOWED, Effect.MayFail),
  }),
};

/** Writes the result of each full window at the position of its last element. */
type Kernel = (xs: Doubles, width: number, out: Float64Array) => void;

function rolling(host: Host, values: Value, period: Value, kernel: Kernel): Series {
  const xs = doublesOf(host, values);
  const width = expectPeriod(period);
  const out = newDoubles(host, xs.length);
  // `| 0` keeps the loops' arithmetic in ints when the period came as a number.
  if (width <= xs.length) kernel(xs, width | 0, out);
  return new Series(out.fill(Number.NaN, 0, width - 1));
}

function windowSums(xs: Doubles, width: number, out: Float64Array, divisor: number): void {
  const suffixes = new Float64Array(width);
  for (let start = 0; start < xs.length; start += width) {
    const count = Math.min(width, xs.length - start);
    for (let k = width - 2, sum = 0; start > 0 && k >= 0; k--) {
      sum += xs[start - width + k + 1];
      suffixes[k] = sum;
    }
    for (let k = 0, prefix = 0; k < count; k++) {
      prefix += xs[start + k];
      out[start + k] = (suffixes[k] + prefix) / divisor;
    }
  }
}

/**
 * Distances are taken from the block's first element, which lies in every window that ends in the block. So their mean
 * is no larger than the window's own spread, and large prices with small changes lose no digits.
 */
function windowSpreads(xs: Doubles, width: number, out: Float64Array, measure: "variance" | "deviation"): void {
  const sums = new Float64Array(width);
  const squares = new Float64Array(width);
  const isRoot = measure === "deviation";
  const share = 1 / width;
  for (let start = 0; start < xs.length; start += width) {
    const count = Math.min(width, xs.length - start);
    const pivot = xs[start];
    for (let k = width - 2, sum = 0, square = 0; start > 0 && k >= 0; k--) {
      const distance = xs[start - width + k + 1] - pivot;
      sum += distance;
      square += distance * distance;
      sums[k] = sum;
      squares[k] = square;
    }
    for (let k = 0, sum = 0, square = 0; k < count; k++) {
      const distance = xs[start + k] - pivot;
      sum += distance;
      square += distance * distance;
      const mean = (sums[k] + sum) * share;
      const variance = (squares[k] + square) * share - mean * mean;
      out[start + k] = variance < 0 ? 0 : isRoot ? Math.sqrt(variance) : variance;
    }
  }
}

/** The least elements if `sign` is 1, and the greatest if it is -1. */
function windowExtremes(xs: Doubles, width: number, out: Float64Array, sign: 1 | -1): void {
  const suffixes = new Float64Array(width).fill(Infinity);
  for (let start = 0; start < xs.length; start += width) {
    const count = Math.min(width, xs.length - start);
    for (let k = width - 2; start > 0 && k >= 0; k--) {
      suffixes[k] = Math.min(suffixes[k + 1], sign * xs[start - width + k + 1]);
    }
    for (let k = 0, prefix = Infinity; k < count; k++) {
      prefix = Math.min(prefix, sign * xs[start + k]);
      out[start + k] = sign * Math.min(suffixes[k], prefix);
    }
  }
}

export function rollingSum(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowSums(xs, width, out, 1));
}

export function rollingMean(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowSums(xs, width, out, width));
}

export function rollingVariance(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowSpreads(xs, width, out, "variance"));
}

export function rollingStd(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowSpreads(xs, width, out, "deviation"));
}

export function rollingMin(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowExtremes(xs, width, out, 1));
}

export function rollingMax(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (xs, width, out) => windowExtremes(xs, width, out, -1));
}
