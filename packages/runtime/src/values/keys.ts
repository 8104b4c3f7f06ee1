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
import { MAX_TEXT, tooLarge } from "../core/limits.ts";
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
  const short = isRecord(value)
    ? packedRecord(host, value)
    : Array.isArray(list)
      ? packedArray(host, list)
      : scalarKey(value);
  if (short !== undefined) return short;
  return (
    spell(host, value) ?? fail(`${value instanceof Native ? `a ${typeLabel(value)}` : "an iterator"} cannot be a key`)
  );
}

/**
 * Up to four small parts are packed into the low 47 bits of a double, below the number of their form. No other value has
 * such a key, since a whole number beyond 48 bits has a bigint for its own.
 */
const MAX_PACKED_PARTS = 4;
const MAX_PACKED_FORM = 63;
/** By the count of parts, how many values each may have. */
const PACKED_RANGES = [1, 140737488355328, 8388608, 32768, 2048];

/** The other small parts are numbered as they are first met: short strings, bools, None and variants without a payload. */
const atoms = /* @__PURE__ */ new Map<Key, number>();
const MAX_ATOMS = 65_536;
const MAX_ATOM_LENGTH = 64;

/** NaN if the part does not fit. Ints have the upper half of the digits, and atoms the lower. */
function packedWith(packed: number, part: Value, range: number): number {
  return packed * range + (typeof part === "number" ? digitOfInt(part, range) : digitOfOther(part, range));
}

function digitOfInt(int: number, range: number): number {
  return int >= -0.25 * range && int < 0.25 * range ? int + 0.75 * range : Number.NaN;
}

function digitOfOther(part: Value, range: number): number {
  const key = typeof part === "object" && part !== null ? keyOfPart(part) : part;
  if (typeof key === "number") return digitOfInt(key, range);
  const atom = key === undefined ? Infinity : (atoms.get(key) ?? newAtom(key));
  return atom < range / 2 ? atom : Number.NaN;
}

function keyOfPart(part: Value): Key | undefined {
  if (isRecord(part))
    return part.layout.variant && part.layout.slots.length === 0 ? formOf(part.layout).head : undefined;
  const key = scalarKey(part);
  return typeof key === "number" && !Number.isInteger(key) ? undefined : key;
}

/** A key that is refused once is refused for good, so equal values are always packed alike. */
function newAtom(key: Key): number {
  if (atoms.size >= MAX_ATOMS || typeof key === "bigint" || (typeof key === "string" && key.length > MAX_ATOM_LENGTH))
    return Infinity;
  // A slice of a long string would keep all of that alive.
  atoms.set(typeof key === "string" ? key.split("").join("") : key, atoms.size);
  return atoms.size - 1;
}

function keyOfPacked(host: Host, form: number, count: number, packed: number): Key | undefined {
  if (Number.isNaN(packed)) return undefined;
  // As much as spelling it counts for, since what is packed depends on the keys that came before.
  host.work(1 + count);
  return form * INT_LIMIT + packed;
}

function packedArray(host: Host, array: readonly Value[]): Key | undefined {
  const { length } = array;
  if (length === 0 || length > MAX_PACKED_PARTS) return undefined;
  let packed = 0;
  for (let i = 0; i < length; i++) packed = packedWith(packed, array[i], PACKED_RANGES[length]);
  return keyOfPacked(host, length, length, packed);
}

function packedRecord(host: Host, record: Rec): Key | undefined {
  const { id, head, slots } = formOf(record.layout);
  if (slots.length === 0) {
    host.work(1);
    return head;
  }
  if (id > MAX_PACKED_FORM || slots.length > MAX_PACKED_PARTS) return undefined;
  let packed = 0;
  for (let i = 0; i < slots.length; i++) packed = packedWith(packed, record[slots[i]], PACKED_RANGES[slots.length]);
  return keyOfPacked(host, id, slots.length, packed);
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
    host.work(1);
    if (typeof next === "string" && next.length > MAX_ATOM_LENGTH) host.allocate(next.length);
    if (text.length + piece.length > MAX_TEXT) tooLarge("a string", MAX_TEXT, "characters");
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
