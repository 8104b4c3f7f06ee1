import type { List, Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { copyOf, share } from "../core/sharing.ts";
import { type Table, total, updater } from "../tables/definition.ts";
import { comparePriorities } from "../values/order.ts";
import { PriorityQueue } from "../values/queues.ts";

export function priorityQueueMethods(): Table {
  return {
    push: updater(queuePush, 2, "PriorityQueue"),
    "peek pop": total(queuePeek, 1),
    toSortedArray: total(queueToSortedArray, 1, "array"),
  };
}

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
  return copyOf(host, queue.heap).sort((a, b) => comparePriorities(host, a, b));
}
