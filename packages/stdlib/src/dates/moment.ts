import { DAY, SECOND } from "./duration.ts";

export const MONTHS = "January February March April May June July August September October November December";
export const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

export interface Moment {
  /** Whole milliseconds since 1970. */
  readonly millis: number;
  /** What is left below a millisecond. */
  readonly nanos: number;
  /** Seconds ahead of UTC. */
  readonly offset: number;
}

/** A date whose UTC fields are the moment's local ones. */
export function wallClock({ millis, offset }: Moment): Date {
  return new Date(millis + offset * SECOND);
}

/** Midnight in UTC. `month` counts from 0, and it and `day` may overflow. Unlike `Date.UTC`, year 50 is not 1950. */
export function startOfDay(year: number, month: number, day: number): number {
  return year >= 100 ? Date.UTC(year, month, day) : new Date(0).setUTCFullYear(year, month, day);
}

export function daysInMonth(year: number, month: number): number {
  return new Date(startOfDay(year, month + 1, 0)).getUTCDate();
}

/** Monday is 0. */
export function weekdayOf(wall: Date): number {
  return (wall.getUTCDay() + 6) % 7;
}

/** The first of January is 1. */
export function dayOfYear(wall: Date): number {
  return Math.floor((wall.getTime() - startOfDay(wall.getUTCFullYear(), 0, 0)) / DAY);
}

/** A week of ISO 8601 belongs to the year of its Thursday. */
export function isoWeek(wall: Date): { readonly year: number; readonly week: number } {
  const thursday = new Date(wall.getTime() + (3 - weekdayOf(wall)) * DAY);
  return { year: thursday.getUTCFullYear(), week: Math.ceil(dayOfYear(thursday) / 7) };
}
