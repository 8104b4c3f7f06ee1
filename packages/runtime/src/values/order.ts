import { Char, Float, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { kindOf } from "../core/kind.ts";
import { Native } from "../core/native.ts";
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

/** The order of sorting, which never fails: what `<` refuses goes by the name of its kind. */
export function compareForSorting(host: Host, a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return compareTexts(host, a, b);
  const order = compareValues(host, a, b);
  if (!Number.isNaN(order)) return order;
  return isNumeric(a) && isNumeric(b) ? 0 : compareTexts(host, kindOf(a), kindOf(b));
}

/** The order of a priority queue, where arrays go by their elements so that `[cost, item]` works. */
export function comparePriorities(host: Host, a: Value, b: Value): number {
  if (!Array.isArray(a) || !Array.isArray(b)) return compareForSorting(host, a, b);
  const length = Math.min(a.length, b.length);
  host.work(length);
  for (let i = 0; i < length; i++) {
    const order = compareForSorting(host, a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
