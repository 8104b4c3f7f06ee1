/** The free functions that are not about numbers. */

import { isRecord, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, expectObject, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { concatenate, MAX_ITEMS, reserveItems, tooLarge } from "../core/limits.ts";
import { isPrintable, Native } from "../core/native.ts";
import { isList, lengthOf } from "../core/series.ts";
import { Collection, share } from "../core/sharing.ts";
import { asNumber } from "../intrinsics/casts.ts";
import { arrayReduce } from "../methods/array-callbacks.ts";
import { newDeque } from "../methods/deque.ts";
import { mapKeys, newHashMap } from "../methods/hash-map.ts";
import { newPriorityQueue } from "../methods/priority-queue.ts";
import { newSet } from "../methods/set.ts";
import { opTruthy } from "../operators/comparison.ts";
import { show, showBriefly, showPlainly } from "../values/display.ts";
import { HashMap } from "../values/hashed.ts";
import { isNumeric, toCount } from "../values/numbers.ts";
import { Progression } from "../values/progression.ts";
import { isErr, isOk } from "../values/records.ts";
import { byteLength } from "../values/text.ts";

export const generalFunctions: Group = {
  title: "General",
  table: () => ({
    /** Prints the values on one line, with spaces between them. */
    print: define(freePrint, "(...values: any) -> none", Effect.WritesWorld, { dispatches: ["display"] }),
    /** The values' texts, joined. */
    format: define(freeFormat, "(scan ...values: any) -> string", Effect.None),
    /** The number of elements or fields. A string counts its UTF-8 bytes. */
    "len count": define(
      freeLen,
      "(value: Array<T> | string | HashMap<K, V> | Set<T> | Deque<T> | PriorityQueue<T> | object | Table | Mat) -> int",
      Effect.MayFail,
    ),
    /** The numbers from `start` up to but not including `end`. With one argument, from 0 up to it. */
    range: define(
      freeRange,
      "(start: int, end?: int, step?: int) -> Array<int*>; (start: number, end?: number, step?: number) -> Array<number>",
      Effect.MayFail,
    ),
    /** Combines the elements from the left, starting with `initial`. */
    fold: define(freeFold, "(array: Array<T>, keep initial: A, call combine: (A, T) => A) -> A", Effect.MayFail),
    /** The names of an object's fields, or a map's keys. */
    keys: define(freeKeys, "(object: HashMap<K, V>) -> Array<K>; (object: object) -> Array<string>", Effect.MayFail),
    ".filled": define(freeFilled, "(size: whole, value: T) -> Array<T>", Effect.MayFail),
    /** The value as text. A whole number has no `.0`, and None is `none`. */
    "to_string toString": define(freeToString, "(scan value: any) -> string", Effect.None),
    /** The same as `value as number`. */
    "to_number toNumber": define(asNumber, "(value: number | string | bool) -> number", Effect.MayFail),
    /** Whether `if` takes the value as true. */
    "to_bool toBool": define(opTruthy, "(value: T) -> bool", Effect.None),
    /** Whether it is an int, a number or a decimal. */
    "is_number isNumber": define(freeIsNumber, "(value: T) -> bool", Effect.None),
    /** Whether it is a string. */
    "is_string isString": define(freeIsString, "(value: T) -> bool", Effect.None),
    /** Whether it is a bool. */
    "is_bool isBool": define(freeIsBool, "(value: T) -> bool", Effect.None),
    /** Whether it is an array or a series. */
    "is_array isArray": define(freeIsArray, "(value: T) -> bool", Effect.None),
    /** Whether it is an object, a struct or a variant other than `Ok` and `Err`. */
    "is_object isObject": define(freeIsObject, "(value: T) -> bool", Effect.None),
    /** An empty map. It keeps its keys in the order of insertion. */
    HashMap: define(newHashMap, "() -> HashMap<K, V>", Effect.None),
    /** An empty set. */
    Set: define(newSet, "() -> Set<T>", Effect.None),
    /** An empty queue with two ends. */
    Deque: define(newDeque, "() -> Deque<T>", Effect.None),
    /** An empty queue that gives its least element first. */
    PriorityQueue: define(newPriorityQueue, "() -> PriorityQueue<T>", Effect.None),
  }),
};

export function freePrint(host: Host, values: Value[]): null {
  let line = "";
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const text = isPrintable(value) ? value.printed(host) : show(host, value);
    line = concatenate(host, i === 0 ? "" : `${line} `, text);
  }
  host.print(line);
  return null;
}

export function freeFormat(host: Host, values: Value[]): string {
  return values.reduce<string>((text, value) => concatenate(host, text, showPlainly(host, value)), "");
}

export function freeLen(host: Host, value: Value): number {
  if (isList(value)) return lengthOf(value);
  if (typeof value === "string") return byteLength(host, value);
  if (value instanceof Collection) return value.size;
  if (value instanceof Native && value.elements) return value.elements(host).length;
  return isRecord(value) ? value.layout.keys.length : mismatch("a collection, a string or an object", value);
}

/** `range(end)`, `range(start, end)` or `range(start, end, step)`, of ints if all three are. */
export function freeRange(host: Host, first: Value, second?: Value, by?: Value): List {
  const elements = new Progression(first, second, by);
  reserveItems(host, elements.length);
  const result: Value[] = [];
  for (let i = 0; i < elements.length; i++) result.push(elements.at(i));
  return result;
}

/** The same elements, for generated code that only goes through them. */
export function progressionOf(first: Value, second?: Value, by?: Value): Progression {
  const elements = new Progression(first, second, by);
  return elements.length > MAX_ITEMS ? tooLarge("an array", MAX_ITEMS, "elements") : elements;
}

export function freeFold(host: Host, array: Value, initial: Value, fn: Value): Value {
  return arrayReduce(host, expectArray(array), fn, initial);
}

export function freeKeys(host: Host, value: Value): List {
  if (value instanceof HashMap) return mapKeys(host, value);
  const { keys } = expectObject(value).layout;
  host.allocate(keys.length);
  return [...keys];
}

/** `Array.filled(size, value)`. */
export function freeFilled(host: Host, size: Value, value: Value): List {
  const count = toCount(size);
  reserveItems(host, count);
  share(value);
  const result: Value[] = [];
  for (let i = 0; i < count; i++) result.push(value);
  return result;
}

export function freeToString(host: Host, value: Value): string {
  return value === null ? "none" : showBriefly(host, value);
}

export function freeIsNumber(_: Host, value: Value): boolean {
  return isNumeric(value);
}

export function freeIsString(_: Host, value: Value): boolean {
  return typeof value === "string";
}

export function freeIsBool(_: Host, value: Value): boolean {
  return typeof value === "boolean";
}

export function freeIsArray(_: Host, value: Value): boolean {
  return isList(value);
}

export function freeIsObject(_: Host, value: Value): boolean {
  return isRecord(value) && !isOk(value) && !isErr(value);
}
