/** The range of a chart's axis, and the round values that it is marked at. */
import { withThousands } from "../data/thousands.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../dates/duration.ts";
import { formatMoment } from "../dates/format.ts";
import { startOfDay } from "../dates/moment.ts";

export interface Axis {
  readonly low: number;
  readonly high: number;
  readonly ticks: readonly (readonly [value: number, label: string])[];
}

const MOST_TICKS = 8;

function roundStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(span / MOST_TICKS));
  return power * ([1, 2, 5].find((factor) => factor * power * MOST_TICKS >= span) ?? 10);
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.min(Math.floor(high / step + 1e-9) - first + 1, 3 * MOST_TICKS);
  return Array.from({ length: count || 0 }, (_, i) => (first + i) * step);
}

/** With `widens`, it starts and ends at a tick. */
export function numberAxis(least: number, most: number, widens: boolean): Axis {
  const margin = most - least > Math.abs(most) * 1e-12 + 1e-300 ? 0 : Math.abs(most) / 10 || 1;
  const step = roundStep(most - least + 2 * margin);
  const [low, high] = widens
    ? [Math.floor((least - margin) / step) * step, Math.ceil((most + margin) / step) * step]
    : [least - margin, most + margin];
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  const size = Math.max(-low, high);
  const label = (value: number): string => {
    if (digits > 8 || size >= 1e12) return Number(value.toPrecision(13)).toExponential();
    const text = (value + 0).toFixed(digits);
    return size < 1e4 ? text : withThousands(text);
  };
  return { low, high, ticks: multiples(step, low, high).map((value) => [value, label(value)]) };
}

/** The values are milliseconds on a wall clock. */
export function timeAxis(least: number, most: number): Axis {
  const [low, high] = most - least < SECOND ? [least - SECOND, most + SECOND] : [least, most];
  const steps = [
    SECOND,
    5 * SECOND,
    15 * SECOND,
    MINUTE,
    5 * MINUTE,
    15 * MINUTE,
    HOUR,
    3 * HOUR,
    6 * HOUR,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY,
  ];
  const step = steps.find((each) => each * MOST_TICKS >= high - low);
  const marked = (values: readonly number[], format: string): Axis => ({
    low,
    high,
    ticks: values
      .filter((value) => value >= low && value <= high)
      .map((millis) => [millis, formatMoment({ millis, nanos: 0, offset: 0 }, format)]),
  });
  if (step)
    return marked(
      multiples(step, low, high),
      step < MINUTE ? "%T" : step < HOUR ? "%R" : step < DAY ? "%b %-d %R" : "%F",
    );
  const [first, last] = [low, high].map(
    (millis) => 12 * new Date(millis).getUTCFullYear() + new Date(millis).getUTCMonth(),
  );
  const months =
    [1, 2, 3, 6, 12].find((each) => each * MOST_TICKS >= last - first) ?? 12 * roundStep((last - first) / 12);
  return marked(
    multiples(months, first, last).map((month) => startOfDay(0, month, 1)),
    months < 12 ? "%b %Y" : "%Y",
  );
}

/** Each name has a place of width 1. Of many, only some are shown. */
export function categoryAxis(names: readonly string[]): Axis {
  const longest = names.reduce((most, name) => Math.max(most, Math.min(name.length, 16)), 1);
  const every = Math.ceil((names.length * (longest + 2)) / 100);
  const ticks = names.flatMap((name, i) =>
    i % every === 0 ? [[i, name.replace(/^(.{15}).{2,}/su, "$1…")] as const] : [],
  );
  return { low: -0.5, high: names.length - 0.5, ticks };
}
