/** The free numeric functions. Outside its domain a function gives NaN. */
import { Float, intOf, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { arrayMax, arrayMin, greater, lesser } from "../methods/array-numeric.ts";
import { numberAbs, numberSign } from "../methods/number.ts";
import { opFpow, opMul } from "../operators/arithmetic.ts";
import { reader, type Table, total } from "../tables/definition.ts";
import { type Int, isInt, isNumeric, roundHalfAway, toFloat, truncateToInt } from "../values/numbers.ts";

export function mathFunctions(): Table {
  return {
    abs: reader(numberAbs, 1),
    sign: reader(numberSign, 1),
    sqrt: reader(mathSqrt, 1, "number"),
    floor: reader(mathFloor, 1, "number"),
    ceil: reader(mathCeil, 1, "number"),
    round: reader(mathRound, 1, "number"),
    exp: reader(mathExp, 1, "number"),
    ln: reader(mathLn, 1, "number"),
    "sin __intrinsic_sin": reader(mathSin, 1, "number"),
    "cos __intrinsic_cos": reader(mathCos, 1, "number"),
    "tan __intrinsic_tan": reader(mathTan, 1, "number"),
    "asin __intrinsic_asin": reader(mathAsin, 1, "number"),
    "acos __intrinsic_acos": reader(mathAcos, 1, "number"),
    "atan __intrinsic_atan": reader(mathAtan, 1, "number"),
    __intrinsic_sinh: reader(mathSinh, 1, "number"),
    __intrinsic_cosh: reader(mathCosh, 1, "number"),
    __intrinsic_tanh: reader(mathTanh, 1, "number"),
    __intrinsic_atan2: reader(mathAtan2, 2, "number"),
    log: reader(mathLog, [1, 2], "number"),
    pow: reader(opFpow, 2, "number"),
    hypot: reader(mathHypot, 2, "number"),
    clamp: reader(mathClamp, 3, "number"),
    min: reader(mathMin, [1, 2]),
    max: reader(mathMax, [1, 2]),
    gcd: reader(mathGcd, 2, "int"),
    lcm: reader(mathLcm, 2),
    "isNaN is_nan": total(mathIsNaN, 1, "bool"),
    "isFinite is_finite": total(mathIsFinite, 1, "bool"),
  };
}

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
  if (b !== undefined) return new Float(lesser(toFloat(a), toFloat(b)));
  return Array.isArray(a) && a.length === 0 ? null : new Float(toFloat(arrayMin(host, a)));
}

export function mathMax(host: Host, a: Value, b?: Value): Value {
  if (b !== undefined) return new Float(greater(toFloat(a), toFloat(b)));
  return Array.isArray(a) && a.length === 0 ? null : new Float(toFloat(arrayMax(host, a)));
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
