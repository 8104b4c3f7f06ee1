/** The ways to make a date or a duration. Literals such as `@"2025-03-07"`, `@today` and `36h` are calls of these. */

import type { Value } from "@shapec/ir";
import { define, Effect, type Group, type Host } from "@shapec/runtime";
import { expectText, fail, toFloat } from "@shapec/runtime/code";
import { resultOf } from "../data/results.ts";
import { clock } from "../services/clock.ts";
import { DateTime } from "./date-time.ts";
import { DAY, Duration, HOUR, MINUTE, SECOND } from "./duration.ts";
import { daysInMonth, startOfDay } from "./moment.ts";
import { parseMoment } from "./parse.ts";
import { scanMoment } from "./scan.ts";

export const dateConstructors: Group = {
  title: "Dates",
  table: () => ({
    /** The present time, in this computer's zone. */
    "DateTime.now": define(dateNow, "() -> DateTime", Effect.ReadsWorld | Effect.MayFail, { service: "clock" }),
    /** The present time in UTC, as `@now` gives it. `@today` and `@yesterday` are midnights in UTC. */
    "DateTime.utc": define(dateUtcNow, "() -> DateTime", Effect.ReadsWorld | Effect.MayFail, { service: "clock" }),
    /**
     * Reads ISO 8601, RFC 2822, or a date such as `2025/03/07`, `03/07/2025` (month first) or `07-03-2025` (day first).
     * A text without an offset is in the zone, or else in UTC. The literal `@"2025-03-07"` does the same.
     */
    "DateTime.parse": define(dateParse, "(text: string, zone?: string) -> DateTime", Effect.MayFail | Effect.NeverFold),
    /** As `parse`, or by a format such as `%d.%m.%Y`. A text that is no date gives `Err`. */
    "DateTime.try_parse": define(
      dateTryParse,
      "(text: string, format?: string) -> Result<DateTime>",
      Effect.MayFail | Effect.NeverFold,
    ),
    /** The time so many milliseconds after 1970 began. */
    "DateTime.from_epoch": define(dateFromMillis, "(milliseconds: whole) -> DateTime", Effect.MayFail),
    /** The time so many seconds after 1970 began. */
    "DateTime.from_unix_secs": define(dateFromSeconds, "(seconds: whole) -> DateTime", Effect.MayFail),
    /** A time in UTC. Fails if the calendar or the clock has no such time. */
    "DateTime.from_parts": define(
      dateFromParts,
      "(year: whole, month: whole, day: whole, hour?: whole, minute?: whole, second?: whole) -> DateTime",
      Effect.MayFail,
    ),
    // For a text that names no zone, so that the result is the same on every computer.
    ".date": define(dateParse, "(text: string) -> DateTime", Effect.MayFail),
    ".today": define(dateToday, "(days: whole) -> DateTime", Effect.ReadsWorld | Effect.MayFail, { service: "clock" }),
    ".duration": define(durationOfMillis, "(milliseconds: number) -> Duration", Effect.MayFail),
  }),
};

export function dateNow(host: Host): DateTime {
  return dateUtcNow(host).inZone(clock(host).zone());
}

export function dateUtcNow(host: Host): DateTime {
  return new DateTime(clock(host).now(), 0, 0);
}

export function dateToday(host: Host, days: Value): DateTime {
  return new DateTime(Math.floor(clock(host).now() / DAY + toFloat(days)) * DAY, 0, 0);
}

export function dateParse(_: Host, text: Value, zone?: Value): DateTime {
  const { millis, nanos, offset } = parseMoment(expectText(text), zone === undefined ? zone : expectText(zone));
  return new DateTime(millis, nanos, offset);
}

export function dateTryParse(host: Host, text: Value, format?: Value): Value {
  return resultOf(() => {
    if (format === undefined) return dateParse(host, text);
    const { millis, nanos, offset } = scanMoment(expectText(text), expectText(format));
    return new DateTime(millis, nanos, offset);
  });
}

export function dateFromMillis(_: Host, millis: Value): DateTime {
  return new DateTime(Math.trunc(toFloat(millis)), 0, 0);
}

export function dateFromSeconds(_: Host, seconds: Value): DateTime {
  return new DateTime(Math.trunc(toFloat(seconds)) * SECOND, 0, 0);
}

export function dateFromParts(_: Host, ...parts: (Value | undefined)[]): DateTime {
  const [year, month, day, hour = 0, minute = 0, second = 0] = parts.map((part) =>
    part === undefined ? 0 : Math.trunc(toFloat(part)),
  );
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month - 1)) {
    fail(`there is no day ${day} in month ${month} of ${year}`);
  }
  if (Math.min(hour, minute, second) < 0 || hour > 23 || minute > 59 || second > 59) {
    fail(`there is no time with hour ${hour}, minute ${minute} and second ${second}`);
  }
  return new DateTime(startOfDay(year, month - 1, day) + hour * HOUR + minute * MINUTE + second * SECOND, 0, 0);
}

export function durationOfMillis(_: Host, millis: Value): Duration {
  return new Duration(toFloat(millis));
}
