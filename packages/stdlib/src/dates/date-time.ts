/** `DateTime` and its methods. As upstream's, it keeps an offset and not a zone, so a day is always 24 hours. */

import { Float, intOf, type Value } from "@shapec/ir";
import { type Definition, define, Effect, type Group, type Host, Native, type NativeOperator } from "@shapec/runtime";
import { expectText, fail, HashMap, mismatch, reserveText, toFloat } from "@shapec/runtime/code";
import { clock } from "../services/clock.ts";
import { DAY, Duration, HOUR, MINUTE, SECOND, unitsOf } from "./duration.ts";
import { formatMoment } from "./format.ts";
import { dayOfYear, daysInMonth, isoWeek, type Moment, startOfDay, wallClock, weekdayOf } from "./moment.ts";
import { offsetIn } from "./zones.ts";

/** About 140,000 years either side of 1970, so that the span between any two dates is exact. */
const MAX_MILLIS = 4_400_000_000_000_000;

export class DateTime extends Native implements Moment {
  constructor(
    readonly millis: number,
    readonly nanos: number,
    readonly offset: number,
  ) {
    super();
    if (!(Math.abs(millis) <= MAX_MILLIS)) fail("the date is out of range");
  }

  get type(): string {
    return "DateTime";
  }

  get methods(): Group {
    return dateMethods;
  }

  text(): string {
    return formatMoment(this, "%+");
  }

  /** Dates are equal if they are the same point in time. */
  override parts(exact: boolean): Value[] {
    const instant = [wholeOf(this.millis), this.nanos];
    return exact ? [...instant, this.offset] : instant;
  }

  override literal(): Value[] {
    return this.parts(true);
  }

  override compare(other: Value): number {
    return other instanceof DateTime ? this.millis - other.millis || this.nanos - other.nanos : Number.NaN;
  }

  override operate(_: Host, operator: NativeOperator, left: Value, right: Value): Native | Float | undefined {
    const other = left === this ? right : left;
    if (operator === "+" && other instanceof Duration) return this.plus(other.millis);
    if (operator !== "-" || left !== this) return undefined;
    if (right instanceof Duration) return this.plus(-right.millis);
    return right instanceof DateTime ? new Duration(this.since(right)) : undefined;
  }

  /** Upstream has these beside the methods, as `number`s. */
  override field(host: Host, name: string): Value | undefined {
    const clockwork = { year: dateYear, month: dateMonth, day: dateDay, hour: dateHour, minute: dateMinute };
    const others = { second: dateSecond, weekday: dateWeekday, timestamp: dateSeconds, timestamp_millis: dateMillis };
    const read = new Map(Object.entries({ ...clockwork, ...others })).get(name);
    return read && new Float(toFloat(read(host, this)));
  }

  plus(millis: number): DateTime {
    return new DateTime(this.millis + millis, this.nanos, this.offset);
  }

  /** In whole milliseconds, toward zero. */
  since(other: DateTime): number {
    const millis = this.millis - other.millis;
    return millis * (this.nanos - other.nanos) < 0 ? millis - Math.sign(millis) : millis;
  }

  inZone(zone: string): DateTime {
    return new DateTime(this.millis, this.nanos, offsetIn(zone, this.millis));
  }
}

function wholeOf(whole: number): Value {
  return intOf(BigInt(whole));
}

function expectDate(value: Value): DateTime {
  return value instanceof DateTime ? value : mismatch("a DateTime", value);
}

type DateCode = (host: Host, date: DateTime, argument: Value) => Value;

function dateReading(code: DateCode): Definition {
  return define(code, "(self: DateTime) -> int", Effect.None);
}

function dateStep(code: DateCode): Definition {
  return define(code, "(self: DateTime, count: whole) -> DateTime", Effect.MayFail);
}

function dateTest(code: DateCode): Definition {
  return define(code, "(self: DateTime, other: DateTime) -> bool", Effect.MayFail);
}

