/** `std::core::set`. */
import type { List, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { expectHashMap, mapHas, mapKeys, mapMerge, newHashMap } from "../methods/hash-map.ts";
import { HashMap } from "../values/hashed.ts";

/** These sets are maps whose values are all `true`. */
export const setModule: Group = {
  module: "std::core::set",
  table: () => ({
    /** An empty set. */
    "new": define(newHashMap, "() -> HashMap<K, bool>", Effect.None),
    /** The set of an array's elements. */
    from_array: define(keySetOf, "(members: Array<K>) -> HashMap<K, bool>", Effect.MayFail),
    /** The set with the member. */
    add: define(keySetAdd, "(update set: HashMap<K, V>, keep member: K) -> HashMap<K, V | bool>", Effect.MayFail),
    /** The set without the member. */
    remove: define(keySetRemove, "(update set: HashMap<K, V>, keep member: K) -> HashMap<K, V>", Effect.MayFail),
    /** The members of either. */
    union: define(
      keySetUnion,
      "(update set: HashMap<K, V>, keep other: HashMap<K, V>) -> HashMap<K, V>",
      Effect.MayFail,
    ),
    /** Whether the set has the member. */
    contains: define(keySetContains, "(set: HashMap<K, V>, member: K) -> bool", Effect.MayFail),
    /** The members of both. */
    intersection: define(
      keySetIntersection,
      "(set: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, bool>",
      Effect.MayFail,
    ),
    /** The members that `other` lacks. */
    difference: define(
      keySetDifference,
      "(set: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, bool>",
      Effect.MayFail,
    ),
    /** The members, in the order of insertion. */
    to_array: define(keySetToArray, "(set: HashMap<K, V>) -> Array<K>", Effect.MayFail),
    /** The number of members. */
    size: define(keySetSize, "(set: HashMap<K, V>) -> int", Effect.MayFail),
  }),
};

export function keySetOf(host: Host, members: Value): HashMap {
  host.allocate(expectArray(members).length);
  return expectArray(members).reduce<HashMap>((set, member) => set.with(host, member, true), new HashMap());
}

export function keySetAdd(host: Host, set: Value, member: Value): HashMap {
  return expectHashMap(set).with(host, member, true);
}

export function keySetRemove(host: Host, set: Value, member: Value): HashMap {
  return expectHashMap(set).without(host, member);
}

export function keySetUnion(host: Host, set: Value, other: Value): HashMap {
  return mapMerge(host, expectHashMap(set), other);
}

export function keySetContains(host: Host, set: Value, member: Value): boolean {
  return mapHas(host, expectHashMap(set), member);
}

export function keySetIntersection(host: Host, set: Value, other: Value): HashMap {
  const members = keySetToArray(host, set).filter((member) => keySetContains(host, other, member));
  return keySetOf(host, members);
}

export function keySetDifference(host: Host, set: Value, other: Value): HashMap {
  const members = keySetToArray(host, set).filter((member) => !keySetContains(host, other, member));
  return keySetOf(host, members);
}

export function keySetToArray(host: Host, set: Value): List {
  return mapKeys(host, expectHashMap(set));
}

export function keySetSize(_: Host, set: Value): number {
  return expectHashMap(set).size;
}
