/** The methods of arrays that call a function. Most pass it the element and its index. */

import { Float, type List, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, expectCallback, expectVerdict } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { reserveItems } from "../core/limits.ts";
import { copyOf, share } from "../core/sharing.ts";
import { isTruthy } from "../values/equality.ts";
import { HashSet } from "../values/hashed.ts";
import { type Key, keyOf } from "../values/keys.ts";
import { isNumeric, toFloat } from "../values/numbers.ts";
import { sortedByKeys } from "../values/sorting.ts";
import { appendFlat } from "./array.ts";

/** A function gets the element and its index, unless the entry says otherwise. */
export const arrayCallbackMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The function's result for each element. */
    "map select": define(arrayMap, "(self: Array<T>, call f: (T, int) => U) -> Array<U>", Effect.MayFail),
    /** The elements that pass the test. */
    "filter where": define(arrayFilter, "(self: Array<T>, call test: (T, int) => any) -> Array<T>", Effect.MayFail),
    /** Combines the elements from the left. The function gets the result so far and the element. */
    "reduce fold": define(
      arrayReduce,
      "(self: Array<T>, call combine: (A, T) => A, keep initial: A) -> A",
      Effect.MayFail,
    ),
    /** Calls the function on each element. */
    forEach: define(arrayForEach, "(self: Array<T>, call f: (T, int) => U) -> none", Effect.MayFail),
    /** The function's results, with arrays among them joined. */
    flatMap: define(arrayFlatMap, "(self: Array<T>, call f: (T, int) => Array<U> | U) -> Array<U>", Effect.MayFail),
    /** The first element that passes, or None. */
    find: define(arrayFind, "(self: Array<T>, call test: (T, int) => bool) -> Option<T>", Effect.MayFail),
    /** The index of the first element that passes, or -1. */
    findIndex: define(arrayFindIndex, "(self: Array<T>, call test: (T, int) => bool) -> number", Effect.MayFail),
    /** Whether any element passes. Without a test, whether any is `true`. */
    "some any": define(
      arraySome,
      "(self: Array<T>, call test: (T, int) => bool) -> bool; (self: Array<bool>) -> bool",
      Effect.MayFail,
    ),
    /** Whether all elements pass. Without a test, whether all are `true`. */
    "every all": define(
      arrayEvery,
      "(self: Array<T>, call test: (T, int) => bool) -> bool; (self: Array<bool>) -> bool",
      Effect.MayFail,
    ),
    /** The number of elements, or of those that pass. */
    count: define(arrayCount, "(self: Array<T>, call test?: (T, int) => any) -> int", Effect.MayFail),
    /** The one element that passes. It fails unless there is exactly one. */
    single: define(arraySingle, "(self: Array<T>, call test: (T, int) => any) -> T", Effect.MayFail),
    /** The elements before the first that does not pass. */
    takeWhile: define(arrayTakeWhile, "(self: Array<T>, call test: (T, int) => bool) -> Array<T>", Effect.MayFail),
    /** The elements from the first that does not pass. */
    skipWhile: define(arraySkipWhile, "(self: Array<T>, call test: (T, int) => bool) -> Array<T>", Effect.MayFail),
    /** A stable sort. `compare(a, b)` gives a positive number when `a` belongs later. */
    sort: define(
      arraySort,
      "(self: Array<T>, call compare: (T, T) => number) -> Array<T>; (self: Array<T>) -> Array<T> where T: Ord",
      Effect.MayFail,
    ),
    /** A stable sort by each element's key, descending if `direction` is `"desc"` or `true`. */
    "orderBy thenBy sortBy": define(
      arrayOrderBy,
      "(self: Array<T>, call key: (T, int) => any, direction?: string | bool) -> Array<T>",
      Effect.MayFail,
    ),
    /** `[key, elements]` pairs, in the order in which the keys first appear. */
    groupBy: define(
      arrayGroupBy,
      "(self: Array<T>, call key: (T, int) => K) -> Array<[K, Array<T>]> where K: Eq",
      Effect.MayFail,
    ),
    /** The first element with each key. */
    distinctBy: define(arrayDistinctBy, "(self: Array<T>, call key: (T, int) => any) -> Array<T>", Effect.MayFail),
    /** `combine(a, b)` for each pair with equal keys. */
    innerJoin: define(
      arrayInnerJoin,
      "(self: Array<T>, other: Array<U>, call key: (T, int) => any, call other_key: (U, int) => any, call combine: (T, U) => R) -> Array<R>",
      Effect.MayFail,
    ),
    /** The same as `innerJoin`, and `combine(a, None)` for an element with no partner. */
    leftJoin: define(
      arrayLeftJoin,
      "(self: Array<T>, other: Array<U>, call key: (T, int) => any, call other_key: (U, int) => any, call combine: (T, U?) => R) -> Array<R>",
      Effect.MayFail,
    ),
    /** `combine(a, b)` for every pair. */
    crossJoin: define(
      arrayCrossJoin,
      "(self: Array<T>, other: Array<U>, call combine: (T, U) => R) -> Array<R>",
      Effect.MayFail,
    ),
  }),
};

export function arrayMap(host: Host, array: List, fn: Value): List {
  const call = expectCallback(host, fn);
  host.allocate(array.length);
  const result: Value[] = [];
  for (let i = 0; i < array.length; i++) result.push(call(share(array[i]), i));
  return result;
}

export function arrayFilter(host: Host, array: List, fn: Value): List {
  const call = expectCallback(host, fn);
  host.allocate(array.length);
  const result: Value[] = [];
  for (let i = 0; i < array.length; i++) {
    const element = share(array[i]);
    if (isTruthy(call(element, i))) result.push(element);
  }
  return result;
}

