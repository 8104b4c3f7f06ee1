/** Scalars from their text: a cell of CSV, a key of a map, or the digits of a number in a document. */
import { Char, Float, type Form, fitsWidth, intOf, layoutOfForm, makeRecord, type Value } from "@shapec/ir";
import { parseDecimalText } from "@shapec/runtime/code";
import { DateTime } from "../dates/date-time.ts";
import { parseDuration } from "../dates/duration.ts";
import { readMoment } from "../dates/parse.ts";

/** Undefined if the text spells no value of the form, which must not be a name. */
export function scalarOfText(text: string, form: Form): Value | undefined {
  switch (form.kind) {
    case "any":
    case "string":
      return text;
    case "char":
      return /^.$/su.test(text) ? new Char(text) : undefined;
    case "bool":
      return text === "true" ? true : text === "false" ? false : undefined;
    case "int":
      return intOfText(text, form.width);
    case "number":
      return numberOfText(text);
    case "decimal":
      return parseDecimalText(withoutExponent(text.replace(/D$/, "")) ?? "");
    case "date":
      return dateOfText(text);
    case "duration":
      return parseDuration(text);
    case "enum": {
      const name = text.slice(text.lastIndexOf(":") + 1);
      const record = form.records.find(({ variant, keys }) => variant === name && keys.length === 0);
      return record && makeRecord(layoutOfForm(record), []);
    }
    default:
      return undefined;
  }
}

const NUMERAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** The same digits, with the point moved. */
function withoutExponent(text: string): string | undefined {
  const [, sign, whole, fraction = "", exponent] = NUMERAL.exec(text) ?? [];
  if (exponent === undefined) return whole === undefined ? undefined : text;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  return `${sign}${digits.slice(0, Math.max(0, point))}.${digits.slice(Math.max(0, point))}`;
}

/** `3.0` and `1e3` are whole too. */
function intOfText(text: string, width: string | undefined): Value | undefined {
  if (/^-?\d{1,14}$/.test(text)) return fitsWidth(Number(text), width) ? Number(text) + 0 : undefined;
  const digits = /^([+-]?\d{1,40})(?:\.0*)?$/.exec(withoutExponent(text) ?? "")?.[1];
  return digits !== undefined && fitsWidth(BigInt(digits), width) ? intOf(BigInt(digits)) : undefined;
}

function numberOfText(text: string): Float | undefined {
  if (NUMERAL.test(text)) return Number.isFinite(Number(text)) ? new Float(Number(text)) : undefined;
  if (/^[+-]?inf(inity)?$/i.test(text)) return new Float(text[0] === "-" ? -Infinity : Infinity);
  return /^nan$/i.test(text) ? new Float(Number.NaN) : undefined;
}

/** One date alone must mean the same whether its day or its month comes first. */
function dateOfText(text: string): DateTime | undefined {
  const [first, second] = [readMoment(text, "mdy", undefined, true), readMoment(text, "dmy", undefined, true)];
  const moment = first && second && first.millis !== second.millis ? undefined : (first ?? second);
  return moment && new DateTime(moment.millis, moment.nanos, moment.offset);
}

/** Finishes "should be ...". */
export function wantedBy(form: Form): string {
  switch (form.kind) {
    case "int":
      return `of type ${form.width ?? "int"}`;
    case "date":
      return "a date such as 2025-03-07 or 2025-03-07T21:45:09Z";
    case "duration":
      return "a duration such as 1h30m, or its milliseconds";
    case "enum":
      return `one of ${form.records.map(({ variant }) => variant).join(", ")}`;
    case "tuple":
      return `an array of ${form.parts.length}`;
    case "struct":
    case "map":
      return "an object";
    case "union":
      return "of one of its union's types";
    case "function":
      return "a function";
    default:
      return "parts" in form ? "an array" : `of type ${form.kind}`;
  }
}
