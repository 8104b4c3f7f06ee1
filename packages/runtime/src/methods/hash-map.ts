/** The methods of `HashMap`. Functions are passed the key and the value. */
import { type List, UNIT, type Value } from "@shapec/ir";
import { expectCallback, expectFunction, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { share, shareAll } from "../core/sharing.ts";
import { caller, define, reader, type Table, total, updater } from "../tables/definition.ts";
import { isTruthy } from "../values/equality.ts";
import { HashMap } from "../values/hashed.ts";

export function hashMapMethods(): Table {
  return {
    get: define(mapGet, 2, { uses: ["lends", "reads"] }),
    getOrDefault: define(mapGetOrDefault, 3, { uses: ["lends", "reads"] }),
    has: reader(mapHas, 2, "bool"),
    set: updater(mapSet, 3, "HashMap"),
    delete: define(mapDelete, 2, { uses: ["updates", "reads"], returns: "HashMap" }),
    merge: define(mapMerge, 2, { uses: ["updates", "reads"], returns: "HashMap" }),
    keys: total(mapKeys, 1, "array"),
    values: total(mapValues, 1, "array"),
    entries: total(mapEntries, 1, "array"),
    map: caller(mapMap, 2, "HashMap"),
    filter: caller(mapFilter, 2, "HashMap"),
    forEach: caller(mapForEach, 2, "unit"),
    reduce: caller(mapReduce, 3),
    groupBy: caller(mapGroupBy, 2, "HashMap"),
  };
}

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
