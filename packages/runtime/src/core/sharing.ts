/** The `shared` mark, which keeps this true: a collection that is not marked has one holder. */
import { Boxed, type List, type Value } from "@shapec/ir";
import type { Host } from "./host.ts";
import { reserveItems } from "./limits.ts";

/** A boxed value that is updated in place until it is marked. */
export abstract class Collection extends Boxed {
  shared = false;
  abstract get size(): number;
  /** A fresh array of what it holds, not marked. A map's keys and values alternate. */
  abstract parts(): Value[];

  override literal(): Value[] {
    return this.parts();
  }
}

/** A variable that closures or reference parameters share. */
export class Cell extends Boxed {
  constructor(public value: Value) {
    super();
  }
  get type(): string {
    return "cell";
  }
}

/** Notes that the value may have a second holder. Its parts are marked later, when it is copied. */
export function share<T extends Value>(value: T): T {
  if (typeof value === "object" && value !== null && ((value as List).shared === false || Array.isArray(value))) {
    (value as List).shared = true;
  }
  return value;
}

/** Marks the elements of a fresh array that were taken from a collection which still holds them. */
export function shareAll(values: Value[]): Value[] {
  for (let i = 0; i < values.length; i++) share(values[i]);
  return values;
}

export function isShared(value: Value): boolean {
  return typeof value === "object" && value !== null && (value as List).shared === true;
}

/** A copy of the elements from `start` up to `end`, which the array goes on holding. */
export function copyOf(host: Host, array: readonly Value[], start = 0, end = array.length): Value[] {
  host.allocate(Math.max(0, end - start));
  return shareAll(array.slice(start, end));
}

/** The array itself if it may be updated in place, else a copy that may. */
export function ownArray(host: Host, array: List): List {
  return array.shared === true ? copyOf(host, array) : array;
}

/** Appends to an array of one's own the elements of one that goes on holding them. They may be the same array. */
export function appendAll(host: Host, target: Value[], source: readonly Value[]): Value[] {
  const count = source.length;
  reserveItems(host, count, target.length);
  for (let i = 0; i < count; i++) target.push(share(source[i]));
  return target;
}