export const dateMethods: Group = {
  receiver: "DateTime",
  table: () => ({
    /** The year. This and the other parts are those at the date's own offset. */
    year: dateReading(dateYear),
    /** From 1 to 12. */
    month: dateReading(dateMonth),
    /** From 1 to 31. */
    day: dateReading(dateDay),
    /** From 0 to 23. */
    hour: dateReading(dateHour),
    /** From 0 to 59. */
    minute: dateReading(dateMinute),
    /** From 0 to 59. */
    second: dateReading(dateSecond),
    /** From 0 to 999. */
    millisecond: dateReading(dateMillisecond),
    /** From 0 to 999,999. */
    microsecond: dateReading(dateMicrosecond),
    /** From 0 for Monday to 6 for Sunday. */
    day_of_week: dateReading(dateWeekday),
    /** From 1 to 366. */
    day_of_year: dateReading(dateDayOfYear),
    /** The week of ISO 8601, from 1 to 53. */
    week_of_year: dateReading(dateWeekOfYear),
    /** Whether it is Monday to Friday. */
    is_weekday: define(dateIsWeekday, "(self: DateTime) -> bool", Effect.None),
    /** Whether it is Saturday or Sunday. */
    is_weekend: define(dateIsWeekend, "(self: DateTime) -> bool", Effect.None),
    /** Whole seconds since 1970. */
    unix_timestamp: dateReading(dateSeconds),
    /** Whole milliseconds since 1970. */
    to_unix_millis: dateReading(dateMillis),
    /** Text by the directives of `strftime`, such as `%Y-%m-%d %H:%M`. Names are in English. */
    format: define(dateFormat, "(self: DateTime, pattern: string) -> string", Effect.MayFail),
    /** Text such as `2025-03-07T21:45:09+00:00`, which is also how a date prints. */
    iso8601: define(dateIso, "(self: DateTime) -> string", Effect.None),
    /** Text such as `Fri, 7 Mar 2025 21:45:09 +0000`. */
    rfc2822: define(dateRfc2822, "(self: DateTime) -> string", Effect.None),
    /** The same time at offset zero. */
    to_utc: define(dateToUtc, "(self: DateTime) -> DateTime", Effect.None),
    /** The same time, at the offset that a zone such as `America/New_York` has then. */
    to_timezone: define(dateToZone, "(self: DateTime, zone: string) -> DateTime", Effect.MayFail | Effect.NeverFold),
    /** The same time in this computer's zone. */
    to_local: define(dateToLocal, "(self: DateTime) -> DateTime", Effect.ReadsWorld | Effect.MayFail, {
      service: "clock",
    }),
    /** The offset as `UTC`, `UTC-5` or `UTC+5:30`. */
    timezone: define(dateZoneName, "(self: DateTime) -> string", Effect.None),
    /** The offset as `-05:00`. */
    offset: define(dateOffset, "(self: DateTime) -> string", Effect.None),
    /** So many times 24 hours later. The offset stays, even if the zone's has changed. */
    add_days: dateStep(dateAddDays),
    /** So many hours later. */
    add_hours: dateStep(dateAddHours),
    /** So many minutes later. */
    add_minutes: dateStep(dateAddMinutes),
    /** So many seconds later. */
    add_seconds: dateStep(dateAddSeconds),
    /** The same day of a later month, or that month's last. */
    add_months: dateStep(dateAddMonths),
    /** The same as `<`. */
    is_before: dateTest(dateIsBefore),
    /** The same as `>`. */
    is_after: dateTest(dateIsAfter),
    /** Whether both have the same calendar day, each at its own offset. */
    is_same_day: dateTest(dateIsSameDay),
    /** The time since the other, split into `days`, `hours`, `minutes`, `seconds` and `milliseconds`, and as `total_milliseconds`. */
    diff: define(dateDiff, "(self: DateTime, other: DateTime) -> HashMap<string, int>", Effect.MayFail),
  }),
};

export function dateYear(_: Host, date: DateTime): number {
  return wallClock(date).getUTCFullYear();
}

export function dateMonth(_: Host, date: DateTime): number {
  return wallClock(date).getUTCMonth() + 1;
}

export function dateDay(_: Host, date: DateTime): number {
  return wallClock(date).getUTCDate();
}

export function dateHour(_: Host, date: DateTime): number {
  return wallClock(date).getUTCHours();
}

export function dateMinute(_: Host, date: DateTime): number {
  return wallClock(date).getUTCMinutes();
}

export function dateSecond(_: Host, date: DateTime): number {
  return wallClock(date).getUTCSeconds();
}

