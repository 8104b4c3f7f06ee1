/** The free numeric functions. Outside its domain a function gives NaN. */

import { Float, intOf, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { isList, lengthOf } from "../core/series.ts";
import { arrayMax, arrayMin } from "../methods/array-numeric.ts";
import { numberAbs, numberSign } from "../methods/number.ts";
import { opFpow, opMul } from "../operators/arithmetic.ts";
import { elementwise, isElementwise } from "../operators/elementwise.ts";
import { greater, lesser } from "../values/doubles.ts";
import { type Int, isInt, isNumeric, roundHalfAway, toFloat, truncateToInt } from "../values/numbers.ts";

/** Outside its domain a function gives NaN. Angles are in radians. */
export const mathFunctions: Group = {
  title: "Mathematics",
  table: () => ({
    /** The magnitude, or that of each element. An int stays an int. */
    abs: define(
      numberAbs,
      "(x: int) -> int*; (x: number) -> number; (x: Array<int | bool>) -> Series<int*>; (x: Array<number>) -> Series<number>",
      Effect.MayFail,
    ),
    /** -1, 0 or 1. An int stays an int. */
    sign: define(numberSign, "(x: int) -> int; (x: number) -> number", Effect.MayFail),
    /** The square root. */
    sqrt: define(mathSqrt, "(x: number) -> number", Effect.MayFail),
    /** Rounds down. */
    floor: define(mathFloor, "(x: number) -> number", Effect.MayFail),
    /** Rounds up. */
    ceil: define(mathCeil, "(x: number) -> number", Effect.MayFail),
    /** Rounds to the nearest whole number, and halves away from zero. */
    round: define(mathRound, "(x: number) -> number", Effect.MayFail),
    /** e to the power `x`. */
    exp: define(mathExp, "(x: number) -> number", Effect.MayFail),
    /** The natural logarithm. */
    ln: define(mathLn, "(x: number) -> number", Effect.MayFail),
    /** The sine. */
    "sin __intrinsic_sin": define(mathSin, "(x: number) -> number", Effect.MayFail),
    /** The cosine. */
    "cos __intrinsic_cos": define(mathCos, "(x: number) -> number", Effect.MayFail),
    /** The tangent. */
    "tan __intrinsic_tan": define(mathTan, "(x: number) -> number", Effect.MayFail),
    /** The inverse sine. */
    "asin __intrinsic_asin": define(mathAsin, "(x: number) -> number", Effect.MayFail),
    /** The inverse cosine. */
    "acos __intrinsic_acos": define(mathAcos, "(x: number) -> number", Effect.MayFail),
    /** The inverse tangent. */
    "atan __intrinsic_atan": define(mathAtan, "(x: number) -> number", Effect.MayFail),
    __intrinsic_sinh: define(mathSinh, "(x: number) -> number", Effect.MayFail),
    __intrinsic_cosh: define(mathCosh, "(x: number) -> number", Effect.MayFail),
    __intrinsic_tanh: define(mathTanh, "(x: number) -> number", Effect.MayFail),
    /** The angle of the point (x, y). */
    "atan2 __intrinsic_atan2": define(mathAtan2, "(y: number, x: number) -> number", Effect.MayFail),
    /** The logarithm, by default to base ten. */
    log: define(mathLog, "(x: number, base?: number) -> number", Effect.MayFail),
    /** The power. */
    pow: define(opFpow, "(base: number, exponent: number) -> number", Effect.MayFail),
    /** The distance of the point (x, y) from the origin. */
    hypot: define(mathHypot, "(x: number, y: number) -> number", Effect.MayFail),
    /** The nearest number from `low` to `high`. */
    clamp: define(mathClamp, "(x: number, low: number, high: number) -> number", Effect.MayFail),
    /** The lesser of two, element by element for arrays. With one argument, an array's least element, or None if it is empty. */
    min: define(
      mathMin,
      "(a: Array<number>) -> number?; (a: number, b: number) -> number; (a: number | Array<number>, b: number | Array<number>) -> Series<number>",
      Effect.MayFail,
    ),
    /** The greater of two, element by element for arrays. With one argument, an array's greatest element, or None if it is empty. */
    max: define(
      mathMax,
      "(a: Array<number>) -> number?; (a: number, b: number) -> number; (a: number | Array<number>, b: number | Array<number>) -> Series<number>",
      Effect.MayFail,
    ),
    /** The greatest common divisor. */
    gcd: define(mathGcd, "(a: whole, b: whole) -> int", Effect.MayFail),
    /** The least common multiple. */
    lcm: define(mathLcm, "(a: whole, b: whole) -> int*", Effect.MayFail),
    /** Whether it is NaN. */
    "isNaN is_nan": define(mathIsNaN, "(x: T) -> bool", Effect.None),
    /** Whether it is a numeric value other than NaN and the infinities. */
    "isFinite is_finite": define(mathIsFinite, "(x: T) -> bool", Effect.None),
  }),
};

// Arrays have methods of these names, which would hide the free functions from `x.sqrt()`.
export const mathMethods: Group = {
  receiver: "int number decimal",
  table: () => ({
    /** The square root. */
    sqrt: define(mathSqrt, "(self: number) -> number", Effect.None),
    /** The natural logarithm. */
    ln: define(mathLn, "(self: number) -> number", Effect.None),
    /** e to this power. */
    exp: define(mathExp, "(self: number) -> number", Effect.None),
  }),
};

export function mathSqrt(_: Host, x: Value): Float {
  return new Float(Math.sqrt(toFloat(x)));
}

export function mathFloor(_: Host, x: Value): Float {
  return new Float(Math.floor(toFloat(x)));
}

export function mathCeil(_: Host, x: Value): Float {
  return new Float(Math.ceil(toFloat(x)));
}

export function mathRound(_: Host, x: Value): Float {
  return new Float(roundHalfAway(toFloat(x)));
}

export function mathExp(_: Host, x: Value): Float {
  return new Float(Math.exp(toFloat(x)));
}

export function mathLn(_: Host, x: Value): Float {
  return new Float(Math.log(toFloat(x)));
}

export function mathSin(_: Host, x: Value): Float {
  return new Float(Math.sin(toFloat(x)));
}

export function mathCos(_: Host, x: Value): Float {
  return new Float(Math.cos(toFloat(x)));
}

export function mathTan(_: Host, x: Value): Float {
  return new Float(Math.tan(toFloat(x)));
}

export function mathAsin(_: Host, x: Value): Float {
  return new Float(Math.asin(toFloat(x)));
}

export function mathAcos(_: Host, x: Value): Float {
  return new Float(Math.acos(toFloat(x)));
}

export function mathAtan(_: Host, x: Value): Float {
  return new Float(Math.atan(toFloat(x)));
}

export function mathSinh(_: Host, x: Value): Float {
  return new Float(Math.sinh(toFloat(x)));
}

export function mathCosh(_: Host, x: Value): Float {
  return new Float(Math.cosh(toFloat(x)));
}

export function mathTanh(_: Host, x: Value): Float {
  return new Float(Math.tanh(toFloat(x)));
}

export function mathAtan2(_: Host, y: Value, x: Value): Float {
  return new Float(Math.atan2(toFloat(y), toFloat(x)));
}

export function mathLog(_: Host, x: Value, base?: Value): Float {
  return new Float(base === undefined ? Math.log10(toFloat(x)) : Math.log(toFloat(x)) / Math.log(toFloat(base)));
}

export function mathHypot(_: Host, x: Value, y: Value): Float {
  return new Float(Math.hypot(toFloat(x), toFloat(y)));
}

export function mathClamp(_: Host, x: Value, low: Value, high: Value): Float {
  return new Float(lesser(greater(toFloat(x), toFloat(low)), toFloat(high)));
}

/** Of two numerics, or of an array; None if that is empty. */
export function mathMin(host: Host, a: Value, b?: Value): Value {
  if (b !== undefined)
    return isElementwise(a, b) ? elementwise(host, "min", a, b) : new Float(lesser(toFloat(a), toFloat(b)));
  return isList(a) && lengthOf(a) === 0 ? null : new Float(toFloat(arrayMin(host, a)));
}

export function mathMax(host: Host, a: Value, b?: Value): Value {
  if (b !== undefined)
    return isElementwise(a, b) ? elementwise(host, "max", a, b) : new Float(greater(toFloat(a), toFloat(b)));
  return isList(a) && lengthOf(a) === 0 ? null : new Float(toFloat(arrayMax(host, a)));
}

function magnitudeOf(value: Value): bigint {
  const whole = BigInt(isInt(value) ? value : truncateToInt(new Float(toFloat(value))));
  return whole < 0n ? -whole : whole;
}

export function mathGcd(_: Host, a: Value, b: Value): Int {
  if (typeof a === "number" && typeof b === "number" && a >= 0 && b >= 0) {
    let [x, y] = [a, b];
    while (y !== 0) [x, y] = [y, x % y];
    return x;
  }
  let [x, y] = [magnitudeOf(a), magnitudeOf(b)];
  while (y !== 0n) [x, y] = [y, x % y];
  return intOf(x);
}

export function mathLcm(host: Host, a: Value, b: Value): Value {
  const divisor = BigInt(mathGcd(host, a, b));
  return divisor === 0n ? 0 : opMul(host, intOf(magnitudeOf(a) / divisor), intOf(magnitudeOf(b)));
}

export function mathIsNaN(_: Host, x: Value): boolean {
  return x instanceof Float && Number.isNaN(x.value);
}

export function mathIsFinite(_: Host, x: Value): boolean {
  return isNumeric(x) && Number.isFinite(toFloat(x));
}
