/** Queues only grow: in this version of Shape, popping gives the element and leaves the queue as it was. */
import type { Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { reserveItems } from "../core/limits.ts";
import { Collection, copyOf } from "../core/sharing.ts";
import { compareForSorting } from "./order.ts";

export class Deque extends Collection {
  /** The two halves lie back to back, so that each end grows as an array does. */
  constructor(
    readonly front: Value[] = [],
    readonly back: Value[] = [],
  ) {
    super();
  }

  get type(): string {
    return "Deque";
  }

  get size(): number {
    return this.front.length + this.back.length;
  }

  parts(): Value[] {
    return this.front.toReversed().concat(this.back);
  }

  at(index: number): Value {
    const inBack = (index < 0 ? index + this.size : index) - this.front.length;
    return (inBack < 0 ? this.front[-1 - inBack] : this.back[inBack]) ?? null;
  }

  /** Itself or a copy, with room for one more. */
  own(host: Host): Deque {
    reserveItems(host, 1, this.size);
    return this.shared ? new Deque(copyOf(host, this.front), copyOf(host, this.back)) : this;
  }
}

export class PriorityQueue extends Collection {
  /** A binary heap with the least first. */
  constructor(readonly heap: Value[] = []) {
    super();
  }

  get type(): string {
    return "PriorityQueue";
  }

  get size(): number {
    return this.heap.length;
  }

  parts(): Value[] {
    return this.heap.slice();
  }

  with(host: Host, value: Value): PriorityQueue {
    reserveItems(host, 1, this.size);
    const queue = this.shared ? new PriorityQueue(copyOf(host, this.heap)) : this;
    const heap = queue.heap;
    let at = heap.length;
    for (; at > 0 && compareForSorting(host, value, heap[(at - 1) >> 1]) < 0; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = value;
    return queue;
  }
}
