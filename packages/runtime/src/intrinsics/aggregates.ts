/** Ranges, slices, spread and rest. */

import type { List, Rec, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, expectObject, expectText, mismatch } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { isList, lengthOf, Series } from "../core/series.ts";
import { appendAll, copyOf, ownArray } from "../core/sharing.ts";
import { isNumeric, type Numeric, toCount, toWhole } from "../values/numbers.ts";
import { Range } from "../values/range.ts";
import { fieldMapOf, mergeRecords, objectOf } from "../values/records.ts";
import { elementsOf } from "../values/sequence.ts";
import { byteLength, unitAtByte, withByteLength } from "../values/text.ts";

export const aggregateIntrinsics: Group = {
  title: "Aggregates",
  table: () => ({
    ".range": define(
      makeRange,
      "(start: Option<number>, end: Option<number>, inclusive: any) -> range",
      Effect.MayFail,
    ),
    ".slice": define(
      sliceOf,
      "(value: string, start: Option<number>, end: Option<number>, inclusive: any) -> string; (value: Series<T>, start: Option<number>, end: Option<number>, inclusive: any) -> Series<T>; (value: Array<T>, start: Option<number>, end: Option<number>, inclusive: any) -> Array<T>",
      Effect.MayFail,
    ),
    ".spread": define(
      spreadInto,
      "(update array: Array<T>, source: Iterable<T>) -> Array<T>",
      Effect.MayFail | Effect.Iterates,
    ),
    ".spread_first": define(
      spreadFirst,
      "(update source: Array<T>) -> Array<T>; (update source: Iterable<T>) -> Array<T>",
      Effect.MayFail | Effect.Iterates,
    ),
    ".merge": define(mergeObjects, "(first: object, second: object) -> object", Effect.MayFail),
    ".plain": define(plainObject, "(update object: object) -> object", Effect.MayFail),
    ".rest": define(restOfArray, "(array: Array<T>, from: whole, left_at_end: whole) -> Array<T>", Effect.MayFail),
    ".drop_first": define(dropFirst, "(update array: Array<T>, one: int) -> Array<T>", Effect.MayFail),
    ".without": define(restOfObject, "(object: object, ...keys: string) -> object", Effect.MayFail),
  }),
};

function expectBound(value: Value): Numeric | null {
  return value === null || isNumeric(value) ? value : mismatch("a number as the bound of a range", value);
}

export function makeRange(_: Host, start: Value, end: Value, inclusive: Value): Range {
  return new Range(expectBound(start), expectBound(end), inclusive === true);
}

/** A negative bound counts from the end. */
function boundWithin(bound: number, length: number): number {
  return bound < 0 ? Math.max(0, bound + length) : Math.min(bound, length);
}

/** A string is cut by UTF-8 bytes. */
export function sliceOf(host: Host, value: Value, start: Value, end: Value, inclusive: Value): Value {
  if (typeof value !== "string" && !isList(value)) return mismatch("an array or a string to slice", value);
  const length = typeof value === "string" ? byteLength(host, value) : lengthOf(value);
  const from = start === null ? 0 : boundWithin(toWhole(start), length);
  const last = end === null ? length : toWhole(end);
  const to = inclusive === true ? boundWithin(last === -1 ? length : last + 1, length) : boundWithin(last, length);
  if (value instanceof Series) return value.slice(from, to);
  if (typeof value !== "string") return copyOf(host, value, from, to);
  if (to <= from) return "";
  host.allocate(to - from);
  if (length === value.length) return withByteLength(value.slice(from, to), to - from, value);
  const first = expectUnit(value, from);
  return withByteLength(value.slice(first, to === length ? value.length : expectUnit(value, to)), to - from, value);
}

function expectUnit(text: string, byte: number): number {
  const at = unitAtByte(text, byte);
  return at < 0 ? fail(`byte ${byte} of the string is inside a character`) : at;
}

export function spreadInto(host: Host, array: Value, source: Value): List {
  const elements = elementsOf(host, source);
  return appendAll(host, ownArray(host, expectArray(array)), elements);
}

/** `[...xs` starts from `xs` itself, so that `xs = [...xs, x]` copies nothing. */
export function spreadFirst(host: Host, source: Value): List {
  return Array.isArray(source) ? ownArray(host, source) : spreadInto(host, [], source);
}

export function mergeObjects(host: Host, first: Value, second: Value): Rec {
  return mergeRecords(host, expectObject(first), expectObject(second));
}

/** `{ ...s }`. A plain object is its own copy, so that updating it after the spread copies nothing. */
export function plainObject(host: Host, value: Value): Rec {
  const record = expectObject(value);
  return record.layout.type === "" ? record : objectOf(host, fieldMapOf(record));
}

/**
 * What the back end calls for `drop(1)`. `drop` itself does not update in place: after a short tail is taken from a long
 * array, the mark would cost a copy of all of it.
 */
export function dropFirst(host: Host, value: Value, _one: Value): List {
  const array = expectArray(value);
  if (array !== value || array.shared) return copyOf(host, array, 1);
  array.shift();
  return array;
}

export function restOfArray(host: Host, value: Value, from: Value, leftAtEnd: Value): List {
  const array = expectArray(value);
  return copyOf(host, array, toCount(from), Math.max(0, array.length - toCount(leftAtEnd)));
}

export function restOfObject(host: Host, [object, ...keys]: Value[]): Rec {
  const fields = fieldMapOf(expectObject(object));
  for (const key of keys) fields.delete(expectText(key));
  return objectOf(host, fields);
}
