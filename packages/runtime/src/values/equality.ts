/** `==` and truthiness. The optimizer is free to change identity, so only a shared reference is compared by it. */
import { type Boxed, Char, Closure, Decimal, ERR, Float, isRecord, type Rec, Unit, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { Native } from "../core/native.ts";
import { isList, lengthOf, listOf, Series } from "../core/series.ts";
import { Collection } from "../core/sharing.ts";
import type { HashSet } from "./hashed.ts";
import { isNumeric } from "./numbers.ts";
import { compareNumerics } from "./order.ts";
import { Range } from "./range.ts";

export function isTruthy(value: Value): boolean {
  if (typeof value !== "object") return Boolean(value);
  if (value === null) return false;
  if (value instanceof Float) return Boolean(value.value);
  if (isList(value)) return lengthOf(value) > 0;
  if (isRecord(value)) return value.layout.variant === "" ? value.layout.keys.length > 0 : value.layout !== ERR;
  if (value instanceof Collection) return value.size > 0;
  return value instanceof Decimal ? value.digits !== 0 : !(value instanceof Unit);
}

export function equals(host: Host, a: Value, b: Value): boolean {
  if (typeof a === "number" && typeof b === "number") return a === b;
  if (typeof a === "string") return equalsText(host, a, b);
  return a instanceof Char ? equalsText(host, a.text, b) : equalOthers(host, a, b);
}

function equalsText(host: Host, text: string, other: Value): boolean {
  host.work(text.length >> 8);
  return typeof other === "string" ? text === other : other instanceof Char && text === other.text;
}

function equalOthers(host: Host, a: Value, b: Value): boolean {
  if (isRecord(a) && a.layout.variant !== "" && a.layout.keys.length === 0) return isRecord(b) && a.layout === b.layout;
  if (!hasParts(a)) return equalScalars(host, a, b);
  // Pairs still to compare wait here, so that depth costs no stack.
  const pending: Value[] = [];
  if (!equalOutsides(host, a, b, pending)) return false;
  while (pending.length > 0) {
    const y = pending.pop() as Value;
    if (!equalOutsides(host, pending.pop() as Value, y, pending)) return false;
  }
  return true;
}

function hasParts(value: Value): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value) || isRecord(value)) return true;
  return value instanceof Collection || value instanceof Range || value instanceof Series || value instanceof Native;
}

function equalScalars(host: Host, a: Value, b: Value): boolean {
  if (typeof a === "string" || a instanceof Char) return equals(host, a, b);
  if (a === null || typeof a === "boolean") return a === b;
  if (typeof a === "number" && typeof b === "number") return a === b;
  if (isNumeric(a)) return isNumeric(b) && compareNumerics(a, b) === 0;
  if (a instanceof Closure) return b instanceof Closure && a.name === b.name;
  return a instanceof Unit && b instanceof Unit;
}

function equalOrPending(host: Host, a: Value, b: Value, pending: Value[]): boolean {
  if (!hasParts(a)) return equalScalars(host, a, b);
  pending.push(a, b);
  return true;
}

function equalOutsides(host: Host, a: Value, b: Value, pending: Value[]): boolean {
  if (isList(a)) return isList(b) && equalLists(host, listOf(a) as Value[], listOf(b) as Value[], pending);
  if (isRecord(a)) return isRecord(b) && equalRecords(host, a, b, pending);
  if (!hasParts(b) || (a as Boxed).type !== (b as Boxed).type) return false;
  if (a instanceof Native) {
    const [x, y] = [a.parts(false), (b as Native).parts(false)];
    return x && y ? equalLists(host, x, y, pending) : a === b;
  }
  if ((a as Collection).size !== (b as Collection).size) return false;
  if ((a as Boxed).type === "Set") return (a as HashSet).isWithin(host, b as HashSet);
  return equalLists(host, (a as Collection | Range).parts(), (b as Collection | Range).parts(), pending);
}

function equalLists(host: Host, a: readonly Value[], b: readonly Value[], pending: Value[]): boolean {
  if (a.length !== b.length) return false;
  host.work(a.length);
  for (let i = 0; i < a.length; i++) if (!equalOrPending(host, a[i], b[i], pending)) return false;
  return true;
}

/** The order in which an object's fields were written does not matter. */
function equalRecords(host: Host, a: Rec, b: Rec, pending: Value[]): boolean {
  const { slots, type } = a.layout;
  if (a.layout !== b.layout && (type || b.layout.type || slots.length !== b.layout.slots.length)) return false;
  host.work(slots.length);
  for (const slot of slots) {
    if (b[slot] === undefined || !equalOrPending(host, a[slot], b[slot], pending)) return false;
  }
  return true;
}
