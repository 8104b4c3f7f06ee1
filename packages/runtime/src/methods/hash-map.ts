/** The methods of `HashMap`. Functions are passed the key and the value. */
import { type List, UNIT, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectCallback, expectFunction, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { share, shareAll } from "../core/sharing.ts";
import { isTruthy } from "../values/equality.ts";
import { HashMap } from "../values/hashed.ts";

/** Each gives a new map and leaves its receiver as it was. A function gets the key and the value. */
export const hashMapMethods: Group = {
  receiver: "HashMap",
  table: () => ({
    /** The key's value, or None. */
    get: define(mapGet, "(lend self: HashMap<K, V>, key: K) -> V?", Effect.MayFail),
    /** The key's value, or else `otherwise`. */
    getOrDefault: define(mapGetOrDefault, "(lend self: HashMap<K, V>, key: K, otherwise: V) -> V", Effect.MayFail),
    /** Whether it has the key. */
    "has includes": define(mapHas, "(self: HashMap<K, V>, key: K) -> bool", Effect.MayFail),
    /** With this value for the key. */
    set: define(mapSet, "(update self: HashMap<K, V>, keep key: K, keep value: V) -> HashMap<K, V>", Effect.MayFail),
    /** Without the key. */
    delete: define(mapDelete, "(update self: HashMap<K, V>, key: K) -> HashMap<K, V>", Effect.MayFail),
    /** The entries of both. `other` wins a clash. */
    merge: define(mapMerge, "(update self: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, V>", Effect.MayFail),
    /** The keys, in the order of insertion. */
    keys: define(mapKeys, "(self: HashMap<K, V>) -> Array<K>", Effect.None),
    /** The values. */
    values: define(mapValues, "(self: HashMap<K, V>) -> Array<V>", Effect.None),
    /** `[key, value]` pairs. */
    entries: define(mapEntries, "(self: HashMap<K, V>) -> Array<[K, V]>", Effect.None),
    /** The same keys, with the function's results as values. */
    map: define(mapMap, "(self: HashMap<K, V>, call f: (K, V) => U) -> HashMap<K, U>", Effect.MayFail),
    /** The entries that pass the test. */
    filter: define(mapFilter, "(self: HashMap<K, V>, call test: (K, V) => any) -> HashMap<K, V>", Effect.MayFail),
    /** Calls the function on each entry. */
    forEach: define(mapForEach, "(self: HashMap<K, V>, call f: (K, V) => U) -> unit", Effect.MayFail),
    /** Combines the entries. The function gets the result so far, the key and the value. */
    reduce: define(
      mapReduce,
      "(self: HashMap<K, V>, call combine: (A, K, V) => A, keep initial: A) -> A",
      Effect.MayFail,
    ),
    /** A map from each label to a map of its entries. */
    groupBy: define(
      mapGroupBy,
      "(self: HashMap<K, V>, call label: (K, V) => L) -> HashMap<L, HashMap<K, V>>",
      Effect.MayFail,
    ),
  }),
};

export function newHashMap(): HashMap {
  return new HashMap();
}

export function expectHashMap(value: Value): HashMap {
  return value instanceof HashMap ? value : mismatch("a HashMap", value);
}

export function mapGet(host: Host, map: HashMap, key: Value): Value {
  return map.lookup(host, key) ?? null;
}

export function mapGetOrDefault(host: Host, map: HashMap, key: Value, otherwise: Value): Value {
  const value = map.lookup(host, key);
  return value === undefined ? share(otherwise) : value;
}

export function mapHas(host: Host, map: HashMap, key: Value): boolean {
  return map.lookup(host, key) !== undefined;
}

export function mapSet(host: Host, map: HashMap, key: Value, value: Value): HashMap {
  return map.with(host, key, value);
}

export function mapDelete(host: Host, map: HashMap, key: Value): HashMap {
  return map.without(host, key);
}

export function mapMerge(host: Host, map: HashMap, other: Value): HashMap {
  const pairs = expectHashMap(other).pairs(host);
  const result = map.own(host);
  for (const [key, value] of pairs) result.with(host, key, value);
  return result;
}

export function mapKeys(host: Host, map: HashMap): List {
  host.allocate(map.size);
  const keys: Value[] = [];
  for (const key of map.entries.keys()) keys.push(map.originalOf(key));
  return keys;
}

export function mapValues(host: Host, map: HashMap): List {
  host.allocate(map.size);
  return shareAll(Array.from(map.entries.values()));
}

export function mapEntries(host: Host, map: HashMap): List {
  return map.pairs(host);
}

export function mapMap(host: Host, map: HashMap, fn: Value): HashMap {
  const call = expectCallback(host, fn);
  const result = new HashMap();
  for (const [key, value] of map.pairs(host)) result.with(host, key, call(key, value));
  return result;
}

export function mapFilter(host: Host, map: HashMap, fn: Value): HashMap {
  const call = expectCallback(host, fn);
  const result = new HashMap();
  for (const [key, value] of map.pairs(host)) if (isTruthy(call(key, value))) result.with(host, key, value);
  return result;
}

export function mapForEach(host: Host, map: HashMap, fn: Value): Value {
  const call = expectCallback(host, fn, true);
  for (const [key, value] of map.pairs(host)) call(key, value);
  return UNIT;
}

export function mapReduce(host: Host, map: HashMap, fn: Value, initial: Value): Value {
  const closure = expectFunction(fn);
  let result = initial;
  for (const [key, value] of map.pairs(host)) result = host.call(closure, [result, key, value]);
  return result;
}

export function mapGroupBy(host: Host, map: HashMap, fn: Value): HashMap {
  const call = expectCallback(host, fn);
  const groups = new HashMap();
  for (const [key, value] of map.pairs(host)) {
    const label = call(key, value);
    const group = (groups.lookup(host, label) as HashMap | undefined) ?? new HashMap();
    groups.with(host, label, group.with(host, key, value));
  }
  return groups;
}
