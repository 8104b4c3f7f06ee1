/** A point in time with a fixed offset from UTC, and what a calendar and a wall clock say of it. */
import { fail } from "@shapec/runtime/code";
import { DAY, SECOND } from "./duration.ts";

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
  return new Date(0).setUTCFullYear(year, month, day);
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

/** Making one takes far longer than using it. */
const zoneFormats = /* @__PURE__ */ new Map<string, Intl.DateTimeFormat>();

/** The offset of an IANA zone at that time, by the JavaScript engine's own tables. */
export function offsetIn(zone: string, millis: number): number {
  const name = zoneFormat(zone)
    .formatToParts(millis)
    .find(({ type }) => type === "timeZoneName")?.value as string;
  const [hours, minutes = 0, seconds = 0] = name.slice("GMT+".length).split(":").map(Number);
  const ahead = hours * 3600 + minutes * 60 + seconds;
  return name.includes("+") ? ahead : 0 - ahead;
}

function zoneFormat(timeZone: string): Intl.DateTimeFormat {
  const key = timeZone.toLowerCase();
  try {
    const format = zoneFormats.get(key) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    zoneFormats.set(key, format);
    return format;
  } catch (error) {
    if (!(error instanceof RangeError) || error.message.includes("call stack")) throw error;
    return fail(`unknown time zone '${timeZone}'; use a name such as 'America/New_York' or 'UTC'`);
  }
}
