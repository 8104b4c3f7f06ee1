/** The methods of ints, numbers and decimals. An int stays an int; a decimal becomes a number. */

import { Decimal, Float, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { isList } from "../core/series.ts";
import { opNeg } from "../operators/arithmetic.ts";
import { magnitudes } from "../operators/elementwise.ts";
import { fixedDecimal, toDecimal, trimDecimal } from "../values/decimals.ts";
import {
  fixedFloat,
  type Int,
  isInt,
  type Numeric,
  plainFloat,
  roundHalfAway,
  toFloat,
  toWhole,
  truncateToInt,
} from "../values/numbers.ts";

const MAX_FIXED_DIGITS = 255;

/** An int stays an int, and a decimal becomes a number. */
export const numberMethods: Group = {
  receiver: "int number decimal",
  table: () => ({
    /** Text with this many digits after the point, by default 2. */
    "toFixed to_fixed": define(numberToFixed, "(self: number, digits?: whole) -> string", Effect.MayFail),
    /** The shortest text that reads back as the same value. A whole number has no `.0`. */
    toString: define(numberToString, "(self: number) -> string", Effect.None),
    /** Drops the fraction. */
    "toInt to_int": define(numberToInt, "(self: number) -> int", Effect.None),
    /** The nearest number. */
    "toNumber to_number": define(numberToNumber, "(self: number) -> number", Effect.None),
    /** Rounds down. */
    floor: define(numberFloor, "(self: int) -> int; (self: number) -> number", Effect.None),
    /** Rounds up. */
    ceil: define(numberCeil, "(self: int) -> int; (self: number) -> number", Effect.None),
    /** Rounds to the nearest whole number, and halves away from zero. */
    round: define(numberRound, "(self: int) -> int; (self: number) -> number", Effect.None),
    /** The magnitude. */
    abs: define(numberAbs, "(self: int) -> int*; (self: number) -> number", Effect.None),
    /** -1, 0 or 1. */
    sign: define(numberSign, "(self: int) -> int; (self: number) -> number", Effect.None),
    /** The nearest value from `low` to `high`. */
    clamp: define(
      numberClamp,
      "(self: int, low: number, high: number) -> int; (self: number, low: number, high: number) -> number",
      Effect.MayFail,
    ),
  }),
};

export function numberToFixed(_: Host, value: Value, digits: Value = 2): string {
  const count = toWhole(digits);
  if (count < 0 || count > MAX_FIXED_DIGITS) fail(`the number of digits must be from 0 to ${MAX_FIXED_DIGITS}`);
  const isExact = value instanceof Decimal || typeof value === "bigint";
  return isExact ? fixedDecimal(toDecimal(value), count) : fixedFloat(toFloat(value), count);
}

export function numberToString(_: Host, value: Numeric): string {
  if (value instanceof Decimal) return fixedDecimal(value, trimDecimal(value).scale);
  return isInt(value) ? `${value}` : plainFloat(value.value);
}

export function numberToInt(_: Host, value: Numeric): Int {
  return truncateToInt(value);
}

export function numberToNumber(_: Host, value: Numeric): Float {
  return new Float(toFloat(value));
}

export function numberFloor(_: Host, value: Numeric): Value {
  return isInt(value) ? value : new Float(Math.floor(toFloat(value)));
}

export function numberCeil(_: Host, value: Numeric): Value {
  return isInt(value) ? value : new Float(Math.ceil(toFloat(value)));
}

export function numberRound(_: Host, value: Numeric): Value {
  return isInt(value) ? value : new Float(roundHalfAway(toFloat(value)));
}

export function numberAbs(host: Host, value: Value): Value {
  if (isInt(value)) return value < 0 ? opNeg(host, value) : value;
  return isList(value) ? magnitudes(host, value) : new Float(Math.abs(toFloat(value)));
}

export function numberSign(_: Host, value: Value): Value {
  const sign = Math.sign(toFloat(value)) || 0;
  return isInt(value) ? sign : new Float(sign);
}

export function numberClamp(_: Host, value: Numeric, low: Value, high: Value): Value {
  const x = toFloat(value);
  const clamped = new Float(Math.min(Math.max(x, toFloat(low)), toFloat(high)));
  if (!isInt(value)) return clamped;
  return clamped.value === x ? value : truncateToInt(clamped);
}
