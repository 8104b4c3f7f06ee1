import type { List, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { copyOf, share } from "../core/sharing.ts";
import { compareForSorting } from "../values/order.ts";
import { PriorityQueue } from "../values/queues.ts";

/** Arrays are ordered by their elements, so `[cost, item]` works. */
export const priorityQueueMethods: Group = {
  receiver: "PriorityQueue",
  table: () => ({
    /** A queue with the value. */
    push: define(queuePush, "(update self: PriorityQueue<T>, keep value: T) -> PriorityQueue<T>", Effect.MayFail),
    /** The least element, or None. The queue stays as it was. */
    "peek pop": define(queuePeek, "(self: PriorityQueue<T>) -> T?", Effect.None),
    /** The elements, least first. */
    toSortedArray: define(queueToSortedArray, "(self: PriorityQueue<T>) -> Array<T>", Effect.None),
  }),
};

export function newPriorityQueue(): PriorityQueue {
  return new PriorityQueue();
}

export function queuePush(host: Host, queue: PriorityQueue, value: Value): PriorityQueue {
  return queue.with(host, value);
}

export function queuePeek(_: Host, queue: PriorityQueue): Value {
  return share(queue.heap[0] ?? null);
}

export function queueToSortedArray(host: Host, queue: PriorityQueue): List {
  return copyOf(host, queue.heap).sort((a, b) => compareForSorting(host, a, b));
}
