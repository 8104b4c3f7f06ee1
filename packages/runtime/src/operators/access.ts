/** Reading and replacing the parts of a value. `field` and `set_field` take the field's slot after their operands. */

import { fieldsOf, isRecord, type List, makeRecord, type Rec, type Slot, slotOf, type Value } from "@shapec/ir";
import { define, type Rows } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { noSuchMethod, typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { MAX_ITEMS, reserveItems, tooLarge } from "../core/limits.ts";
import { Native } from "../core/native.ts";
import { isList, lengthOf, listOf, Series } from "../core/series.ts";
import { Collection, ownArray, shareAll } from "../core/sharing.ts";
import type { HashMap } from "../values/hashed.ts";
import { isNumeric, toWhole } from "../values/numbers.ts";
import type { PriorityQueue } from "../values/queues.ts";
import { withNewField } from "../values/records.ts";
import { charAt, pointLength } from "../values/text.ts";

export function accessOps(): Rows {
  return {
    index: define(opIndex, "(lend target: any, key: any, is_needed?: any) -> any", Effect.MayFail),
    field: define(opField, "(lend target: any) -> any", Effect.MayFail),
    set_index: define(opSetIndex, "(update target: any, keep key: any, keep value: any) -> any", Effect.MayFail),
    set_field: define(opSetField, "(update target: any, keep value: any) -> any", Effect.MayFail),
    push: define(
      opPush,
      "(update target: Array<T>, keep value: T) -> Array<T>; (update target: PriorityQueue<T>, keep value: T) -> PriorityQueue<T>",
      Effect.MayFail,
    ),
  };
}

/** By name, so that a program without maps does not carry their code. */
function asHashMap(value: Value): HashMap | undefined {
  return value instanceof Collection && value.type === "HashMap" ? (value as HashMap) : undefined;
}

/**
 * Past the end there is None. Lowering adds a third operand where None would make the next operation fail, so that the
 * failure comes from here, where the index and the length are known.
 */
export function opIndex(host: Host, target: Value, key: Value, isNeeded?: Value): Value {
  if (typeof key === "number" && Array.isArray(target) && key >= 0 && key < target.length) return target[key];
  if (ArrayBuffer.isView(target)) return indexLent(host, target as unknown as Float64Array, key, isNeeded);
  const part =
    typeof key === "number" && typeof target === "string" ? charAt(host, target, key) : indexOthers(host, target, key);
  if (part === null && isNeeded !== undefined) expectWithin(host, target, key);
  return part;
}

/** An export that only indexes an array gets its caller's typed array as it is. That is copied only to fail on it. */
function indexLent(host: Host, numbers: Float64Array, key: Value, isNeeded: Value | undefined): Value {
  const element = isNumeric(key) ? (numbers.at(toWhole(key)) ?? null) : undefined;
  if (element !== undefined && (element !== null || isNeeded === undefined)) return element;
  return opIndex(host, Array.from(numbers), key, isNeeded);
}

function expectWithin(host: Host, target: Value, key: Value): void {
  if (!isList(target) && typeof target !== "string") return;
  const length = typeof target === "string" ? pointLength(host, target) : lengthOf(target);
  if (toWhole(key) >= length || toWhole(key) < -length) outOfBounds(toWhole(key), target, length);
}

function outOfBounds(index: number, target: Value, length: number): never {
  return fail(
    `index ${index} is out of bounds for ${typeof target === "string" ? "a string" : "an array"} of length ${length}`,
  );
}

function indexOthers(host: Host, target: Value, key: Value): Value {
  if (isNumeric(key)) {
    const at = toWhole(key);
    if (typeof target === "string") return charAt(host, target, at);
    if (Array.isArray(target)) return target.at(at) ?? null;
    if (target instanceof Series) {
      const { length } = target.values;
      return at >= -length && at < length ? target.at(at < 0 ? at + length : at) : null;
    }
  }
  const map = asHashMap(target);
  if (map) return map.lookup(host, key) ?? null;
  if (isRecord(target) && typeof key === "string") return target[slotIn(target, key)] ?? null;
  const part = target instanceof Native ? target.index?.(host, key) : undefined;
  return part === undefined ? fail(`cannot index ${typeLabel(target)} with ${typeLabel(key)}`) : part;
}

export function opField(host: Host, target: Value, slot: Slot): Value {
  if (isRecord(target)) {
    const field = target[slot];
    if (field !== undefined) return field;
    return slot === "$length" ? target.layout.keys.length : null;
  }
  if (slot === "$length") {
    if (isList(target)) return lengthOf(target);
    if (typeof target === "string") return pointLength(host, target);
    if (target instanceof Collection) return target.size;
  }
  const part = target instanceof Native ? target.field?.(host, slot.slice(1)) : undefined;
  if (part !== undefined) return part;
  const map = asHashMap(target) ?? fail(`cannot read the field \`${slot.slice(1)}\` of ${typeLabel(target)}`);
  return map.lookup(host, slot.slice(1)) ?? null;
}

export function opSetIndex(host: Host, target: Value, key: Value, value: Value): Value {
  if (typeof key === "number" && Array.isArray(target) && target.shared !== true && key >= 0 && key < target.length) {
    target[key] = value;
    return target;
  }
  return setIndexOthers(host, target, key, value);
}

function setIndexOthers(host: Host, target: Value, key: Value, value: Value): Value {
  const list = listOf(target);
  if (list && isNumeric(key)) {
    const index = toWhole(key);
    const at = index < 0 ? index + list.length : index;
    if (at < 0) outOfBounds(index, list, list.length);
    const array = ownArray(host, list);
    if (at >= array.length) reserveItems(host, at + 1 - array.length, array.length);
    while (array.length < at) array.push(null);
    array[at] = value;
    return array;
  }
  if (isRecord(target) && typeof key === "string") return opSetField(host, target, value, slotIn(target, key));
  const map = asHashMap(target) ?? fail(`cannot assign to ${typeLabel(target)} at an index of type ${typeLabel(key)}`);
  return map.with(host, key, value);
}

/** A longer list of keys is not searched. */
const MAX_SEARCHED = 16;

/** The layout's own string, if it has the key: V8 must look a new one up in its table of names each time. */
function slotIn({ layout: { keys, slots } }: Rec, key: string): Slot {
  if (keys.length <= MAX_SEARCHED) for (let i = 0; i < keys.length; i++) if (keys[i] === key) return slots[i];
  return slotOf(key);
}

export function opSetField(host: Host, target: Value, value: Value, slot: Slot): Value {
  if (!isRecord(target) || target[slot] === undefined) return addField(host, target, value, slot.slice(1));
  const record = target.shared ? copyRecord(host, target) : target;
  record[slot] = value;
  return record;
}

export function copyRecord(host: Host, record: Rec): Rec {
  host.allocate(record.layout.keys.length);
  return makeRecord(record.layout, shareAll(fieldsOf(record)));
}

/** A plain object grows; a struct's fields are fixed. */
function addField(host: Host, target: Value, value: Value, key: string): Value {
  if (isRecord(target) && target.layout.type === "") return withNewField(host, target, key, value);
  const map = asHashMap(target) ?? fail(`cannot set the field \`${key}\` of ${typeLabel(target)}`);
  return map.with(host, key, value);
}

export function opPush(host: Host, target: Value, value: Value): Value {
  const list = listOf(target);
  if (list) return arrayPush(host, list, value);
  const isQueue = target instanceof Collection && target.type === "PriorityQueue";
  return isQueue ? (target as PriorityQueue).with(host, value) : noSuchMethod(target, "push");
}

export function arrayPush(host: Host, target: List, value: Value): List {
  const array = ownArray(host, target);
  if (array.push(value) > MAX_ITEMS) tooLarge("an array", MAX_ITEMS, "elements");
  return array;
}
