/** Reads a date without being told its format. An offset in the text settles the instant, and no zone is guessed. */
import { refuse } from "../data/results.ts";
import { HOUR, MINUTE, SECOND } from "./duration.ts";
import { daysInMonth, MONTHS, type Moment, startOfDay, WEEKDAYS, weekdayOf } from "./moment.ts";
import { instantIn, offsetIn } from "./zones.ts";

/** What a text says. `month` counts from 1, and `weekday` from 0 for Monday. */
export interface DateParts {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nanos: number;
  isAfternoon?: boolean;
  weekday?: number;
  offset?: number;
  zone?: string;
}

/** How to read a date such as `03/04/2025`. Only one with a year of two digits, such as `25-03-04`, may be "ymd". */
export type DateOrder = "mdy" | "dmy" | "ymd";

const MAX_DATE_LENGTH = 100;

const YEAR_FIRST = /^([+-]\d{4,6}|\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|(\d\d)(\d\d))(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const NAMED_MONTH =
  /^(?:([a-z]{3,9}),? )??(?:(\d\d?)\.?[ /-]([a-z]{3,9})\.?|([a-z]{3,9})\.?[ -](\d\d?)),?[ /-](\d{4}|\d\d)(?![\d:])/i;
const CLOCK = /^(?:T|,? )(?:(\d\d?):(\d\d?)(?::(\d\d?))?|(\d\d)(?:(\d\d)(\d\d)?)?)(?:[.,](\d+))?(?: ?([AP])M\b)?/i;
const ZONE = /^ ?(?:(Z|UTC?|GMT)(?![\w/]))?(?:([+-])(\d\d?)(?::?(\d\d))?)?(?:\[([^\]]+)\]| ?([a-z][\w/+-]*))?$/i;

/** All short names but those of the few countries that are zones. */
const ABBREVIATION = /^(?!(?:NZ|GB|PRC|ROC|ROK|Cuba|Eire|Iran|Zulu)$)(?:[A-Za-z]{1,4}|[A-Z]{5})$/;

/** In hours. RFC 2822 defines these, so they count in a date that has its form. */
const MAIL_ZONES = "EDT-4 EST-5 CDT-5 CST-6 MDT-6 MST-7 PDT-7 PST-8";
/** These are also names of IANA zones. Each counts while its zone has this offset. */
const STANDARD_TIMES = "EST-5 MST-7 HST-10 WET+0 CET+1 MET+1 EET+2 JST+9";

/** `zone` is for a text that has no offset. With slashes the month comes first if it can, and else the day. */
export function parseMoment(text: string, zone?: string): Moment {
  if (zone !== undefined) offsetIn(zone, 0);
  const found = timestampOf(text) ?? (text.includes("/") ? readMoment(text, "mdy", zone, true) : undefined);
  return (
    found ??
    readMoment(text, "dmy", zone, true) ??
    refuse(`cannot parse '${shortened(text)}' as a date; write it like 2025-03-07 or 2025-03-07T21:45:09Z`)
  );
}

export function shortened(text: string): string {
  return text.length > MAX_DATE_LENGTH ? `${text.slice(0, MAX_DATE_LENGTH)}...` : text;
}

/** Whether the order of day and month could matter to what the text means. */
export function needsOrder(text: string): boolean {
  return YEAR_LAST.test(text);
}

/** Undefined for a text that is no date in this order. */
export function readMoment(given: string, order: DateOrder, zone?: string, needsCentury = false): Moment | undefined {
  if (given.length > MAX_DATE_LENGTH) return undefined;
  const stamp = timestampOf(given);
  if (stamp) return stamp;
  // A date in a mail may hold comments.
  const text = given.replace(/(?:\s|\([^()]*\))+/g, " ").trim();
  const parts = blankParts();
  const named = NAMED_MONTH.exec(text);
  const date = named ?? YEAR_FIRST.exec(text);
  const numeric = date ? undefined : YEAR_LAST.exec(text);
  if (named) {
    if (named[1]) parts.weekday = indexOfName(WEEKDAYS, named[1]);
    parts.month = indexOfName(MONTHS, named[3] ?? named[4]) + 1;
    [parts.year, parts.day] = [fullYear(named[6], text.includes(":") ? 61 : undefined), Number(named[2] ?? named[5])];
  } else if (date) {
    [parts.year, parts.month, parts.day] = [date[1], date[3] ?? date[5], date[4] ?? date[6]].map(Number);
  } else if (numeric) {
    const [, first, , second, last] = numeric;
    if (last.length === 2 ? needsCentury : order === "ymd") return undefined;
    const fields = [first, second, last];
    const [year, month, day] = [..."ymd"].map((letter) => fields[order.indexOf(letter)]);
    if (year.length < 2) return undefined;
    [parts.year, parts.month, parts.day] = [fullYear(year), Number(month), Number(day)];
  } else return undefined;
  const rest = text.slice(((date ?? numeric) as RegExpExecArray)[0].length);
  return rest === "" || readClock(rest, parts, named !== null) ? momentOf(parts, zone) : undefined;
}

