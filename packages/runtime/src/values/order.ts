import { Char, Float, type List, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { kindOf } from "../core/kind.ts";
import { Native } from "../core/native.ts";
import { isList, listOf } from "../core/series.ts";
import { compareDecimals, toDecimal } from "./decimals.ts";
import { isNumeric, type Numeric, toFloat } from "./numbers.ts";
import { compareTexts } from "./text.ts";

/** Negative, zero or positive; NaN if either is NaN. */
export function compareNumerics(a: Numeric, b: Numeric): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (!(a instanceof Float || b instanceof Float)) return compareDecimals(toDecimal(a), toDecimal(b));
  const x = typeof a === "bigint" ? a : toFloat(a);
  const y = typeof b === "bigint" ? b : toFloat(b);
  if (x < y) return -1;
  return x > y ? 1 : x <= y ? 0 : Number.NaN;
}

/** The order of `<`, for two numerics, two of strings and chars, or natives that have one. NaN for all else. */
export function compareValues(host: Host, a: Value, b: Value): number {
  if (isNumeric(a)) return isNumeric(b) ? compareNumerics(a, b) : Number.NaN;
  if (a instanceof Native) return a.compare?.(b) ?? Number.NaN;
  const x = a instanceof Char ? a.text : a;
  const y = b instanceof Char ? b.text : b;
  return typeof x === "string" && typeof y === "string" ? compareTexts(host, x, y) : Number.NaN;
}

/** None and NaN, which have no place among the other values. */
export function isMissing(value: Value): boolean {
  return value === null || (value instanceof Float && Number.isNaN(value.value));
}

/**
 * The order of sorting and of a priority queue, which is total and never fails. Beyond what `<` takes, `false` comes
 * before `true` and arrays go by their elements, so that `[cost, item]` works. Values that `<` cannot compare go by the
 * name of their family. A `sign` of -1 reverses all that. NaN and then None come last in either direction.
 */
export function compareForSorting(host: Host, a: Value, b: Value, sign = 1): number {
  if (typeof a === "number" && typeof b === "number") return sign * (a - b);
  if (typeof a === "string" && typeof b === "string") return sign * compareTexts(host, a, b);
  if (isList(a) && isList(b)) return compareLists(host, listOf(a) as List, listOf(b) as List, sign);
  if (typeof a === "boolean" && typeof b === "boolean") return sign * (+a - +b);
  const order = compareValues(host, a, b);
  if (!Number.isNaN(order)) return sign * order;
  if (isMissing(a) || isMissing(b)) return +isMissing(a) + +(a === null) - +isMissing(b) - +(b === null);
  return sign * compareTexts(host, familyOf(a), familyOf(b));
}

/** Kinds that compare with one another share a name, or a third kind could come between them. */
function familyOf(value: Value): string {
  if (isNumeric(value)) return "number";
  if (value instanceof Char) return "string";
  if (value instanceof Native) return `native ${value.type}`;
  return isList(value) ? "array" : kindOf(value);
}

function compareLists(host: Host, first: List, second: List, sign: number): number {
  // The outer lists wait here, so that depth costs no stack.
  let outer: [List, List, number][] | undefined;
  let a = first;
  let b = second;
  for (let at = 0; ; at++) {
    host.work(1);
    if (at === a.length || at === b.length) {
      const resumed = a.length === b.length ? outer?.pop() : undefined;
      if (!resumed) return sign * (a.length - b.length);
      [a, b, at] = resumed;
    } else if (isList(a[at]) && isList(b[at])) {
      outer ??= [];
      outer.push([a, b, at]);
      [a, b, at] = [listOf(a[at]) as List, listOf(b[at]) as List, -1];
    } else {
      const order = compareForSorting(host, a[at], b[at], sign);
      if (order !== 0) return order;
    }
  }
}
