/** Lazy iterators. A stage only records what to do; its function runs when a consumer asks for an element. */

import type { Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectCallback, expectFunction, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { reserveItems } from "../core/limits.ts";
import { isList } from "../core/series.ts";
import { share } from "../core/sharing.ts";
import { isTruthy } from "../values/equality.ts";
import { intResult, toCount } from "../values/numbers.ts";
import { Range } from "../values/range.ts";
import { type Cursor, elementsOf, LazyIterator } from "../values/sequence.ts";

export const iterableMethods: Group = {
  receiver: "array string HashMap Set Deque Iterator range",
  table: () => ({
    /** A lazy iterator over the elements. */
    iter: define(
      iteratorOver,
      "(self: string) -> Iterator<string>; (self: range) -> Iterator<int*>; (self: HashMap<K, V>) -> Iterator<[K, V]>; (self: Array<T> | Set<T> | Deque<T> | Iterator<T>) -> Iterator<T>",
      Effect.None,
      { makesIterator: true },
    ),
  }),
};

/** A stage only records what to do. Its function runs when an element is asked for, and each use starts from the beginning. */
export const iteratorMethods: Group = {
  receiver: "Iterator",
  table: () => ({
    /** The function's result for each element. */
    map: define(iteratorMap, "(self: Iterator<T>, f: (T) => U) -> Iterator<U>", Effect.MayFail),
    /** The elements that pass the test. */
    filter: define(iteratorFilter, "(self: Iterator<T>, test: (T) => any) -> Iterator<T>", Effect.MayFail),
    /** The function's results, with arrays among them joined. */
    flatMap: define(iteratorFlatMap, "(self: Iterator<T>, f: (T) => Array<U> | U) -> Iterator<U>", Effect.MayFail),
    /** The first `count` elements. */
    take: define(iteratorTake, "(self: Iterator<T>, count: whole) -> Iterator<T>", Effect.MayFail),
    /** All but the first `count` elements. */
    skip: define(iteratorSkip, "(self: Iterator<T>, count: whole) -> Iterator<T>", Effect.MayFail),
    /** `[index, element]` pairs. */
    enumerate: define(iteratorEnumerate, "(self: Iterator<T>) -> Iterator<[int, T]>", Effect.MayFail),
    /** Its elements, and then those of `other`. */
    chain: define(
      iteratorChain,
      "(self: Iterator<T>, other: Array<T> | Set<T> | Deque<T> | Iterator<T>) -> Iterator<T>; (self: Iterator<T>, other: any) -> Iterator",
      Effect.MayFail,
    ),
    /** All elements. */
    "collect toArray": define(elementsOf, "(self: Iterator<T>) -> Array<T>", Effect.MayFail | Effect.Iterates),
    /** The number of elements. */
    count: define(iteratorCount, "(self: Iterator<T>) -> int", Effect.MayFail | Effect.Iterates),
    /** Calls the function on each element. */
    forEach: define(iteratorForEach, "(self: Iterator<T>, call f: (T) => U) -> none", Effect.MayFail | Effect.Iterates),
    /** Combines the elements from the left. */
    reduce: define(
      iteratorReduce,
      "(self: Iterator<T>, call combine: (A, T) => A, keep initial: A) -> A",
      Effect.MayFail | Effect.Iterates,
    ),
    /** Whether any element passes. */
    any: define(iteratorAny, "(self: Iterator<T>, call test: (T) => any) -> bool", Effect.MayFail | Effect.Iterates),
    /** Whether all elements pass. */
    all: define(iteratorAll, "(self: Iterator<T>, call test: (T) => any) -> bool", Effect.MayFail | Effect.Iterates),
    /** The first element that passes, or None. */
    find: define(
      iteratorFind,
      "(self: Iterator<T>, call test: (T) => any) -> Option<T>",
      Effect.MayFail | Effect.Iterates,
    ),
  }),
};

/** How a loop that can leave early goes over an iterator. */
export const iteratorIntrinsics: Group = {
  title: "Iterators",
  table: () => ({
    ".walk": define(startWalk, "(source: Iterator<T>) -> Iterator<T>", Effect.MayFail | Effect.Iterates),
    ".reach": define(reachInWalk, "(walk: Iterator<T>, position: int) -> Array<T>", Effect.MayFail | Effect.Iterates),
  }),
};

/** It keeps the elements that it has given, so asking for one twice is the same as asking once. */
class StartedIterator extends LazyIterator {
  readonly elements: Value[] = [];

  constructor(
    source: LazyIterator,
    readonly next: Cursor,
  ) {
    super(source.open, source.stages);
  }
}

export function startWalk(host: Host, source: Value): LazyIterator {
  return source instanceof LazyIterator
    ? new StartedIterator(source, source.open(host))
    : mismatch("an iterator", source);
}

/** An array of the element at the position, which is empty past the end. */
export function reachInWalk(host: Host, walk: Value, position: Value): Value[] {
  const { elements, next } = walk instanceof StartedIterator ? walk : (startWalk(host, walk) as StartedIterator);
  const at = toCount(position);
  while (elements.length <= at) {
    const element = next();
    if (element === undefined) return [];
    reserveItems(host, 1, elements.length);
    elements.push(share(element));
  }
  return [elements[at]];
}

/** A string gives strings of one character. */
function cursorOver(host: Host, source: Value): Cursor {
  let at = 0;
  if (source instanceof Range) {
    return () => {
      host.work(1);
      return at < source.count ? intResult(source.first + at++) : undefined;
    };
  }
  if (typeof source === "string") reserveItems(host, source.length);
  const elements = typeof source === "string" ? Array.from(source) : elementsOf(host, source);
  return () => {
    host.work(1);
    return at < elements.length ? share(elements[at++]) : undefined;
  };
}

export function iteratorOver(_: Host, source: Value): LazyIterator {
  if (source instanceof LazyIterator) return source;
  share(source);
  return new LazyIterator((host) => cursorOver(host, source), 1);
}

function withStage(source: LazyIterator, stage: (next: Cursor, host: Host) => Cursor): LazyIterator {
  return new LazyIterator((host) => stage(source.open(host), host), source.stages + 1);
}

export function iteratorMap(_: Host, source: LazyIterator, fn: Value): LazyIterator {
  const closure = expectFunction(fn);
  return withStage(source, (next, host) => {
    const call = host.callback(closure);
    return () => {
      const element = next();
      return element === undefined ? undefined : call(element, null);
    };
  });
}

/** Gives the elements for which the function's truthiness is `wanted`. */
function cursorWhere(host: Host, next: Cursor, fn: Value, wanted: boolean): Cursor {
  const call = expectCallback(host, fn);
  return () => {
    let element = next();
    while (element !== undefined && isTruthy(call(share(element), null)) !== wanted) element = next();
    return element;
  };
}

export function iteratorFilter(_: Host, source: LazyIterator, fn: Value): LazyIterator {
  const closure = expectFunction(fn);
  return withStage(source, (next, host) => cursorWhere(host, next, closure, true));
}

export function iteratorFlatMap(caller: Host, source: LazyIterator, fn: Value): LazyIterator {
  return withStage(iteratorMap(caller, source, fn), (next, host) => {
    let inner = cursorOver(host, []);
    return () => {
      for (;;) {
        const element = inner();
        if (element !== undefined) return element;
        const group = next();
        if (group === undefined || !isList(group)) return group;
        inner = cursorOver(host, group);
      }
    };
  });
}

export function iteratorTake(_: Host, source: LazyIterator, count: Value): LazyIterator {
  const limit = toCount(count);
  return withStage(source, (next) => {
    let taken = 0;
    return () => (taken++ < limit ? next() : undefined);
  });
}

export function iteratorSkip(_: Host, source: LazyIterator, count: Value): LazyIterator {
  const limit = toCount(count);
  return withStage(source, (next) => {
    let skipped = 0;
    return () => {
      for (; skipped < limit; skipped++) if (next() === undefined) return undefined;
      return next();
    };
  });
}

export function iteratorEnumerate(_: Host, source: LazyIterator): LazyIterator {
  return withStage(source, (next) => {
    let index = 0;
    return () => {
      const element = next();
      return element === undefined ? undefined : [index++, element];
    };
  });
}

export function iteratorChain(caller: Host, source: LazyIterator, other: Value): LazyIterator {
  const second = iteratorOver(caller, other);
  const open = (host: Host): Cursor => {
    const first = source.open(host);
    let rest: Cursor | undefined;
    return () => {
      const element = rest === undefined ? first() : undefined;
      if (element !== undefined) return element;
      rest ??= second.open(host);
      return rest();
    };
  };
  return new LazyIterator(open, Math.max(source.stages, second.stages) + 1);
}

export function iteratorCount(host: Host, source: LazyIterator): number {
  const next = source.open(host);
  let count = 0;
  while (next() !== undefined) count++;
  return count;
}

export function iteratorForEach(host: Host, source: LazyIterator, fn: Value): null {
  const call = expectCallback(host, fn, true);
  const next = source.open(host);
  for (let element = next(); element !== undefined; element = next()) call(element, null);
  return null;
}

export function iteratorReduce(host: Host, source: LazyIterator, fn: Value, initial: Value): Value {
  const call = expectCallback(host, fn);
  const next = source.open(host);
  let result = initial;
  for (let element = next(); element !== undefined; element = next()) result = call(result, element);
  return result;
}

export function iteratorAny(host: Host, source: LazyIterator, fn: Value): boolean {
  return cursorWhere(host, source.open(host), fn, true)() !== undefined;
}

export function iteratorAll(host: Host, source: LazyIterator, fn: Value): boolean {
  return cursorWhere(host, source.open(host), fn, false)() === undefined;
}

export function iteratorFind(host: Host, source: LazyIterator, fn: Value): Value {
  return cursorWhere(host, source.open(host), fn, true)() ?? null;
}
