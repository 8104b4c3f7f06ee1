/** Shifts, differences and recurrences. Each gives as many elements as it gets, with NaN where there is no value. */
import type { Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import {
  doublesOf,
  doublesOver,
  fail,
  greater,
  type Host,
  lesser,
  mapDoubles,
  mendDifferences,
  newDoubles,
  toFloat,
  toWhole,
} from "@shapec/runtime/code";

export const transformIntrinsics: Group = {
  title: "Series",
  table: () => ({
    __intrinsic_series: define(toSeries, "(numbers values: Array<number>) -> Series<number>", Effect.MayFail),
    __intrinsic_shift: define(shifted, "(numbers values: Array<number>, by: whole) -> Series<number>", Effect.MayFail),
    __intrinsic_diff: define(
      laggedDifferences,
      "(numbers values: Array<number>, lag?: whole) -> Series<number>",
      Effect.MayFail,
    ),
    __intrinsic_pct_change: define(
      relativeChanges,
      "(numbers values: Array<number>, lag?: whole) -> Series<number>",
      Effect.MayFail,
    ),
    __intrinsic_fillna: define(
      withoutNaN,
      "(numbers values: Array<number>, filler: number) -> Series<number>",
      Effect.MayFail,
    ),
    __intrinsic_cumprod: define(runningProducts, "(numbers values: Array<number>) -> Series<number>", Effect.MayFail),
    __intrinsic_clip: define(
      clipped,
      "(numbers values: Array<number>, low: number, high: number) -> Series<number>",
      Effect.MayFail,
    ),
    __intrinsic_ema: define(
      exponentialMeans,
      "(numbers values: Array<number>, period: whole) -> Series<number>",
      Effect.MayFail,
    ),
    __intrinsic_linear_recurrence: define(
      linearRecurrence,
      "(numbers input: Array<number>, decay: number, initial?: Option<number>) -> Series<number>",
      Effect.MayFail,
    ),
  }),
};

export function expectPeriod(period: Value): number {
  const width = toWhole(period);
  return width > 0 ? width : fail(`the period must be at least 1, but is ${width}`);
}

function expectLag(lag: Value): number {
  const distance = toWhole(lag);
  return distance >= 0 ? distance : fail(`the lag cannot be negative, but is ${distance}`);
}

export function toSeries(host: Host, values: Value): Series {
  const xs = doublesOf(host, values);
  const copy = newDoubles(host, xs.length);
  copy.set(xs);
  return new Series(copy);
}

/** A positive shift moves each element to a later position. */
export function shifted(host: Host, values: Value, by: Value): Series {
  const xs = doublesOf(host, values);
  const distance = toWhole(by);
  const out = newDoubles(host, xs.length).fill(Number.NaN);
  const end = Math.min(xs.length, xs.length + distance);
  for (let i = Math.max(0, distance); i < end; i++) out[i] = xs[i - distance];
  return new Series(out);
}

export function laggedDifferences(host: Host, values: Value, lag: Value = 1): Series {
  const xs = doublesOf(host, values);
  const distance = expectLag(lag);
  const out = newDoubles(host, xs.length).fill(Number.NaN, 0, distance);
  for (let i = distance; i < xs.length; i++) out[i] = xs[i] - xs[i - distance];
  if (xs !== values) mendDifferences(values, out, distance, distance);
  return new Series(out);
}

/** A change from zero has no relative size. */
export function relativeChanges(host: Host, values: Value, lag: Value = 1): Series {
  const xs = doublesOf(host, values);
  const distance = expectLag(lag);
  const out = newDoubles(host, xs.length).fill(Number.NaN, 0, distance);
  for (let i = distance; i < xs.length; i++) {
    const before = xs[i - distance];
    out[i] = before === 0 ? Number.NaN : (xs[i] - before) / before;
  }
  return new Series(out);
}

export function withoutNaN(host: Host, values: Value, filler: Value): Series {
  const fill = toFloat(filler);
  return new Series(mapDoubles(host, values, (x) => (Number.isNaN(x) ? fill : x)));
}

export function runningProducts(host: Host, values: Value): Series {
  const { values: out } = toSeries(host, values);
  for (let i = 1; i < out.length; i++) out[i] *= out[i - 1];
  return new Series(out);
}

export function clipped(host: Host, values: Value, low: Value, high: Value): Series {
  const [least, most] = [toFloat(low), toFloat(high)];
  return new Series(mapDoubles(host, values, (x) => lesser(greater(x, least), most)));
}

export function exponentialMeans(host: Host, values: Value, period: Value): Series {
  const { values: out } = toSeries(host, values);
  const weight = 2 / (expectPeriod(period) + 1);
  for (let i = 1; i < out.length; i++) out[i] = weight * out[i] + (1 - weight) * out[i - 1];
  return new Series(out);
}

export function linearRecurrence(host: Host, input: Value, decay: Value, initial: Value = null): Series {
  const xs = doublesOf(host, input);
  const factor = toFloat(decay);
  const out = doublesOver(host, xs.length, input);
  let previous = initial === null ? 0 : toFloat(initial);
  for (let i = 0; i < xs.length; i++) {
    previous = previous * factor + xs[i];
    out[i] = previous;
  }
  return new Series(out);
}
