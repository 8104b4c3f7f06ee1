/** The methods of arrays that take no function. */

import { Float, type List, layoutOf, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, expectText } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { reserveText } from "../core/limits.ts";
import { listOf } from "../core/series.ts";
import { appendAll, copyOf, ownArray, share } from "../core/sharing.ts";
import { arrayPush } from "../operators/access.ts";
import { showBriefly } from "../values/display.ts";
import { equals } from "../values/equality.ts";
import { HashSet, setOf } from "../values/hashed.ts";
import { toCount } from "../values/numbers.ts";

/** Each gives a new array and leaves its receiver as it was. Only `push` on a variable changes the variable. */
export const arrayMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The number of elements. */
    "len length": define(arrayLen, "(self: Array<T>) -> int", Effect.None),
    /** Whether it has no elements. */
    isEmpty: define(arrayIsEmpty, "(self: Array<T>) -> bool", Effect.None),
    /** The first element, or None. */
    first: define(arrayFirst, "(lend self: Array<T>) -> T?", Effect.None),
    /** The last element, or None. */
    last: define(arrayLast, "(lend self: Array<T>) -> T?", Effect.None),
    /** With the value at the end. */
    push: define(arrayPush, "(update self: Array<T>, keep value: T) -> Array<T>", Effect.MayFail),
    /** Without its last element. It gives the array, not the element. */
    pop: define(arrayPop, "(update self: Array<T>) -> Array<T>", Effect.MayFail),
    /** In the opposite order. */
    reverse: define(arrayReverse, "(update self: Array<T>) -> Array<T>", Effect.MayFail),
    /** A copy. That of a series is a plain array. */
    "clone toArray": define(arrayClone, "(self: Array<T>) -> Array<T>", Effect.None),
    /** With the elements of other arrays, or other values, at the end. */
    concat: define(arrayConcat, "(update self: Array<T>, ...others: Array<T> | T) -> Array<T>", Effect.MayFail),
    /** The elements from `start` up to but not including `end`. */
    slice: define(arraySlice, "(self: Array<T>, start: whole, end?: whole) -> Array<T>", Effect.MayFail),
    /** The first `count` elements. */
    take: define(arrayTake, "(self: Array<T>, count: whole) -> Array<T>", Effect.MayFail),
    /** All but the first `count` elements. */
    "drop skip": define(arraySkip, "(self: Array<T>, count: whole) -> Array<T>", Effect.MayFail),
    /** Cut into arrays of `size` elements. The last may be shorter. */
    chunk: define(arrayChunk, "(self: Array<T>, size: whole) -> Array<Array<T>>", Effect.MayFail),
    /** Pairs of elements at the same index, as many as the shorter array has. */
    zip: define(arrayZip, "(self: Array<T>, other: Array<U>) -> Array<[T, U]>", Effect.MayFail),
    /** `{ index, value }` for each element. */
    enumerate: define(arrayEnumerate, "(self: Array<T>) -> Array<{ index: int, value: T }>", Effect.None),
    /** With the arrays in it joined, one level deep. */
    flatten: define(arrayFlatten, "(self: Array<Array<T> | T>) -> Array<T>", Effect.None),
    /** The first index of the value, or -1. */
    indexOf: define(arrayIndexOf, "(self: Array<T>, value: T) -> number where T: Eq", Effect.None),
    /** Whether an element equals the value. */
    includes: define(arrayIncludes, "(self: Array<T>, value: T) -> bool where T: Eq", Effect.None),
    /** The elements' texts with a separator between them, by default a comma. */
    join: define(arrayJoin, "(scan self: Array, separator?: string) -> string", Effect.MayFail),
    /** Without repeated elements. */
    "unique distinct": define(arrayUnique, "(scan self: Array<T>) -> Array<T> where T: Eq", Effect.MayFail),
    /** The elements of either, without repeats. */
    union: define(arrayUnion, "(scan self: Array<T>, scan other: Array<T>) -> Array<T> where T: Eq", Effect.MayFail),
    /** The elements of both, without repeats. */
    intersect: define(
      arrayIntersect,
      "(scan self: Array<T>, scan other: Array<T>) -> Array<T> where T: Eq",
      Effect.MayFail,
    ),
    /** The elements that `other` lacks, without repeats. */
    except: define(arrayExcept, "(scan self: Array<T>, scan other: Array<T>) -> Array<T> where T: Eq", Effect.MayFail),
  }),
};

export function arrayLen(_: Host, array: List): number {
  return array.length;
}