export function dateMillisecond(_: Host, date: DateTime): number {
  return wallClock(date).getUTCMilliseconds();
}

export function dateMicrosecond(host: Host, date: DateTime): number {
  return dateMillisecond(host, date) * 1000 + Math.floor(date.nanos / 1000);
}

export function dateWeekday(_: Host, date: DateTime): number {
  return weekdayOf(wallClock(date));
}

export function dateDayOfYear(_: Host, date: DateTime): number {
  return dayOfYear(wallClock(date));
}

export function dateWeekOfYear(_: Host, date: DateTime): number {
  return isoWeek(wallClock(date)).week;
}

export function dateIsWeekday(host: Host, date: DateTime): boolean {
  return dateWeekday(host, date) < 5;
}

export function dateIsWeekend(host: Host, date: DateTime): boolean {
  return !dateIsWeekday(host, date);
}

export function dateSeconds(_: Host, date: DateTime): Value {
  return wholeOf(Math.floor(date.millis / SECOND));
}

export function dateMillis(_: Host, date: DateTime): Value {
  return wholeOf(date.millis);
}

/** No directive of two characters gives more than 40. */
const MAX_GROWTH = 20;

export function dateFormat(host: Host, date: DateTime, pattern: Value): string {
  const text = expectText(pattern);
  reserveText(host, text.length * MAX_GROWTH);
  return formatMoment(date, text);
}

export function dateIso(_: Host, date: DateTime): string {
  return date.text();
}

export function dateRfc2822(_: Host, date: DateTime): string {
  return formatMoment(date, "%a, %-d %b %Y %T %z");
}

export function dateToUtc(_: Host, date: DateTime): DateTime {
  return new DateTime(date.millis, date.nanos, 0);
}

export function dateToZone(_: Host, date: DateTime, zone: Value): DateTime {
  return date.inZone(expectText(zone));
}

export function dateToLocal(host: Host, date: DateTime): DateTime {
  return date.inZone(clock(host).zone());
}

export function dateZoneName(host: Host, date: DateTime): string {
  const offset = dateOffset(host, date).replace(/^(.)0|:00$/g, "$1");
  return date.offset === 0 ? "UTC" : `UTC${offset}`;
}

export function dateOffset(_: Host, date: DateTime): string {
  return formatMoment(date, "%:z");
}

function countOf(count: Value): number {
  return Math.trunc(toFloat(count));
}

export function dateAddDays(_: Host, date: DateTime, count: Value): DateTime {
  return date.plus(countOf(count) * DAY);
}

export function dateAddHours(_: Host, date: DateTime, count: Value): DateTime {
  return date.plus(countOf(count) * HOUR);
}

export function dateAddMinutes(_: Host, date: DateTime, count: Value): DateTime {
  return date.plus(countOf(count) * MINUTE);
}

export function dateAddSeconds(_: Host, date: DateTime, count: Value): DateTime {
  return date.plus(countOf(count) * SECOND);
}

export function dateAddMonths(_: Host, date: DateTime, count: Value): DateTime {
  const wall = wallClock(date);
  const [year, month, day] = [wall.getUTCFullYear(), wall.getUTCMonth(), wall.getUTCDate()];
  const later = month + countOf(count);
  return date.plus(startOfDay(year, later, Math.min(day, daysInMonth(year, later))) - startOfDay(year, month, day));
}

export function dateIsBefore(_: Host, date: DateTime, other: Value): boolean {
  return date.compare(expectDate(other)) < 0;
}

export function dateIsAfter(_: Host, date: DateTime, other: Value): boolean {
  return date.compare(expectDate(other)) > 0;
}

export function dateIsSameDay(_: Host, date: DateTime, other: Value): boolean {
  const dayOf = (moment: Moment): number => Math.floor(wallClock(moment).getTime() / DAY);
  return dayOf(date) === dayOf(expectDate(other));
}

export function dateDiff(host: Host, date: DateTime, other: Value): HashMap {
  const total = date.since(expectDate(other));
  const counts = Object.entries({ ...unitsOf(total), total_milliseconds: total });
  return counts.reduce((map, [unit, count]) => map.with(host, unit, wholeOf(count)), new HashMap());
}
