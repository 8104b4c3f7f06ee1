import type { Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { toWhole } from "../values/numbers.ts";
import { Deque } from "../values/queues.ts";

export const dequeMethods: Group = {
  receiver: "Deque",
  table: () => ({
    /** A queue with the value at the back. */
    pushBack: define(dequePushBack, "(update self: Deque<T>, keep value: T) -> Deque<T>", Effect.MayFail),
    /** A queue with the value at the front. */
    pushFront: define(dequePushFront, "(update self: Deque<T>, keep value: T) -> Deque<T>", Effect.MayFail),
    /** The last element, or None. The queue stays as it was. */
    "peekBack popBack": define(dequePeekBack, "(lend self: Deque<T>) -> T?", Effect.None),
    /** The first element, or None. The queue stays as it was. */
    "peekFront popFront": define(dequePeekFront, "(lend self: Deque<T>) -> T?", Effect.None),
    /** The element at the index, or None. */
    get: define(dequeGet, "(lend self: Deque<T>, index: whole) -> T?", Effect.MayFail),
  }),
};

export function newDeque(): Deque {
  return new Deque();
}

export function dequePushBack(host: Host, deque: Deque, value: Value): Deque {
  const result = deque.own(host);
  result.back.push(value);
  return result;
}

export function dequePushFront(host: Host, deque: Deque, value: Value): Deque {
  const result = deque.own(host);
  result.front.push(value);
  return result;
}

export function dequePeekBack(_: Host, deque: Deque): Value {
  return deque.at(-1);
}

export function dequePeekFront(_: Host, deque: Deque): Value {
  return deque.at(0);
}

export function dequeGet(_: Host, deque: Deque, index: Value): Value {
  return deque.at(toWhole(index));
}
