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

interface Window {
  readonly xs: Doubles;
  readonly width: number;
  /** Each result goes to the position of its window's last element. */
  readonly out: Float64Array;
  /** At `k`, what the block before adds to the window that ends at this block's element `k`. */
  readonly suffixes: Float64Array;
  readonly squares: Float64Array;
}

/** Computes the windows that end in one block. V8 optimizes many short calls better than one long loop. */
type Kernel = (window: Window, start: number, count: number) => void;

function rolling(host: Host, values: Value, period: Value, kernel: Kernel): Series {
  const xs = doublesOf(host, values);
  // `| 0` keeps the loops' arithmetic in ints when the period came as a number.
  const width = Math.min(expectPeriod(period), xs.length + 1) | 0;
  const out = newDoubles(host, xs.length);
  const window = { xs, width, out, suffixes: new Float64Array(width), squares: new Float64Array(width) };
  for (let start = 0; start < xs.length; start += width) kernel(window, start, Math.min(width, xs.length - start) | 0);
  return new Series(out.fill(Number.NaN, 0, width - 1));
}

function sums({ xs, width, out, suffixes }: Window, start: number, count: number, divisor: number): void {
  for (let k = start > 0 ? width - 2 : -1, at = start - 1, sum = 0; k >= 0; k--, at--) {
    sum += xs[at];
    suffixes[k] = sum;
  }
  for (let k = 0, sum = 0; k < count; k++) {
    sum += xs[start + k];
    out[start + k] = (suffixes[k] + sum) / divisor;
  }
}

/**
 * Distances are taken from the block's first element, which lies in every window that ends in the block. So their mean
 * is no larger than the window's own spread, and large prices with small changes lose no digits.
 */
function spreads(window: Window, start: number, count: number, measure: "variance" | "deviation"): void {
  const { xs, width, out, suffixes, squares } = window;
  const isRoot = measure === "deviation";
  const share = 1 / width;
  const pivot = xs[start];
  for (let k = start > 0 ? width - 2 : -1, at = start - 1, sum = 0, square = 0; k >= 0; k--, at--) {
    const distance = xs[at] - pivot;
    sum += distance;
    square += distance * distance;
    suffixes[k] = sum;
    squares[k] = square;
  }
  for (let k = 0, sum = 0, square = 0; k < count; k++) {
    const distance = xs[start + k] - pivot;
    sum += distance;
    square += distance * distance;
    const mean = (suffixes[k] + sum) * share;
    const variance = (squares[k] + square) * share - mean * mean;
    out[start + k] = variance < 0 ? 0 : isRoot ? Math.sqrt(variance) : variance;
  }
}

/** The least elements if `sign` is 1, and the greatest if it is -1. */
function extremes({ xs, width, out, suffixes }: Window, start: number, count: number, sign: 1 | -1): void {
  suffixes[width - 1] = Infinity;
  for (let k = start > 0 ? width - 2 : -1, at = start - 1; k >= 0; k--, at--) {
    suffixes[k] = Math.min(suffixes[k + 1], sign * xs[at]);
  }
  for (let k = 0, least = Infinity; k < count; k++) {
    least = Math.min(least, sign * xs[start + k]);
    out[start + k] = sign * Math.min(suffixes[k], least);
  }
}

export function rollingSum(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => sums(window, start, count, 1));
}

export function rollingMean(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => sums(window, start, count, window.width));
}

export function rollingVariance(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => spreads(window, start, count, "variance"));
}

export function rollingStd(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => spreads(window, start, count, "deviation"));
}

export function rollingMin(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => extremes(window, start, count, 1));
}

export function rollingMax(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, start, count) => extremes(window, start, count, -1));
}
