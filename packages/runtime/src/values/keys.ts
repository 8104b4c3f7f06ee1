/** Values as keys of JavaScript's own maps. Ints and strings are their own keys, which is the case that must be fast. */

import {
  type Boxed,
  Char,
  Closure,
  Decimal,
  Float,
  INT_LIMIT,
  intOf,
  isRecord,
  type Layout,
  type Rec,
  type Slot,
  Unit,
  type Value,
} from "@shapec/ir";
import { typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { reserveText } from "../core/limits.ts";
import { Native } from "../core/native.ts";
import { Series } from "../core/series.ts";
import { Collection } from "../core/sharing.ts";
import { trimDecimal } from "./decimals.ts";
import type { HashSet } from "./hashed.ts";
import { toFloat } from "./numbers.ts";
import { Range } from "./range.ts";

export type Key = null | boolean | number | bigint | string;

/** Starts a key that is the spelling of a value. No string of a program holds half a surrogate pair. */
const SPELLED = "\udfff";

/**
 * Values that are `==` have the same key. That of an object means nothing to another thread, which numbers its forms in
 * its own order.
 */
export function keyOf(host: Host, value: Value): Key {
  if (typeof value !== "object" || value === null) return value;
  const list = value instanceof Series && value.values.length <= MAX_PACKED_PARTS ? value.list : value;
  const scalar = isRecord(value) ? packedRecord(value) : Array.isArray(list) ? packedArray(list) : scalarKey(value);
  if (scalar !== undefined) return scalar;
  return (
    spell(host, value) ?? fail(`${value instanceof Native ? `a ${typeLabel(value)}` : "an iterator"} cannot be a key`)
  );
}

/**
 * Up to four small ints are packed into the low 47 bits of a double, below the number of their form. No other value has
 * such a key, since a whole number beyond 48 bits has a bigint for its own.
 */
const MAX_PACKED_PARTS = 4;
const MAX_PACKED_FORM = 63;
/** By the count of parts, how many values each may have. */
const PACKED_RANGES = [1, 140737488355328, 8388608, 32768, 2048];

/** NaN if the part does not fit. */
function packedWith(packed: number, part: Value, range: number): number {
  const digit = (typeof part === "number" ? part : wholeKey(part)) + range / 2;
  return digit >= 0 && digit < range ? packed * range + digit : Number.NaN;
}

function wholeKey(part: Value): number {
  const key = scalarKey(part);
  return Number.isInteger(key) ? (key as number) : Number.NaN;
}

function packedArray(array: readonly Value[]): Key | undefined {
  const { length } = array;
  if (length === 0 || length > MAX_PACKED_PARTS) return undefined;
  let packed = 0;
  for (let i = 0; i < length; i++) packed = packedWith(packed, array[i], PACKED_RANGES[length]);
  return Number.isNaN(packed) ? undefined : length * INT_LIMIT + packed;
}

function packedRecord(record: Rec): Key | undefined {
  const { id, head, slots } = formOf(record.layout);
  if (slots.length === 0) return head;
  if (id > MAX_PACKED_FORM || slots.length > MAX_PACKED_PARTS) return undefined;
  let packed = 0;
  for (let i = 0; i < slots.length; i++) packed = packedWith(packed, record[slots[i]], PACKED_RANGES[slots.length]);
  return Number.isNaN(packed) ? undefined : id * INT_LIMIT + packed;
}

function scalarKey(value: Value): Key | undefined {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Char) return value.text;
  if (value instanceof Float) {
    const x = value.value;
    return Number.isInteger(x) && (x >= INT_LIMIT || x < -INT_LIMIT) ? BigInt(x) : x + 0;
  }
  if (!(value instanceof Decimal)) return undefined;
  const trimmed = trimDecimal(value);
  const { digits, scale } = trimmed;
  if (scale === 0) return intOf(trimmed.units);
  // Up to fifteen digits, no two decimals have the same nearest `number`.
  return digits < 1e15 && digits > -1e15 ? toFloat(trimmed) : `${SPELLED}${digits}e${scale}`;
}

/** Text that is the same for values that are `==`. There is none for what has an identity or hides its contents. */
function spell(host: Host, value: Value): string | undefined {
  const pending = [value];
  let text = SPELLED;
  while (pending.length > 0) {
    const next = pending.pop() as Value;
    const piece = typeof next === "number" ? `${next},` : spellOutside(next, pending);
    if (piece === undefined) return undefined;
    reserveText(host, piece.length, text.length);
    text += piece;
  }
  return text;
}

function spellOutside(value: Value, pending: Value[]): string | undefined {
  if (isRecord(value)) {
    const { head, slots } = formOf(value.layout);
    for (const slot of slots) pending.push(value[slot]);
    return head;
  }
  const key = scalarKey(value);
  if (key !== undefined) return typeof key === "string" ? `"${key.length}:${key}` : `${key},`;
  if (value instanceof Unit) return "()";
  const parts = Array.isArray(value) ? value : partsToSpell(value as Boxed);
  if (parts === undefined) return undefined;
  for (const part of parts) pending.push(part);
  return `${Array.isArray(value) || value instanceof Series ? "[" : (value as Boxed).type}${parts.length},`;
}

/** What all records of a layout spell alike, and the order of their fields. That of a plain object's does not count. */
interface Form {
  readonly layout: Layout;
  readonly id: number;
  readonly head: string;
  readonly slots: readonly Slot[];
}

const forms = /* @__PURE__ */ new WeakMap<Layout, Form>();
let lastForm: Form | undefined;
/** A program that makes forms without end gets numbers, and so short heads, only for the first. */
const formIds = /* @__PURE__ */ new Map<string, number>();
const MAX_FORM_IDS = 1000;

function formOf(layout: Layout): Form {
  const known = lastForm?.layout === layout ? lastForm : forms.get(layout);
  // The layout of a dictionary grows with it.
  lastForm = known?.slots.length === layout.slots.length ? known : newForm(layout);
  return lastForm;
}

function newForm(layout: Layout): Form {
  const slots = layout.type ? layout.slots.slice() : layout.slots.toSorted();
  const text = JSON.stringify([layout.type, layout.variant, ...slots]);
  if (!formIds.has(text) && formIds.size < MAX_FORM_IDS) formIds.set(text, formIds.size + MAX_PACKED_PARTS + 1);
  const id = formIds.get(text);
  const form = { layout, id: id ?? Infinity, head: `${SPELLED}{${id ?? text}:`, slots };
  forms.set(layout, form);
  return form;
}

function partsToSpell(value: Boxed): readonly Value[] | undefined {
  if (value instanceof Series) return value.list;
  if (value instanceof Native) return value.parts(false);
  if (value instanceof Closure) return [value.name];
  if (value.type === "Set") {
    const keys = (value as HashSet).members.keys();
    return Array.from(
      keys,
      (key) => `${typeof key === "string" ? '"' : typeof key === "bigint" ? "n" : ""}${key}`,
    ).sort();
  }
  return value instanceof Collection || value instanceof Range ? value.parts() : undefined;
}
