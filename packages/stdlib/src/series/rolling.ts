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

const WINDOWED = "(numbers values: Array<number>, period: whole) -> Series<number>";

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
    linear_recurrence: define(
      linearRecurrence,
      "(numbers input: Array<number>, decay: number, initial?: Option<number>) -> Series<number>",
      Effect.MayFail,
    ),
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
  /** Each result goes to the position of its window's last element. It starts as zeros, and has room for one more block. */
  readonly out: Float64Array;
  /** For each of a block's windows, one or two numbers for what the block before adds to it. */
  readonly suffixes: Float64Array;
}

/**
 * Computes the windows that end in the blocks from one position to another. V8 optimizes many short calls better than one
 * long loop. In the loops, `| 0` spares it the tests for overflow, which would take as long as the sums.
 */
type Kernel = (window: Window, from: number, to: number) => void;

const ELEMENTS_PER_CALL = 2048;

function rolling(host: Host, values: Value, period: Value, kernel: Kernel): Series {
  const xs = doublesOf(host, values);
  const width = Math.min(expectPeriod(period), xs.length + 1) | 0;
  const out = newDoubles(host, xs.length + width);
  const window = { xs, width, out, suffixes: new Float64Array(2 * width) };
  const step = width * Math.ceil(ELEMENTS_PER_CALL / width);
  for (let from = 0; from < xs.length; from += step) kernel(window, from | 0, Math.min(from + step, xs.length) | 0);
  return new Series(out.subarray(0, xs.length).fill(Number.NaN, 0, width - 1));
}

/**
 * Goes through each block from both ends at once, two elements at a time: forwards for its results, and backwards for the
 * next block's suffixes, which wait where its results will go.
 */
function sums({ xs, width, out }: Window, from: number, to: number, divisor: number): void {
  for (let start = from; start < to; start = (start + width) | 0) {
    const last = (Math.min(start + width, to) - 1) | 0;
    let at = start;
    let sum = 0;
    let suffix = 0;
    for (let back = last; at < last; at = (at + 2) | 0, back = (back - 2) | 0) {
      sum += xs[at];
      out[at] = (out[at] + sum) / divisor;
      out[(back + width) | 0] = suffix;
      suffix += xs[back];
      sum += xs[(at + 1) | 0];
      out[(at + 1) | 0] = (out[(at + 1) | 0] + sum) / divisor;
      out[(back + width - 1) | 0] = suffix;
      suffix += xs[(back - 1) | 0];
    }
    if (at > last) continue;
    out[at] = (out[at] + (sum + xs[at])) / divisor;
    out[(start + width) | 0] = suffix;
  }
}

/**
 * Distances are taken from the block's first element, which lies in every window that ends in the block. So their mean
 * is no larger than the window's own spread, and large prices with small changes lose no digits. Each suffix's sum is
 * followed by that of its squares.
 */
function spreads({ xs, width, out, suffixes }: Window, from: number, to: number, isRoot: boolean): void {
  const share = 1 / width;
  for (let start = from; start < to; start = (start + width) | 0) {
    const pivot = xs[start];
    const end = Math.min(start + width, to) | 0;
    let sum = 0;
    let square = 0;
    for (let k = start > 0 ? (2 * width - 4) | 0 : -1, at = start; k >= 0; k = (k - 2) | 0) {
      at = (at - 1) | 0;
      const distance = xs[at] - pivot;
      sum += distance;
      square += distance * distance;
      suffixes[k] = sum;
      suffixes[k | 1] = square;
    }
    sum = square = 0;
    for (let k = 0, at = start; at < end; k = (k + 2) | 0, at = (at + 1) | 0) {
      const distance = xs[at] - pivot;
      sum += distance;
      square += distance * distance;
      const mean = (suffixes[k] + sum) * share;
      const variance = (suffixes[k | 1] + square) * share - mean * mean;
      out[at] = variance < 0 ? 0 : isRoot ? Math.sqrt(variance) : variance;
    }
  }
}

/** The least elements if `sign` is 1, and the greatest if it is -1. */
function extremes({ xs, width, out, suffixes }: Window, from: number, to: number, sign: 1 | -1): void {
  suffixes[width - 1] = Infinity;
  for (let start = from; start < to; start += width) {
    for (let k = start > 0 ? width - 2 : -1, at = start - 1; k >= 0; k--, at--) {
      suffixes[k] = Math.min(suffixes[k + 1], sign * xs[at]);
    }
    for (let k = 0, least = Infinity; k < width && start + k < to; k++) {
      least = Math.min(least, sign * xs[start + k]);
      out[start + k] = sign * Math.min(suffixes[k], least);
    }
  }
}

export function rollingSum(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => sums(window, from, to, 1));
}

export function rollingMean(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => sums(window, from, to, window.width));
}

export function rollingVariance(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => spreads(window, from, to, false));
}

export function rollingStd(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => spreads(window, from, to, true));
}

export function rollingMin(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => extremes(window, from, to, 1));
}

export function rollingMax(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (window, from, to) => extremes(window, from, to, -1));
}
