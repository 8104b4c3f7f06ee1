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
  type Rec,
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
export const SPELLED = "\udfff";

/** Values that are `==` have the same key. */
export function keyOf(host: Host, value: Value): Key {
  if (typeof value !== "object" || value === null) return value;
  const scalar = scalarKey(value);
  if (scalar !== undefined) return scalar;
  const text = spell(value, false, (count, present) => {
    reserveText(host, count, present);
    return true;
  });
  return text === undefined
    ? fail(`${value instanceof Native ? `a ${typeLabel(value)}` : "an iterator"} cannot be a key`)
    : SPELLED + text;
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

/**
 * Text that is the same for values that are `==`, or with `exact` for those that no program can tell apart.
 * There is none for what has an identity or hides its contents, or once `grow` refuses.
 */
export function spell(
  value: Value,
  exact: boolean,
  grow: (count: number, present: number) => boolean,
): string | undefined {
  const pending = [value];
  let text = "";
  while (pending.length > 0) {
    const piece = spellOutside(pending.pop() as Value, exact, pending);
    if (piece === undefined || !grow(piece.length + 1, text.length)) return undefined;
    text += `${piece},`;
  }
  return text;
}

function spellOutside(value: Value, exact: boolean, pending: Value[]): string | undefined {
  const key = exact ? undefined : scalarKey(value);
  const plain = key === undefined ? value : key;
  if (typeof plain === "string") return `"${plain.length}:${plain}`;
  if (typeof plain !== "object" || plain === null) return `${plain}`;
  if (plain instanceof Float) return Object.is(plain.value, -0) ? "f-0" : `f${plain.value}`;
  if (plain instanceof Char) return `'${plain.text}`;
  if (plain instanceof Decimal) return `d${plain.units}e${plain.scale}`;
  if (plain instanceof Unit) return "()";
  const parts = partsToSpell(plain, exact);
  if (parts === undefined) return undefined;
  for (const part of parts) pending.push(part);
  const isArray = Array.isArray(plain) || (plain instanceof Series && !exact);
  return `${isArray ? "[" : isRecord(plain) ? "{" : (plain as Boxed).type}${parts.length}`;
}

function partsToSpell(value: Value[] | Rec | Boxed, exact: boolean): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  if (isRecord(value)) {
    const { type, variant, slots } = value.layout;
    const parts: Value[] = [type, variant];
    for (const slot of exact || type ? slots : slots.toSorted()) parts.push(slot, value[slot]);
    return parts;
  }
  if (value instanceof Series) return value.list;
  if (value instanceof Native) return value.parts(exact);
  if (value instanceof Closure) return exact ? [value.name, ...value.captures] : [value.name];
  if (!exact && value.type === "Set") {
    return Array.from((value as HashSet).members.keys(), (key) => `${typeof key === "string" ? '"' : ""}${key}`).sort();
  }
  return value instanceof Collection || value instanceof Range ? value.parts() : undefined;
}
