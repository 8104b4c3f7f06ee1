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
import { Range } from "./range.ts";

export type Key = null | boolean | number | bigint | string;

/** Starts a key that is the spelling of a value. No string of a program holds half a surrogate pair. */
const SPELLED = "\udfff";

/** Values that are `==` have the same key. */
export function keyOf(host: Host, value: Value): Key {
  if (typeof value !== "object" || value === null) return value;
  const scalar = scalarKey(value);
  if (scalar !== undefined) return scalar;
  return (
    spell(host, value) ?? fail(`${value instanceof Native ? `a ${typeLabel(value)}` : "an iterator"} cannot be a key`)
  );
}

function scalarKey(value: Value): Key | undefined {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Char) return value.text;
  if (value instanceof Float) {
    const x = value.value;
    return Number.isInteger(x) && (x >= INT_LIMIT || x < -INT_LIMIT) ? BigInt(x) : x + 0;
  }
  if (!(value instanceof Decimal)) return undefined;
  const { units, scale } = trimDecimal(value);
  if (scale === 0) return intOf(units);
  // Up to fifteen digits, no two decimals have the same nearest `number`.
  return units < 1e15 && units > -1e15 ? Number(`${units}e-${scale}`) : `${SPELLED}${units}e${scale}`;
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
  readonly head: string;
  readonly slots: readonly Slot[];
}

const forms = /* @__PURE__ */ new WeakMap<Layout, Form>();

function formOf(layout: Layout): Form {
  const known = forms.get(layout);
  // The layout of a dictionary grows with it.
  if (known?.slots.length === layout.slots.length) return known;
  const slots = layout.type ? layout.slots : layout.slots.toSorted();
  const form = { head: `{${JSON.stringify([layout.type, layout.variant, ...slots])}`, slots };
  forms.set(layout, form);
  return form;
}

function partsToSpell(value: Boxed): readonly Value[] | undefined {
  if (value instanceof Series) return value.list;
  if (value instanceof Native) return value.parts(false);
  if (value instanceof Closure) return [value.name];
  if (value.type === "Set") {
    return Array.from((value as HashSet).members.keys(), (key) => `${typeof key === "string" ? '"' : ""}${key}`).sort();
  }
  return value instanceof Collection || value instanceof Range ? value.parts() : undefined;
}
