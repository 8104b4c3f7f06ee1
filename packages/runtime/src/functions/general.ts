/** The free functions that are not about numbers. */
import { Float, isRecord, type List, type Value } from "@shapec/ir";
import { expectArray, mismatch } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { concatenate, reserveItems } from "../core/limits.ts";
import { Collection, share } from "../core/sharing.ts";
import { asNumber } from "../intrinsics/casts.ts";
import { arrayReduce } from "../methods/array-callbacks.ts";
import { newDeque } from "../methods/deque.ts";
import { newHashMap } from "../methods/hash-map.ts";
import { newPriorityQueue } from "../methods/priority-queue.ts";
import { newSet } from "../methods/set.ts";
import { opTruthy } from "../operators/comparison.ts";
import { caller, define, Effect, reader, type Table, total } from "../tables/definition.ts";
import { show, showBriefly, showPlainly } from "../values/display.ts";
import { isNumeric, toCount, toFloat } from "../values/numbers.ts";
import { isErr, isOk } from "../values/records.ts";
import { byteLength } from "../values/text.ts";

export function generalFunctions(): Table {
  return {
    print: define(freePrint, [0, Infinity], {
      effects: Effect.Output,
      dispatches: ["display"],
      uses: ["reads"],
      returns: "none",
    }),
    format: total(freeFormat, [0, Infinity], "string"),
    "len count": reader(freeLen, 1, "int"),
    range: reader(freeRange, [1, 3], "array"),
    fold: caller(freeFold, 3, undefined, [2]),
    ".filled": reader(freeFilled, 2, "array"),
    "to_string toString": total(freeToString, 1, "string"),
    "to_number toNumber": reader(asNumber, 1, "number"),
    "to_bool toBool": total(opTruthy, 1, "bool"),
    "is_number isNumber": total(freeIsNumber, 1, "bool"),
    "is_string isString": total(freeIsString, 1, "bool"),
    "is_bool isBool": total(freeIsBool, 1, "bool"),
    "is_array isArray": total(freeIsArray, 1, "bool"),
    "is_object isObject": total(freeIsObject, 1, "bool"),
    HashMap: total(newHashMap, 0, "HashMap"),
    Set: total(newSet, 0, "Set"),
    Deque: total(newDeque, 0, "Deque"),
    PriorityQueue: total(newPriorityQueue, 0, "PriorityQueue"),
  };
}

export function freePrint(host: Host, values: Value[]): null {
  let line = "";
  for (let i = 0; i < values.length; i++) line = concatenate(host, i === 0 ? "" : `${line} `, show(host, values[i]));
  host.print(line);
  return null;
}

export function freeFormat(host: Host, values: Value[]): string {
  return values.reduce<string>((text, value) => concatenate(host, text, showPlainly(host, value)), "");
}

export function freeLen(host: Host, value: Value): number {
  if (Array.isArray(value)) return value.length;
  if (typeof value === "string") return byteLength(host, value);
  if (value instanceof Collection) return value.size;
  return isRecord(value) ? value.layout.keys.length : mismatch("a collection, a string or an object", value);
}

/** `range(end)`, `range(start, end)` or `range(start, end, step)`, of ints if all three are. */
export function freeRange(host: Host, first: Value, second?: Value, by: Value = 1): List {
  const [from, to] = second === undefined ? [0, first] : [first, second];
  const [start, end, step] = [toFloat(from), toFloat(to), toFloat(by)];
  if (step === 0) fail("the step of a range cannot be zero");
  const count = Math.max(0, Math.ceil((end - start) / step) || 0);
  reserveItems(host, count);
  const ints = typeof from === "number" && typeof to === "number" && typeof by === "number";
  const result: Value[] = [];
  for (let i = 0; i < count; i++) result.push(ints ? start + i * step : new Float(start + i * step));
  return result;
}

export function freeFold(host: Host, array: Value, initial: Value, fn: Value): Value {
  return arrayReduce(host, expectArray(array), fn, initial);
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
  return Array.isArray(value);
}

export function freeIsObject(_: Host, value: Value): boolean {
  return isRecord(value) && !isOk(value) && !isErr(value);
}
