/** JavaScript's scalars as Shape's. `where` names the parameter, for the `TypeError` that a value of another type gets. */
import { Char, Float, fitsWidth, intOf, type Value } from "@shapec/ir";
import { parseDecimalText, plainFloat } from "@shapec/runtime/code";
import { fits } from "./numbers.ts";

export function refuseArgument(expected: string, value: unknown, where: string): never {
  const place = where.length > 200 ? `${where.slice(0, 100)} ... ${where.slice(-100)}` : where;
  throw new TypeError(`${place}: expected ${expected}, got ${describeArgument(value)}`);
}

function describeArgument(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

function isWhole(value: unknown): value is number | bigint {
  return (
    (typeof value === "bigint" || Number.isInteger(value)) &&
    (value as number) >= -(2 ** 63) &&
    (value as number) < 2 ** 64
  );
}

/** Whether it is an int just as Shape holds one. */
export function isSmallInt(value: unknown): value is number {
  return Number.isInteger(value) && fits(value as number) && !Object.is(value, -0);
}

/** Whether it is a string just as Shape holds one. Where the engine cannot tell at once, it says no. */
export function isWholeText(value: unknown): boolean {
  return typeof value === "string" && (value as { isWellFormed?(): boolean }).isWellFormed?.() === true;
}

export function intFrom(value: unknown, where: string): Value {
  if (Number.isInteger(value) && fits(value as number)) return (value as number) + 0;
  return isWhole(value) ? intOf(BigInt(value)) : refuseArgument("an integer", value, where);
}

export function sizedFrom(value: unknown, width: string, where: string): Value {
  const int = intFrom(value, where);
  return fitsWidth(int as number | bigint, width) ? int : refuseArgument(`an integer that fits ${width}`, value, where);
}

export function unboxedFrom(value: unknown, where: string): number {
  return typeof value === "number" ? value : refuseArgument("a number", value, where);
}

export function numberFrom(value: unknown, where: string): Value {
  return new Float(unboxedFrom(value, where));
}

/** A string or a bigint can have more digits than a number. */
export function decimalFrom(value: unknown, where: string): Value {
  const text =
    typeof value === "string" || typeof value === "bigint" ? `${value}` : plainFloat(unboxedFrom(value, where));
  return parseDecimalText(text) ?? refuseArgument("a decimal", value, where);
}

export function boolFrom(value: unknown, where: string): Value {
  return typeof value === "boolean" ? value : refuseArgument("a boolean", value, where);
}

/** Shape's strings hold whole code points, so half of a surrogate pair becomes U+FFFD. */
export function stringFrom(value: unknown, where: string): string {
  if (typeof value !== "string") return refuseArgument("a string", value, where);
  return isWholeText(value) ? value : value.replace(/\p{Surrogate}/gu, "\ufffd");
}

export function charFrom(value: unknown, where: string): Value {
  const text = stringFrom(value, where);
  return /^.$/su.test(text) ? new Char(text) : refuseArgument("one character", value, where);
}
