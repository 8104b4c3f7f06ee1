import { fieldsOf, isRecord } from "./record.ts";
import { Boxed, Char, Closure, Decimal, Float, type List, Unit, type Value } from "./value.ts";

/** Constants are compared, printed and parsed by recursion, which this bounds. */
export const MAX_CONSTANT_DEPTH = 64;

/** The values directly inside an array, record or closure. */
export function partsOf(value: Value): readonly Value[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Array.isArray(value)) return value;
  if (isRecord(value)) return fieldsOf(value);
  return value instanceof Closure ? value.captures : undefined;
}

/** The same, or those that another constant is written with, such as a map's keys and values. */
export function literalPartsOf(value: Value): readonly Value[] | undefined {
  return partsOf(value) ?? (value instanceof Boxed ? value.literal?.() : undefined);
}

/** Whether the value, however deep, has a constant that is written `Type(parts)`. */
export function holdsNamedLiteral(value: Value): boolean {
  if (typeof value !== "object" || value === null) return false;
  return partsOf(value)?.some(holdsNamedLiteral) ?? (value as Boxed).literal !== undefined;
}

/**
 * The size of the value as a literal: one for each part and for each eight characters of a string.
 * Infinity if it has no literal or is larger than `limit`; the walk stops there.
 */
export function literalSize(value: Value, limit: number, depth = 0): number {
  if (typeof value === "string") return 1 + (value.length >> 3) > limit ? Infinity : 1 + (value.length >> 3);
  if (typeof value !== "object" || value === null) return 1;
  const parts = literalPartsOf(value);
  if (!parts) {
    return value instanceof Float || value instanceof Decimal || value instanceof Char || value instanceof Unit
      ? 1
      : Infinity;
  }
  if (depth >= MAX_CONSTANT_DEPTH) return Infinity;
  let size = 1;
  for (let i = 0; i < parts.length && size <= limit; i++) size += literalSize(parts[i], limit - size, depth + 1);
  return size > limit ? Infinity : size;
}

/** Marks a constant and all within it as shared, so that no run of the program updates it in place. */
export function freeze(value: Value): void {
  const parts = literalPartsOf(value);
  if (!parts) return;
  if (Array.isArray(value) || "shared" in (value as object)) (value as List).shared = true;
  for (const part of parts) freeze(part);
}

/** Whether no program can tell two constants apart. Unlike `==`: `1` is not `1.0`, `0.0` is not `-0.0`, NaN is NaN. */
export function sameConstant(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (a instanceof Float) return b instanceof Float && Object.is(a.value, b.value);
  if (Array.isArray(a)) return Array.isArray(b) && sameParts(a, b);
  if (isRecord(a)) return isRecord(b) && a.layout === b.layout && sameParts(fieldsOf(a), fieldsOf(b));
  if (a instanceof Decimal) return b instanceof Decimal && a.units === b.units && a.scale === b.scale;
  if (a instanceof Char) return b instanceof Char && a.text === b.text;
  if (a instanceof Closure) return b instanceof Closure && a.name === b.name && sameParts(a.captures, b.captures);
  if (!a.literal || !(b instanceof Boxed) || a.type !== b.type) return false;
  return b.literal !== undefined && sameParts(a.literal(), b.literal());
}

function sameParts(a: readonly Value[], b: readonly Value[]): boolean {
  return a.length === b.length && a.every((part, i) => sameConstant(part, b[i]));
}
