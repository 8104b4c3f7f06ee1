/** The methods of ints, numbers and decimals. An int stays an int; a decimal becomes a number. */
import { Float, type Value } from "@shapec/ir";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { opNeg } from "../operators/arithmetic.ts";
import { reader, type Table, total } from "../tables/definition.ts";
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

export function numberMethods(): Table {
  return {
    "toFixed to_fixed": reader(numberToFixed, [1, 2], "string"),
    toString: total(numberToString, 1, "string"),
    "toInt to_int": total(numberToInt, 1, "int"),
    "toNumber to_number": total(numberToNumber, 1, "number"),
    floor: total(numberFloor, 1),
    ceil: total(numberCeil, 1),
    round: total(numberRound, 1),
    abs: total(numberAbs, 1),
    sign: total(numberSign, 1),
    clamp: reader(numberClamp, 3),
  };
}

export function numberToFixed(_: Host, value: Value, digits: Value = 2): string {
  const count = toWhole(digits);
  if (count < 0 || count > MAX_FIXED_DIGITS) fail(`the number of digits must be from 0 to ${MAX_FIXED_DIGITS}`);
  return fixedFloat(toFloat(value), count);
}

export function numberToString(_: Host, value: Numeric): string {
  return isInt(value) ? `${value}` : plainFloat(toFloat(value));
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
  return new Float(Math.abs(toFloat(value)));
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
