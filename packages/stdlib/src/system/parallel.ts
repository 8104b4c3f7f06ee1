import type { Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import {
  arrayForEach,
  arrayReduce,
  arraySort,
  copyOf,
  describe,
  expectArray,
  fail,
  type Host,
  parallelFilter,
  parallelMap,
  toWhole,
} from "@shapec/runtime/code";

/** `map` and `filter` use [all cores](threads.md) if the callback has no effect. The others run in order. */
export const parallelModule: Group = {
  module: "std::core::parallel",
  table: () => ({
    /** The callback's result for each element. */
    map: define(parallelMap, "(array: Array<T>, call callback: (T, int) => U) -> Array<U>", Effect.MayFail),
    /** The elements for which the callback gives true. */
    filter: define(parallelFilter, "(array: Array<T>, call callback: (T, int) => any) -> Array<T>", Effect.MayFail),
    /** Calls the callback with each element. */
    for_each: define(parallelForEach, "(array: Array<T>, call callback: (T, int) => U) -> none", Effect.MayFail),
    /** Combines the elements from the left, starting with `initial`. */
    reduce: define(
      parallelReduce,
      "(array: Array<T>, call callback: (A, T) => A, keep initial: A) -> A",
      Effect.MayFail,
    ),
    /** A stable sort. A comparator gives a negative number to put its first argument first. */
    sort: define(
      parallelSort,
      "(array: Array<T>, call comparator: (T, T) => number) -> Array<T>; (array: Array<T>) -> Array<T> where T: Ord",
      Effect.MayFail,
    ),
    /** Arrays of `size` elements each. The last may be shorter. */
    chunks: define(parallelChunks, "(array: Array<T>, size: whole) -> Array<Array<T>>", Effect.MayFail),
    /** Always 1, whatever the machine, since it is pure. */
    num_threads: define(parallelThreads, "() -> int", Effect.None),
  }),
};

export function parallelForEach(host: Host, array: Value, callback: Value): Value {
  return arrayForEach(host, expectArray(array), callback);
}

export function parallelReduce(host: Host, array: Value, callback: Value, initial: Value): Value {
  return arrayReduce(host, expectArray(array), callback, initial);
}

export function parallelSort(host: Host, array: Value, comparator?: Value): Value {
  return arraySort(host, expectArray(array), comparator);
}

export function parallelChunks(host: Host, array: Value, size: Value): Value {
  const [items, step] = [expectArray(array), toWhole(size)];
  if (step < 1) fail(`a chunk's size must be 1 or more, but is ${describe(size)}`);
  const chunks: Value[] = [];
  for (let at = 0; at < items.length; at += step)
    chunks.push(copyOf(host, items, at, Math.min(at + step, items.length)));
  return chunks;
}

export function parallelThreads(): number {
  return 1;
}
