/** Reads a date by a format, with the directives that `format` writes. */
import { fail } from "@shapec/runtime/code";
import { refuse } from "../data/results.ts";
import { type DateDirective, piecesOf } from "./format.ts";
import { dayOfYear, MONTHS, type Moment, startOfDay, WEEKDAYS } from "./moment.ts";
import { blankParts, type DateParts, fullYear, indexOfName, momentOf, nanosOf, readZone, shortened } from "./parse.ts";

export function scanMoment(text: string, format: string, zone?: string): Moment {
  return (
    scanned(text.trim(), format, zone) ??
    refuse(`cannot parse '${shortened(text)}' as a date of the format '${format}'`)
  );
}

function scanned(text: string, format: string, zone: string | undefined): Moment | undefined {
  const parts = blankParts();
  let [at, ordinal, seconds] = [0, Number.NaN, Number.NaN];
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  for (const piece of piecesOf(format)) {
    if (typeof piece === "string") {
      for (const char of piece) {
        if (char.trim() === "") take(/\s*/y);
        else if (text.startsWith(char, at)) at += char.length;
        else return undefined;
      }
      continue;
    }
    const found = take(patternOf(piece));
    if (found === undefined) return undefined;
    if (piece.name === "j") ordinal = Number(found);
    else if (piece.name === "s") seconds = Number(found);
    else if (!store(parts, piece.name, found)) return undefined;
  }
  if (at < text.length) return undefined;
  if (!Number.isNaN(seconds))
    return {
      millis: seconds * 1000 + Math.floor(parts.nanos / 1e6),
      nanos: parts.nanos % 1e6,
      offset: parts.offset ?? 0,
    };
  if (!Number.isNaN(ordinal)) {
    const day = new Date(startOfDay(parts.year, 0, ordinal));
    if (dayOfYear(day) !== ordinal) return undefined;
    [parts.month, parts.day] = [day.getUTCMonth() + 1, day.getUTCDate()];
  }
  return momentOf(parts, zone);
}

function patternOf({ name, written }: DateDirective): RegExp {
  if (name.endsWith("f"))
    return name[0] === "." ? /(?:\.\d+)?/y : name === "3f" ? /\d{3}/y : name === "6f" ? /\d{6}/y : /\d{1,9}/y;
  if (name.endsWith("z")) return /Z|[+-]\d\d(?::?\d\d)?/iy;
  if ("ymdeHkIlMS".includes(name)) return / ?\d\d?/y;
  if ("BbhAa".includes(name)) return /[a-z]{3,9}/iy;
  const other = {
    Y: /[+-]\d{4,6}|\d{4}/y,
    j: /\d{1,3}/y,
    s: /-?\d{1,12}/y,
    p: /[AP]M/iy,
    P: /[AP]M/iy,
    Z: /[\w/:+-]+/y,
  };
  return other[name as "Y"] ?? fail(`a date cannot be read by the directive \`${written}\``);
}

function store(parts: DateParts, name: string, found: string): boolean {
  if (/z$/i.test(name)) return readZone(found, parts, false);
  if (name.endsWith("f")) parts.nanos = nanosOf(found.replace(".", ""));
  else if ("Yy".includes(name)) parts.year = fullYear(found.trim());
  else if ("Bbh".includes(name)) parts.month = indexOfName(MONTHS, found) + 1;
  else if ("Aa".includes(name)) parts.weekday = indexOfName(WEEKDAYS, found);
  else if ("Pp".includes(name)) parts.isAfternoon = /p/i.test(found);
  else parts[({ m: "month", d: "day", e: "day", M: "minute", S: "second" } as const)[name] ?? "hour"] = Number(found);
  return true;
}
