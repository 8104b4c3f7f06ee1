/** Conversions between the numeric kinds, and the text of a `number`. */
import { Decimal, Float, INT_LIMIT, intOf, type Value } from "@shapec/ir";
import { mismatch } from "../core/expect.ts";

export type Int = number | bigint;
export type Numeric = Int | Float | Decimal;

export function isInt(value: Value): value is Int {
  return typeof value === "number" || typeof value === "bigint";
}

export function isNumeric(value: Value): value is Numeric {
  return typeof value === "number" || value instanceof Float || typeof value === "bigint" || value instanceof Decimal;
}

export function toFloat(value: Value): number {
  if (value instanceof Float) return value.value;
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  return value instanceof Decimal ? decimalToFloat(value) : mismatch("a number", value);
}

export const SMALL_POWERS: readonly number[] = [
  1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

const powers: bigint[] = [1n];

export function tenTo(power: number): bigint {
  if (power > 128) return 10n ** BigInt(power);
  while (powers.length <= power) powers.push(powers[powers.length - 1] * 10n);
  return powers[power];
}

/** A quotient of two exact doubles is correctly rounded. */
function decimalToFloat({ digits, scale }: Decimal): number {
  return typeof digits === "number" && scale < SMALL_POWERS.length
    ? digits / SMALL_POWERS[scale]
    : Number(`${digits}e-${scale}`);
}

/** A position or a count: the fraction is dropped, and NaN is 0. */
export function toWhole(value: Value): number {
  return typeof value === "number" ? value : Math.trunc(toFloat(value)) || 0;
}

export function toCount(value: Value): number {
  return Math.max(0, toWhole(value));
}

/** The result of int arithmetic, which becomes a `number` beyond 48 bits. */
export function intResult(whole: number): number | Float {
  return whole < INT_LIMIT && whole >= -INT_LIMIT ? whole + 0 : new Float(whole);
}

/** Drops the fraction, and stops at the ends of 64 bits. */
export function truncateToInt(value: Numeric): Int {
  if (isInt(value)) return value;
  if (value instanceof Float) {
    const whole = Math.trunc(value.value) || 0;
    if (whole < INT_LIMIT && whole >= -INT_LIMIT) return whole;
    return whole >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.max(whole, -(2 ** 63)));
  }
  const { digits, scale } = value;
  if (typeof digits === "number" && scale > 1 && scale < SMALL_POWERS.length)
    return Math.trunc(digits / SMALL_POWERS[scale]) + 0;
  const whole = value.units / tenTo(scale);
  return BigInt.asIntN(64, whole) === whole ? intOf(whole) : truncateToInt(new Float(Number(whole)));
}

/** Halves go away from zero. */
export function roundHalfAway(x: number): number {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

/** Halves go to the even neighbour. The divisor is positive. */
export function divideRounding(dividend: bigint, divisor: bigint): bigint {
  if (dividend < 0n) return -divideRounding(-dividend, divisor);
  const quotient = dividend / divisor;
  const twice = (dividend - quotient * divisor) * 2n;
  return twice > divisor || (twice === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** `units` with a point before the last `scale` digits. */
export function pointed(units: bigint, scale: number): string {
  if (units < 0n) return `-${pointed(-units, scale)}`;
  const digits = `${units}`.padStart(scale + 1, "0");
  return scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The shortest digits that read back as `x`, without an exponent or a needless `.0`. */
export function plainFloat(x: number): string {
  const text = `${x}`;
  const at = text.indexOf("e");
  if (at < 0) return text;
  if (x < 0) return `-${plainFloat(-x)}`;
  const digits = text.slice(0, at).replace(".", "");
  const exponent = Number(text.slice(at + 1));
  return exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, "0");
}

/** As `print` shows a number. */
export function formatFloat(x: number): string {
  return Number.isInteger(x) && Math.abs(x) < 1e15 ? `${x}.0` : plainFloat(x);
}

/** Exactly `digits` after the point. JavaScript's own rounds ties up and gives up on large numbers. */
export function fixedFloat(x: number, digits: number): string {
  if (!Number.isFinite(x)) return `${x}`;
  if (x < 0) return `-${fixedFloat(-x, digits)}`;
  const isTie = (x * 2 ** (digits + 1)) % 2 === 1;
  if (x < 1e21 && digits <= 100 && !isTie) return x.toFixed(digits);
  let whole = x;
  let doublings = 0n;
  for (; !Number.isInteger(whole); doublings++) whole *= 2;
  return pointed(divideRounding(BigInt(whole) * 10n ** BigInt(digits), 1n << doublings), digits);
}

export function parseIntText(text: string): Int | undefined {
  if (!/^[+-]?\d+$/.test(text) || Math.abs(Number(text)) > 1e19) return undefined;
  if (text.length < 15) return Number(text) + 0;
  const exact = BigInt(text);
  return BigInt.asIntN(64, exact) === exact ? intOf(exact) : undefined;
}

export function parseFloatText(text: string): Float | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return new Float(Number(text));
  if (/^[+-]?inf(inity)?$/i.test(text)) return new Float(text[0] === "-" ? -Infinity : Infinity);
  return /^[+-]?nan$/i.test(text) ? new Float(Number.NaN) : undefined;
}
