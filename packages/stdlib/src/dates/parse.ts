/** Reads the spellings of a date that upstream reads. Luxon does the parsing. */
import { fail } from "@shapec/runtime/code";
import type * as Luxon from "luxon";
import { type Moment, offsetIn } from "./moment.ts";

/** Tried in order, so `03/04/2025` is in March and `25/04/2025` in April. */
const DATE_FORMATS = [
  "yyyy-M-d",
  "yyyy-M-d H:m:s",
  "yyyy-M-d H:m",
  "yyyy/M/d",
  "yyyy/M/d H:m:s",
  "M/d/yyyy",
  "M/d/yyyy H:m:s",
  "d-M-yyyy",
  "d/M/yyyy",
];

const MAX_DATE_LENGTH = 100;

function luxon(): typeof Luxon {
  return require("luxon");
}

/** `zone` is for a text that has no offset. A time that occurs twice there is the earlier one. */
export function parseMoment(text: string, zone: string | undefined): Moment {
  if (zone !== undefined) offsetIn(zone, 0);
  const found = text.length <= MAX_DATE_LENGTH ? firstValid(text.trim(), zone ?? "utc") : undefined;
  if (!found) {
    const shown = text.length > MAX_DATE_LENGTH ? `${text.slice(0, MAX_DATE_LENGTH)}...` : text;
    return fail(`cannot parse '${shown}' as a date; write it like 2025-03-07 or 2025-03-07T21:45:09Z`);
  }
  const earliest = luxon().DateTime.min(found, ...found.getPossibleOffsets());
  // Luxon stops at milliseconds.
  const rest = /:\d\d[.,]\d{3}(\d{1,6})/.exec(text)?.[1] ?? "";
  return { millis: earliest.toMillis(), nanos: Number(rest.padEnd(6, "0")), offset: Math.round(earliest.offset * 60) };
}

function firstValid(text: string, zone: string): Luxon.DateTime | undefined {
  const { DateTime } = luxon();
  const options = { zone, setZone: true, locale: "en-US" };
  // Luxon would also take a time alone, and read the clock to give it a date.
  if (/^(\d{4}|[+-]\d{6})-\d\d-\d\d/.test(text)) {
    const standard = text[10] === " " ? DateTime.fromSQL(text, options) : DateTime.fromISO(text, options);
    if (standard.isValid) return standard;
  }
  const mail = DateTime.fromRFC2822(text, options);
  if (mail.isValid) return mail;
  for (const format of DATE_FORMATS) {
    const date = DateTime.fromFormat(text, format, options);
    if (date.isValid) return date;
  }
  return undefined;
}
