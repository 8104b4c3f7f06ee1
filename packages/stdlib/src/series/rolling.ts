/**
 * Statistics of a sliding window. A result depends on its own window alone, to the last bit: equal windows give equal
 * results, and a NaN or an infinity spoils no other.
 *
 * A plain running total would not do that, since it rounds by what came before. Sums are therefore exact, variances
 * join their parts in the same order for every window, and extremes do not round.
 */

import type { Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import { type Doubles, doublesOf, type Host, newDoubles } from "@shapec/runtime/code";
import { expectPeriod, linearRecurrence } from "./transforms.ts";
import { windowSums } from "./window-sums.ts";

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

/** Writes to `out` the result of each window that lies within `xs`. `scratch` has twice their room. */
type Kernel = (xs: Float64Array, width: number, out: Float64Array, scratch: Float64Array) => void;

/** So many windows at a time stay in the processor's cache. */
const WINDOWS_PER_CALL = 2048;

function rolling(host: Host, values: Value, period: Value, kernel: Kernel): Series {
  const given = doublesOf(host, values);
  const width = Math.min(expectPeriod(period), given.length + 1) | 0;
  const out = newDoubles(host, given.length).fill(Number.NaN, 0, width - 1);
  const step = Math.max(WINDOWS_PER_CALL, 4 * width);
  const room = Math.min(step + width, given.length);
  const [copy, scratch] = [new Float64Array(room), new Float64Array(2 * room)];
  for (let start = 0; start + width <= given.length; start += step) {
    const length = Math.min(step + width - 1, given.length - start);
    const xs =
      given instanceof Float64Array
        ? given.subarray(start, start + length)
        : copied(given, start, copy.subarray(0, length));
    kernel(xs, width, out.subarray(start + width - 1, start + length), scratch);
  }
  return new Series(out);
}

function copied(from: Doubles, start: number, to: Float64Array): Float64Array {
  for (let i = 0; i < to.length; i = (i + 1) | 0) to[i] = from[(start + i) | 0];
  return to;
}

/**
 * Starts from all stretches of a few elements. Two of them, and one more element if the width's next bit is set, make a
 * longer one, as Chan, Golub and LeVeque join them. Each has its mean, as a distance from its first element, and then
 * the sum of its squared deviations. So large prices with small changes lose no digits.
 */
function variances(xs: Float64Array, width: number, out: Float64Array, pairs: Float64Array): void {
  const joins = Math.max(0, 29 - Math.clz32(width));
  shortSpreads(xs, width >> joins, pairs);
  for (let bit = joins - 1; bit >= 0; bit--) joinSpreads(xs, width >> bit, pairs);
  const share = 1 / width;
  // Around a mean that is infinite there is no spread, and the second term is NaN.
  for (let i = 0; i < out.length; i = (i + 1) | 0) out[i] = pairs[(i << 1) | 1] * share + 0 * pairs[i << 1];
}

/** The length is below 8. */
function shortSpreads(xs: Float64Array, length: number, pairs: Float64Array): void {
  const share = 1 / length;
  for (let i = 0, end = length; end <= xs.length; i = (i + 1) | 0, end = (end + 1) | 0) {
    const first = xs[i];
    let sum = first - first;
    let squares = 0;
    for (let j = (i + 1) | 0; j < end; j = (j + 1) | 0) {
      const distance = xs[j] - first;
      sum += distance;
      squares += distance * distance;
    }
    pairs[i << 1] = sum * share;
    pairs[(i << 1) | 1] = Math.abs(squares - sum * share * sum);
  }
}

function joinSpreads(xs: Float64Array, length: number, pairs: Float64Array): void {
  const half = length >> 1;
  const count = (xs.length - length + 1) | 0;
  const weight = half / 2;
  const share = 1 / length;
  for (let i = 0, j = half; i < count; i = (i + 1) | 0, j = (j + 1) | 0) {
    const first = xs[i];
    const earlier = pairs[i << 1];
    const gap = xs[j] - first + (pairs[j << 1] - earlier);
    let mean = earlier + gap * 0.5;
    let squares = pairs[(i << 1) | 1] + pairs[(j << 1) | 1] + gap * gap * weight;
    if (length & 1) {
      const last = xs[(j + half) | 0] - first - mean;
      mean += last * share;
      squares += last * last * (1 - share);
    }
    pairs[i << 1] = mean;
    pairs[(i << 1) | 1] = squares;
  }
}

function deviations(xs: Float64Array, width: number, out: Float64Array, scratch: Float64Array): void {
  variances(xs, width, out, scratch);
  for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(out[i]);
}

/**
 * The least elements if `sign` is 1, and the greatest if it is -1. Each window is a suffix of one block of its width and
 * a prefix of the next (van Herk, "A fast algorithm for local minimum and maximum filters").
 */
function extremes(xs: Float64Array, width: number, out: Float64Array, suffixes: Float64Array, sign: 1 | -1): void {
  for (let start = 0; start < out.length; start += width) {
    for (let k = width - 1, least = Infinity; k >= 0; k--) suffixes[k] = least = Math.min(least, sign * xs[start + k]);
    for (let k = 0, least = Infinity; k < width && start + k < out.length; k++) {
      least = Math.min(least, sign * xs[start + k + width - 1]);
      out[start + k] = sign * Math.min(suffixes[k], least);
    }
  }
}

export function rollingSum(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (...given) => windowSums(...given, false));
}

export function rollingMean(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (...given) => windowSums(...given, true));
}

export function rollingVariance(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, variances);
}

export function rollingStd(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, deviations);
}

export function rollingMin(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (...given) => extremes(...given, 1));
}

export function rollingMax(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, (...given) => extremes(...given, -1));
}
