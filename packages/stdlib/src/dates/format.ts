/** Dates as text, by the `%` directives of `strftime` as Rust's chrono has them. Names are English everywhere. */

import { fail } from "@shapec/runtime/code";
import { DAY, HOUR, MINUTE, SECOND } from "./duration.ts";
import { dayOfYear, isoWeek, MONTHS, type Moment, WEEKDAYS, wallClock, weekdayOf } from "./moment.ts";

const SHORTHANDS: Readonly<Record<string, string | undefined>> = {
  D: "%m/%d/%y",
  x: "%m/%d/%y",
  F: "%Y-%m-%d",
  v: "%e-%b-%Y",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
  r: "%I:%M:%S %p",
  c: "%a %b %e %T %Y",
  "+": "%Y-%m-%dT%H:%M:%S%.f%:z",
};

export interface DateDirective {
  readonly name: string;
  readonly flag: string;
  readonly written: string;
}

interface Format {
  readonly pieces: readonly (string | DateDirective)[];
  /** The milliseconds for which its text stays the same, or 0 if it shows fractions of a second. */
  readonly grain: number;
  /** The latest text and what it was for. Neighbours in a log mostly share it. */
  period: number;
  offset: number;
  text: string;
}

const compiledFormats = /* @__PURE__ */ new Map<string, Format>();

/** The format's text and directives, with the shorthands spelled out. */
export function piecesOf(format: string): Format["pieces"] {
  return compiledFormat(format).pieces;
}

function compiledFormat(format: string): Format {
  let compiled = compiledFormats.get(format);
  if (!compiled) {
    const pieces = Array.from(format.matchAll(/%([-_0]?)(\.?[369]?f|:{0,3}z|.?)|[^%]+/gsu)).flatMap(
      ([written, flag, name]) => {
        if (name === undefined) return [written];
        if (name === "") fail(`the date format '${format}' has the unknown directive \`${written}\``);
        const [shorthand, literal] = [SHORTHANDS[name], { t: "\t", n: "\n", "%": "%" }[name]];
        return shorthand ? piecesOf(shorthand) : [literal ?? { name, flag, written }];
      },
    );
    const has = (names: RegExp): boolean => pieces.some((piece) => typeof piece !== "string" && names.test(piece.name));
    const grain = has(/f/) ? 0 : has(/[Ss]/) ? SECOND : has(/M/) ? MINUTE : has(/[HkIlpP]/) ? HOUR : DAY;
    compiled = { pieces, grain, period: Number.NaN, offset: 0, text: "" };
    if (compiledFormats.size >= 256) compiledFormats.clear();
    compiledFormats.set(format, compiled);
  }
  return compiled;
}

export function formatMoment(moment: Moment, format: string): string {
  const compiled = compiledFormat(format);
  const { millis, offset } = moment;
  const period = compiled.grain > 0 ? Math.floor((millis + offset * SECOND) / compiled.grain) : Number.NaN;
  if (period === compiled.period && offset === compiled.offset) return compiled.text;
  const wall = wallClock(moment);
  const texts = compiled.pieces.map((piece) => {
    if (typeof piece === "string") return piece;
    const numeric = numericField(piece.name, wall);
    const text = numeric ? padded(numeric, piece.flag) : textField(piece.name, wall, moment);
    return text ?? fail(`the date format '${format}' has the unknown directive \`${piece.written}\``);
  });
  compiled.text = texts.join("");
  compiled.period = period;
  compiled.offset = offset;
  return compiled.text;
}

type Numeric = readonly [value: number, width: number, fill?: " "];

function padded([value, width, fill]: Numeric, flag: string): string {
  if (value >= 0 && value <= 9999 && flag === "" && width === 2)
    return value < 10 ? `${fill ?? "0"}${value}` : `${value}`;
  // A year of more than four digits has a sign, as ISO 8601 asks.
  const sign = value < 0 ? "-" : value > 9999 ? "+" : "";
  return sign + `${Math.abs(value)}`.padStart(flag === "-" ? 0 : width, flag === "_" ? " " : flag || (fill ?? "0"));
}

function lastTwo(year: number): Numeric {
  return [year - 100 * Math.floor(year / 100), 2];
}

function week(wall: Date, weekday: number): Numeric {
  return [Math.floor((dayOfYear(wall) + 6 - weekday) / 7), 2];
}

function numericField(name: string, wall: Date): Numeric | undefined {
  const year = wall.getUTCFullYear();
  switch (name) {
    case "Y":
      return [year, 4];
    case "C":
      return [Math.floor(year / 100), 2];
    case "y":
      return lastTwo(year);
    case "q":
      return [Math.floor(wall.getUTCMonth() / 3) + 1, 1];
    case "m":
      return [wall.getUTCMonth() + 1, 2];
    case "d":
    case "e":
      return [wall.getUTCDate(), 2, name === "e" ? " " : undefined];
    case "j":
      return [dayOfYear(wall), 3];
    case "w":
      return [wall.getUTCDay(), 1];
    case "u":
      return [weekdayOf(wall) + 1, 1];
    case "U":
      return week(wall, wall.getUTCDay());
    case "W":
      return week(wall, weekdayOf(wall));
    case "G":
      return [isoWeek(wall).year, 4];
    case "g":
      return lastTwo(isoWeek(wall).year);
    case "V":
      return [isoWeek(wall).week, 2];
    case "H":
    case "k":
      return [wall.getUTCHours(), 2, name === "k" ? " " : undefined];
    case "I":
    case "l":
      return [wall.getUTCHours() % 12 || 12, 2, name === "l" ? " " : undefined];
    case "M":
      return [wall.getUTCMinutes(), 2];
    case "S":
      return [wall.getUTCSeconds(), 2];
    default:
      return undefined;
  }
}

function textField(name: string, wall: Date, { millis, nanos, offset }: Moment): string | undefined {
  if (name.endsWith("f")) return fraction(wall.getUTCMilliseconds() * 1e6 + nanos, name);
  switch (name) {
    case "B":
    case "b":
    case "h":
      return MONTHS.split(" ")[wall.getUTCMonth()].slice(0, name === "B" ? undefined : 3);
    case "A":
    case "a":
      return WEEKDAYS.split(" ")[weekdayOf(wall)].slice(0, name === "A" ? undefined : 3);
    case "p":
      return wall.getUTCHours() < 12 ? "AM" : "PM";
    case "P":
      return wall.getUTCHours() < 12 ? "am" : "pm";
    case "s":
      return `${Math.floor(millis / 1000)}`;
    case "z":
      return offsetParts(offset, 2).join("");
    case "Z":
    case ":z":
      return offsetParts(offset, 2).join(":");
    case "::z":
      return offsetParts(offset, 3).join(":");
    case ":::z":
      return offsetParts(offset, 1)[0];
    default:
      return undefined;
  }
}

/** `%.f` takes as many groups of three digits as it needs. */
function fraction(nanos: number, name: string): string {
  const digits = `${nanos}`.padStart(9, "0");
  if (name === ".f") return nanos === 0 ? "" : `.${digits.replace(/(000){1,2}$/, "")}`;
  return name.replace(/\d?f/, (count) => digits.slice(0, Number.parseInt(count, 10) || 9));
}

/** The first `count` of signed hours, minutes and seconds. */
function offsetParts(offset: number, count: number): string[] {
  const size = Math.abs(offset);
  const parts = [size / 3600, (size / 60) % 60, size % 60].map((part) => `${Math.floor(part)}`.padStart(2, "0"));
  return [(offset < 0 ? "-" : "+") + parts[0], ...parts.slice(1, count)];
}