export function arrayIsEmpty(_: Host, array: List): boolean {
  return array.length === 0;
}

export function arrayFirst(_: Host, array: List): Value {
  return array.length > 0 ? array[0] : null;
}

export function arrayLast(_: Host, array: List): Value {
  return array.length > 0 ? array[array.length - 1] : null;
}

/** Gives the shorter array, not the element. */
export function arrayPop(host: Host, array: List): List {
  const result = ownArray(host, array);
  result.pop();
  return result;
}

export function arrayReverse(host: Host, array: List): List {
  host.work(array.length);
  return ownArray(host, array).reverse();
}

export function arrayClone(host: Host, array: List): List {
  return copyOf(host, array);
}

/** Appends an array's elements, or any other value itself. */
export function appendFlat(host: Host, target: Value[], value: Value): void {
  appendAll(host, target, listOf(value) ?? [value]);
}

export function arrayConcat(host: Host, operands: Value[]): List {
  const first = operands[0] as List;
  const result = operands.includes(first, 1) ? copyOf(host, first) : ownArray(host, first);
  for (let i = 1; i < operands.length; i++) appendFlat(host, result, operands[i]);
  return result;
}

/** A negative bound is 0 here, whereas in `xs[a..b]` it counts from the end. */
export function arraySlice(host: Host, array: List, start: Value, end?: Value): List {
  const past = end === undefined ? array.length : Math.min(toCount(end), array.length);
  return copyOf(host, array, toCount(start), past);
}

export function arrayTake(host: Host, array: List, count: Value): List {
  return copyOf(host, array, 0, Math.min(toCount(count), array.length));
}

export function arraySkip(host: Host, array: List, count: Value): List {
  return copyOf(host, array, toCount(count));
}

export function arrayChunk(host: Host, array: List, size: Value): List {
  const step = toCount(size) || fail("the size of a chunk must be positive");
  const chunks: Value[] = [];
  for (let at = 0; at < array.length; at += step)
    chunks.push(copyOf(host, array, at, Math.min(at + step, array.length)));
  return chunks;
}

export function arrayZip(host: Host, array: List, other: Value): List {
  const second = expectArray(other);
  const length = Math.min(array.length, second.length);
  host.allocate(3 * length);
  const pairs: Value[] = [];
  for (let i = 0; i < length; i++) pairs.push([share(array[i]), share(second[i])]);
  return pairs;
}

export function arrayEnumerate(host: Host, array: List): List {
  host.allocate(3 * array.length);
  const layout = layoutOf("", "", ["index", "value"]);
  const entries: Value[] = [];
  for (let i = 0; i < array.length; i++) entries.push({ layout, shared: false, $index: i, $value: share(array[i]) });
  return entries;
}

export function arrayFlatten(host: Host, array: List): List {
  host.work(array.length);
  const result: Value[] = [];
  for (const element of array) appendFlat(host, result, element);
  return result;
}

/** A `number`, as in upstream. */
export function arrayIndexOf(host: Host, array: List, wanted: Value): Float {
  return new Float(positionOf(host, array, wanted));
}

function positionOf(host: Host, array: List, wanted: Value): number {
  host.work(array.length);
  for (let i = 0; i < array.length; i++) if (equals(host, array[i], wanted)) return i;
  return -1;
}

export function arrayIncludes(host: Host, array: List, wanted: Value): boolean {
  return positionOf(host, array, wanted) >= 0;
}

export function arrayJoin(host: Host, array: List, separator: Value = ","): string {
  const between = expectText(separator);
  host.work(array.length);
  let length = between.length * array.length;
  const texts = array.map((element) => {
    const text = typeof element === "string" ? element : showBriefly(host, element);
    length += text.length;
    return text;
  });
  reserveText(host, length);
  return texts.join(between);
}

export function arrayUnique(host: Host, array: List): List {
  return setOf(host, array).parts();
}

export function arrayUnion(host: Host, array: List, other: Value): List {
  return arrayUnique(host, appendAll(host, array.slice(), expectArray(other)));
}

export function arrayIntersect(host: Host, array: List, other: Value): List {
  return distinctByMembership(host, array, other, true);
}

export function arrayExcept(host: Host, array: List, other: Value): List {
  return distinctByMembership(host, array, other, false);
}

function distinctByMembership(host: Host, array: List, other: Value, wanted: boolean): List {
  const members = setOf(host, expectArray(other));
  host.allocate(array.length);
  const result = new HashSet();
  for (const element of array) if (members.has(host, element) === wanted) result.insert(host, element);
  return result.parts();
}
