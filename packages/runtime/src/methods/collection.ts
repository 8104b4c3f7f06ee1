/** The methods that maps, sets and queues have in common. */

import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import type { Collection } from "../core/sharing.ts";
import { elementsOf } from "../values/sequence.ts";

export const collectionMethods: Group = {
  receiver: "HashMap Set Deque PriorityQueue",
  table: () => ({
    /** The number of elements. */
    "len length size": define(
      collectionLen,
      "(self: HashMap<K, V> | Set<T> | Deque<T> | PriorityQueue<T>) -> int",
      Effect.None,
    ),
    /** Whether it has no elements. */
    isEmpty: define(
      collectionIsEmpty,
      "(self: HashMap<K, V> | Set<T> | Deque<T> | PriorityQueue<T>) -> bool",
      Effect.None,
    ),
    /** The elements. Those of a map are `[key, value]` pairs. */
    toArray: define(
      elementsOf,
      "(self: HashMap<K, V>) -> Array<[K, V]>; (self: Set<T> | Deque<T> | PriorityQueue<T>) -> Array<T>",
      Effect.None,
    ),
  }),
};

export function collectionLen(_: Host, collection: Collection): number {
  return collection.size;
}

export function collectionIsEmpty(_: Host, collection: Collection): boolean {
  return collection.size === 0;
}
