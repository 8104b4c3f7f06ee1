/**
 * Statistics of a sliding window. A result depends on its own window alone, to the last bit: equal windows give equal
 * results, and a NaN or an infinity spoils no other.
 *
 * A running total would not do that, since it rounds by what came before. Here the sums of all stretches of one length
 * give those of twice the length, plus one element if the width's next bit is set. So every window is added up in the
 * same order, in time proportional to the logarithm of its width. Extremes do not round, and take constant time.
 */
import type { Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import { doublesOf, type Host, newDoubles } from "@shapec/runtime/code";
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

/** Gets a copy of some elements to work in. It writes to `out` the result of each window that lies within them. */
type Kernel = (xs: Float64Array, width: number, out: Float64Array, scratch: Float64Array) => void;

/** So many windows at a time stay in the processor's cache. */
const WINDOWS_PER_CALL = 1024;

function rolling(host: Host, values: Value, period: Value, kernel: Kernel): Series {
  const given = doublesOf(host, values);
  const width = Math.min(expectPeriod(period), given.length + 1) | 0;
  const out = newDoubles(host, given.length).fill(Number.NaN, 0, width - 1);
  const step = Math.max(WINDOWS_PER_CALL, 4 * width);
  const room = Math.min(step + width, given.length);
  const [copy, scratch] = [new Float64Array(room), new Float64Array(2 * room)];
  for (let start = 0; start + width <= given.length; start += step) {
    const length = Math.min(step + width - 1, given.length - start);
    for (let i = 0; i < length; i++) copy[i] = given[start + i];
    kernel(copy.subarray(0, length), width, out.subarray(start + width - 1, start + length), scratch);
  }
  return new Series(out);
}

function sums(xs: Float64Array, width: number, out: Float64Array, scratch: Float64Array): void {
  if (width === 1) out.set(xs);
  for (let bit = 30 - Math.clz32(width), from = xs; bit >= 0; bit--, from = scratch) {
    const length = width >> bit;
    const half = length >> 1;
    const count = xs.length - length + 1;
    const to = bit === 0 ? out : scratch;
    if (length & 1) for (let i = 0; i < count; i++) to[i] = from[i] + from[(i + half) | 0] + xs[(i + length - 1) | 0];
    else for (let i = 0; i < count; i++) to[i] = from[i] + from[(i + half) | 0];
  }
}

/** The mean of equal elements is that element, which a rounded sum need not give. */
function means(xs: Float64Array, width: number, out: Float64Array, scratch: Float64Array): void {
  sums(xs, width, out, scratch);
  for (let i = 0, equal = 0; i < xs.length; i++) {
    equal = i > 0 && xs[i] === xs[i - 1] ? equal + 1 : 1;
    if (i >= width - 1) out[i - width + 1] = equal >= width ? xs[i] : out[i - width + 1] / width;
  }
}

/**
 * Joins stretches as Chan, Golub and LeVeque do. Each has its mean, as a distance from its first element, and then the
 * sum of its squared deviations. So large prices with small changes lose no digits.
 */
function variances(xs: Float64Array, width: number, out: Float64Array, pairs: Float64Array): void {
  for (let i = 0; i < xs.length; i++) pairs[2 * i] = pairs[2 * i + 1] = xs[i] - xs[i];
  for (let bit = 30 - Math.clz32(width); bit >= 0; bit--) {
    const length = width >> bit;
    const half = length >> 1;
    const count = xs.length - length + 1;
    const [weight, share] = [half / 2, 1 / length];
    for (let i = 0; i < count; i++) {
      const j = (i + half) | 0;
      const gap = xs[j] - xs[i] + (pairs[j << 1] - pairs[i << 1]);
      let mean = pairs[i << 1] + gap * 0.5;
      let squares = pairs[(i << 1) | 1] + pairs[(j << 1) | 1] + gap * gap * weight;
      if (length & 1) {
        const last = xs[(j + half) | 0] - xs[i] - mean;
        mean += last * share;
        squares += last * last * (1 - share);
      }
      pairs[i << 1] = mean;
      pairs[(i << 1) | 1] = squares;
    }
  }
  // Around a mean that is infinite there is no spread, and the second term is NaN.
  for (let i = 0; i < out.length; i++) out[i] = pairs[2 * i + 1] / width + 0 * pairs[2 * i];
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
  return rolling(host, values, period, sums);
}

export function rollingMean(host: Host, values: Value, period: Value): Series {
  return rolling(host, values, period, means);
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