export function blankParts(): DateParts {
  return { year: Number.NaN, month: 1, day: 1, hour: 0, minute: 0, second: 0, nanos: 0 };
}

/** A name in English, or its first three letters or more. -1 if there is none. */
export function indexOfName(names: string, word: string): number {
  const start = word.toLowerCase();
  return names.split(" ").findIndex((name) => name.toLowerCase().startsWith(start));
}

/** Two digits are a year from 1969 to 2068, as in POSIX. In a mail they start from 1961. */
export function fullYear(digits: string, earliest = 69): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < earliest ? 2000 : 1900);
}

export function nanosOf(fraction: string): number {
  return Number(fraction.slice(0, 9).padEnd(9, "0"));
}

function readClock(text: string, parts: DateParts, isMail: boolean): boolean {
  const clock = CLOCK.exec(text);
  if (!clock) return false;
  const [whole, , , , , , , fraction, half] = clock;
  const [hour, minute, second] = clock[1] ? clock.slice(1, 4) : clock.slice(4, 7);
  if (fraction && !second) return false;
  [parts.hour, parts.minute, parts.second] = [Number(hour), Number(minute ?? 0), Number(second ?? 0)];
  parts.nanos = nanosOf(fraction ?? "");
  if (half) parts.isAfternoon = half.toUpperCase() === "P";
  return readZone(text.slice(whole.length), parts, isMail);
}

/** An offset, a zone's name, or both. */
export function readZone(text: string, parts: DateParts, isMail: boolean): boolean {
  const found = ZONE.exec(text);
  if (!found) return false;
  const [, utc, sign, hours, minutes = "0", bracketed, name] = found;
  if (Number(hours) > 23 || Number(minutes) > 59) return false;
  if (sign) parts.offset = Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60) + 0;
  else if (utc) parts.offset = 0;
  if (bracketed || !ABBREVIATION.test(name ?? "")) parts.zone = bracketed ?? name;
  else if (parts.offset === undefined) {
    const hoursIn = (list: string): string | undefined => new RegExp(`\\b${name}([+-]\\d+)`, "i").exec(list)?.[1];
    const [mail, standard] = [isMail ? hoursIn(MAIL_ZONES) : undefined, hoursIn(STANDARD_TIMES)];
    parts.offset = Number(mail ?? standard) * 3600;
    const wall = wallMillis(parts);
    if (!mail && !(standard && (Number.isNaN(wall) || offsetIn(name, instantIn(name, wall)) === parts.offset)))
      refuse(`'${name}' does not name one time zone; write an offset such as +01:00, or a zone such as Europe/London`);
  }
  return true;
}

/** NaN if the calendar or the clock has no such time. */
function wallMillis({ year, month, day, hour, minute, second, nanos, isAfternoon }: DateParts): number {
  const isDay = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month - 1));
  const isHour = isAfternoon === undefined ? hour < 24 || hour + minute + second + nanos === 24 : hour <= 12;
  if (!(isDay && isHour && minute < 60 && second < 60)) return Number.NaN;
  const hours = isAfternoon === undefined ? hour : (hour % 12) + (isAfternoon ? 12 : 0);
  return startOfDay(year, month - 1, day) + hours * HOUR + minute * MINUTE + second * SECOND + Math.floor(nanos / 1e6);
}

export function momentOf(parts: DateParts, otherwise?: string): Moment | undefined {
  const wall = wallMillis(parts);
  if (!(Math.abs(parts.year) < 137_000) || Number.isNaN(wall)) return undefined;
  if (parts.weekday !== undefined && parts.weekday !== weekdayOf(new Date(wall))) return undefined;
  const { offset, zone = offset === undefined ? otherwise : undefined } = parts;
  const millis = offset === undefined && zone ? instantIn(zone, wall) : wall - (offset ?? 0) * SECOND;
  return { millis, nanos: parts.nanos % 1e6, offset: zone ? offsetIn(zone, millis) : (offset ?? 0) };
}

/** The next timestamp is mostly of the same day. */
const latestDay = { digits: -1, start: Number.NaN };

/** What logs are full of, `2025-03-07T21:45:09Z` with or without milliseconds, read without making a string. */
function timestampOf(text: string): Moment | undefined {
  if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/.test(text)) return undefined;
  const day = 10_000 * digitsAt(text, 0, 4) + 100 * digitsAt(text, 5, 7) + digitsAt(text, 8, 10);
  if (day !== latestDay.digits) {
    const date = { year: digitsAt(text, 0, 4), month: digitsAt(text, 5, 7), day: day % 100 };
    latestDay.start = wallMillis({ ...blankParts(), ...date });
    latestDay.digits = day;
  }
  const hour = digitsAt(text, 11, 13);
  const minute = digitsAt(text, 14, 16);
  const second = digitsAt(text, 17, 19);
  const millis =
    latestDay.start + hour * HOUR + minute * MINUTE + second * SECOND + digitsAt(text, 20, text.length - 1);
  return hour < 24 && minute < 60 && second < 60 && !Number.isNaN(millis) ? { millis, nanos: 0, offset: 0 } : undefined;
}

function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = 10 * value + text.charCodeAt(at) - 48;
  return value;
}
