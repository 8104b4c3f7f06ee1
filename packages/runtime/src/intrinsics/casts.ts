/** `as T`, `as T?`, and what a struct's fields do to the values stored in them. */
import { Char, Decimal, Float, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText, typeLabel } from "../core/expect.ts";
import { Failure, fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { parseDecimalText, toDecimal } from "../values/decimals.ts";
import { describe, showPlainly } from "../values/display.ts";
import {
  type Int,
  isInt,
  isNumeric,
  parseFloatText,
  parseIntText,
  plainFloat,
  toFloat,
  toWhole,
  truncateToInt,
} from "../values/numbers.ts";
import { makeErr, makeOk } from "../values/records.ts";
import { charOf, pointLength } from "../values/text.ts";

export const castIntrinsics: Group = {
  title: "Casts",
  table: () => ({
    ".as_int": define(asInt, "(value: any) -> int", Effect.MayFail),
    ".as_number": define(asNumber, "(value: any) -> number", Effect.MayFail),
    ".as_decimal": define(asDecimal, "(value: any) -> decimal", Effect.MayFail),
    ".as_string": define(showPlainly, "(scan value: any) -> string", Effect.None),
    ".as_bool": define(asBool, "(value: any) -> bool", Effect.MayFail),
    ".as_char": define(asChar, "(value: any) -> char", Effect.MayFail),
    ".try_as": define(
      tryAs,
      "(value: any, type: string) -> Result<number | int | decimal | string | bool | char, string>",
      Effect.None,
    ),
    ".field_int": define(fieldInt, "(value: decimal) -> decimal; (value: number) -> int; (value: T) -> T", Effect.None),
    ".field_number": define(
      fieldNumber,
      "(value: decimal) -> decimal; (value: number) -> number; (value: T) -> T",
      Effect.None,
    ),
  }),
};

function cannotConvert(value: Value, type: string): never {
  const shown = typeof value === "string" || isNumeric(value) ? ` '${describe(value)}'` : "";
  return fail(`cannot convert ${typeLabel(value)}${shown} to ${type}`);
}

export function asInt(host: Host, value: Value): Int {
  if (isInt(value)) return value;
  if (value instanceof Float && Number.isInteger(value.value) && Math.abs(value.value) <= 2 ** 63) {
    return truncateToInt(value);
  }
  if (typeof value === "string") {
    host.work(value.length >> 3);
    return parseIntText(value) ?? cannotConvert(value, "int");
  }
  if (value instanceof Decimal) return truncateToInt(value);
  if (value instanceof Char) return value.text.codePointAt(0) as number;
  return typeof value === "boolean" ? Number(value) : cannotConvert(value, "int");
}

export function asNumber(host: Host, value: Value): Float {
  if (isNumeric(value)) return new Float(toFloat(value));
  if (typeof value === "boolean") return new Float(Number(value));
  if (typeof value !== "string") return cannotConvert(value, "number");
  host.work(value.length >> 3);
  return parseFloatText(value) ?? cannotConvert(value, "number");
}

export function asDecimal(_: Host, value: Value): Decimal {
  if (isInt(value) || value instanceof Decimal) return toDecimal(value);
  if (typeof value === "boolean") return toDecimal(Number(value));
  const text = value instanceof Float ? plainFloat(value.value) : value;
  return (typeof text === "string" && parseDecimalText(text)) || cannotConvert(value, "decimal");
}

export function asBool(host: Host, value: Value): boolean {
  if (typeof value === "boolean") return value;
  if (isNumeric(value)) return toFloat(value) !== 0;
  if (typeof value !== "string") return cannotConvert(value, "bool");
  host.work(value.length >> 3);
  const word = value.trim().toLowerCase();
  return word === "true" || word === "1" || (word === "false" || word === "0" ? false : cannotConvert(value, "bool"));
}

export function asChar(host: Host, value: Value): Char {
  if (value instanceof Char) return value;
  if (typeof value === "string" && pointLength(host, value) === 1) return new Char(value);
  const point = isNumeric(value) ? toWhole(value) : -1;
  const valid = point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
  return valid ? charOf(point) : cannotConvert(value, "char");
}

function convert(host: Host, value: Value, type: string): Value {
  if (type === "int") return asInt(host, value);
  if (type === "number") return asNumber(host, value);
  if (type === "decimal") return asDecimal(host, value);
  if (type === "string") return showPlainly(host, value);
  if (type === "bool") return asBool(host, value);
  return type === "char" ? asChar(host, value) : cannotConvert(value, type);
}

export function tryAs(host: Host, value: Value, type: Value): Value {
  try {
    return makeOk(convert(host, value, expectText(type)));
  } catch (error) {
    if (error instanceof Failure && error.code === "runtime") return makeErr(error.message);
    throw error;
  }
}

export function fieldInt(_: Host, value: Value): Value {
  return value instanceof Float ? truncateToInt(value) : share(value);
}

export function fieldNumber(_: Host, value: Value): Value {
  return isInt(value) ? new Float(Number(value)) : share(value);
}
