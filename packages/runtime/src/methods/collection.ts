/** The methods that maps, sets and queues have in common. */
import type { Host } from "../core/host.ts";
import type { Collection } from "../core/sharing.ts";
import { type Table, total } from "../tables/definition.ts";
import { elementsOf } from "../values/sequence.ts";

export function collectionMethods(): Table {
  return {
    "len length size": total(collectionLen, 1, "int"),
    isEmpty: total(collectionIsEmpty, 1, "bool"),
    toArray: total(elementsOf, 1, "array"),
  };
}

export function collectionLen(_: Host, collection: Collection): number {
  return collection.size;
}

export function collectionIsEmpty(_: Host, collection: Collection): boolean {
  return collection.size === 0;
}
