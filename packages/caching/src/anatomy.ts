/** What a value is made of, as far as any program can tell. Keys are hashed, compared and written by this alone. */
import { Char, Closure, Decimal, isRecord, type Layout, Unit, type Value } from "@shapec/ir";
import { Collection, Native, Range, Series } from "@shapec/runtime/code";

export type Compound = Extract<Value, object>;

/** Two values with the same label and the same parts cannot be told apart. */
export function labelOf(value: Compound): Layout | string {
  if (Array.isArray(value)) return "array";
  if (isRecord(value)) return value.layout;
  if (value instanceof Series) return `series ${value.holds}`;
  return value instanceof Closure ? `function ${value.name}` : value.type;
}

/**
 * Undefined for what has an identity or hides its contents: a cell, an iterator, a lock, a function of JavaScript's.
 * A `number` is not asked: it is compared as a double.
 */
export function partsOfKey(value: Compound): ArrayLike<Value> | undefined {
  if (Array.isArray(value)) return value;
  if (isRecord(value)) {
    const { slots } = value.layout;
    const fields = new Array<Value>(slots.length);
    for (let i = 0; i < slots.length; i++) fields[i] = value[slots[i]];
    return fields;
  }
  if (value instanceof Series) return value.values;
  if (value instanceof Collection || value instanceof Range) return value.parts();
  if (value instanceof Char) return [value.text];
  if (value instanceof Decimal) return [value.units, value.scale];
  if (value instanceof Unit) return [];
  if (value instanceof Native) return value.parts(true);
  return value instanceof Closure && !("isForeign" in value) ? value.captures : undefined;
}

/** What V8 takes for the value itself, without the objects among its parts. */
export function shallowBytes(value: Compound, parts: number): number {
  if (Array.isArray(value)) return 96 + 10 * parts;
  if (isRecord(value)) return 48 + 8 * parts;
  if (value instanceof Series) return 200 + 8 * parts;
  return value instanceof Collection || value instanceof Native ? 200 + 32 * parts : 48 + 8 * parts;
}
