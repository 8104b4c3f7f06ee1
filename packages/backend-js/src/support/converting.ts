/** What generated converters call. Whatever one of those throws, the general reader is asked next, and says why. */
import { Char, Float, type Value } from "@shapec/ir";
import { HashMap, HashSet, isNumeric, toFloat } from "@shapec/runtime/code";
import { hashingHost, isJsObject } from "./from-js.ts";

export function misfit(): never {
  throw new TypeError("the value is not of the declared type");
}

export function isJsArray(value: unknown): boolean {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** A subclass may answer `slice` or an index in its own way. */
export function isPlainArray(value: unknown): boolean {
  return Array.isArray(value) && value.constructor === Array;
}

export function isViewOfInts(value: unknown): boolean {
  return [Int32Array, Uint8Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8ClampedArray].some(
    (type) => value instanceof type,
  );
}

export function isViewOfNumbers(value: unknown): boolean {
  return value instanceof Float64Array || value instanceof Float32Array || isViewOfInts(value);
}

/** For a key that every object inherits, such as `constructor`. */
export function ownField(object: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** The name of a variant that has a payload. */
export function soleKeyOf(value: unknown): string | undefined {
  const keys = isJsObject(value) ? Object.keys(value) : [];
  return keys.length === 1 ? keys[0] : undefined;
}

export function mapFrom(value: unknown, keyFrom: (key: unknown) => Value, itemFrom: (item: unknown) => Value): Value {
  if (!isJsObject(value)) return misfit();
  const [map, host] = [new HashMap(), hashingHost()];
  for (const [key, item] of value instanceof Map ? value : Object.entries(value))
    map.with(host, keyFrom(key), itemFrom(item));
  return map;
}

export function setFrom(value: unknown, memberFrom: (member: unknown) => Value): Value {
  if (!(value instanceof Set)) return misfit();
  const [set, host] = [new HashSet(), hashingHost()];
  for (const member of value) set.insert(host, memberFrom(member));
  return set;
}

export function scalarToJs(value: Value): unknown {
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? Number(value) : value;
  if (value instanceof Float) return value.value;
  return isNumeric(value) ? toFloat(value) : value instanceof Char ? value.text : undefined;
}

export function mapToJs(
  map: HashMap,
  keyToJs: (key: Value) => unknown,
  itemToJs: (item: Value) => unknown,
): Map<unknown, unknown> {
  const result = new Map<unknown, unknown>();
  for (const [key, item] of map.entries) result.set(keyToJs(map.originalOf(key)), itemToJs(item));
  return result;
}