export function arrayReduce(host: Host, array: List, fn: Value, initial: Value): Value {
  const call = expectCallback(host, fn);
  let result = initial;
  for (let i = 0; i < array.length; i++) result = call(result, share(array[i]));
  return result;
}

export function arrayForEach(host: Host, array: List, fn: Value): null {
  const call = expectCallback(host, fn, true);
  for (let i = 0; i < array.length; i++) call(share(array[i]), i);
  return null;
}

export function arrayFlatMap(host: Host, array: List, fn: Value): List {
  const call = expectCallback(host, fn);
  const result: Value[] = [];
  for (let i = 0; i < array.length; i++) appendFlat(host, result, call(share(array[i]), i));
  return result;
}

/** The first index at which the predicate gives `verdict`, or the length. Without one the elements are the verdicts. */
function indexWhere(host: Host, array: List, fn: Value | undefined, verdict: boolean): number {
  const call = fn === undefined ? undefined : expectCallback(host, fn);
  if (call === undefined) host.work(array.length);
  let at = 0;
  while (at < array.length && expectVerdict(call ? call(share(array[at]), at) : array[at]) !== verdict) at++;
  return at;
}

export function arrayFind(host: Host, array: List, fn: Value): Value {
  return array[indexWhere(host, array, fn, true)] ?? null;
}

export function arrayFindIndex(host: Host, array: List, fn: Value): Float {
  const at = indexWhere(host, array, fn, true);
  return new Float(at < array.length ? at : -1);
}

export function arraySome(host: Host, array: List, fn?: Value): boolean {
  return indexWhere(host, array, fn, true) < array.length;
}

export function arrayEvery(host: Host, array: List, fn?: Value): boolean {
  return indexWhere(host, array, fn, false) === array.length;
}

export function arrayCount(host: Host, array: List, fn?: Value): number {
  return fn === undefined ? array.length : arrayFilter(host, array, fn).length;
}

export function arraySingle(host: Host, array: List, fn: Value): Value {
  const found = arrayFilter(host, array, fn);
  return found.length === 1 ? found[0] : fail(`\`single\` needs exactly one match, but found ${found.length}`);
}

export function arrayTakeWhile(host: Host, array: List, fn: Value): List {
  return copyOf(host, array, 0, indexWhere(host, array, fn, false));
}

export function arraySkipWhile(host: Host, array: List, fn: Value): List {
  return copyOf(host, array, indexWhere(host, array, fn, false));
}

/** Stable. The comparator gives a positive number when its first argument belongs later. */
export function arraySort(host: Host, array: List, fn?: Value): List {
  const copy = copyOf(host, array);
  if (fn === undefined) return sortedByKeys(host, copy, copy);
  const call = expectCallback(host, fn);
  return copy.sort((a, b) => {
    const order = call(a, b);
    return isNumeric(order) ? toFloat(order) : 0;
  });
}

export function isDescending(direction: Value | undefined): boolean {
  return direction === true || (typeof direction === "string" && /^desc$/i.test(direction));
}

export function arrayOrderBy(host: Host, array: List, fn: Value, direction?: Value): List {
  const sign = isDescending(direction) ? -1 : 1;
  return sortedByKeys(host, array, arrayMap(host, array, fn), sign);
}

function groupsOf(host: Host, array: List, fn: Value): Map<Key, [Value, Value[]]> {
  const groups = new Map<Key, [Value, Value[]]>();
  arrayMap(host, array, fn).forEach((label, i) => {
    const key = keyOf(host, label);
    const group = groups.get(key);
    if (group) group[1].push(array[i]);
    else groups.set(key, [label, [array[i]]]);
  });
  return groups;
}

/** `[key, elements]` pairs, in the order in which the keys first appear. */
export function arrayGroupBy(host: Host, array: List, fn: Value): List {
  return Array.from(groupsOf(host, array, fn).values());
}

export function arrayDistinctBy(host: Host, array: List, fn: Value): List {
  const keys = arrayMap(host, array, fn);
  const seen = new HashSet();
  return array.filter((_, i) => seen.insert(host, keys[i]));
}

/** Calls `combine` on each element with each of its partners. */
export function joinWith(
  host: Host,
  array: List,
  combine: Value,
  partnersAt: (index: number) => readonly Value[],
): List {
  const call = expectCallback(host, combine);
  host.work(array.length);
  const result: Value[] = [];
  for (let i = 0; i < array.length; i++) {
    const partners = partnersAt(i);
    reserveItems(host, partners.length, result.length);
    for (const partner of partners) result.push(call(share(array[i]), share(partner)));
  }
  return result;
}

export function matchesOf(
  host: Host,
  left: List,
  right: Value,
  leftKey: Value,
  rightKey: Value,
): (Value[] | undefined)[] {
  const keys = arrayMap(host, left, leftKey);
  const groups = groupsOf(host, expectArray(right), rightKey);
  return keys.map((key) => groups.get(keyOf(host, key))?.[1]);
}

export function arrayInnerJoin(host: Host, left: List, right: Value, leftKey: Value, rightKey: Value, fn: Value): List {
  const matches = matchesOf(host, left, right, leftKey, rightKey);
  return joinWith(host, left, fn, (i) => matches[i] ?? []);
}

export function arrayLeftJoin(host: Host, left: List, right: Value, leftKey: Value, rightKey: Value, fn: Value): List {
  const matches = matchesOf(host, left, right, leftKey, rightKey);
  return joinWith(host, left, fn, (i) => matches[i] ?? [null]);
}

export function arrayCrossJoin(host: Host, left: List, right: Value, fn: Value): List {
  const partners = expectArray(right);
  return joinWith(host, left, fn, () => partners);
}
