import { UNIT, type Value } from "@shapec/ir";
import { expectCallback, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { caller, define, reader, type Table } from "../tables/definition.ts";
import { isTruthy } from "../values/equality.ts";
import { HashSet, setOf } from "../values/hashed.ts";
import { keyOf } from "../values/keys.ts";

export function setMethods(): Table {
  const update = { uses: ["updates", "reads"], returns: "Set" } as const;
  return {
    has: reader(setHas, 2, "bool"),
    add: define(setAdd, 2, update),
    delete: define(setDelete, 2, update),
    union: define(setUnion, 2, update),
    intersection: reader(setIntersection, 2, "Set"),
    difference: reader(setDifference, 2, "Set"),
    map: caller(setMap, 2, "Set"),
    filter: caller(setFilter, 2, "Set"),
    forEach: caller(setForEach, 2, "unit"),
  };
}

export function newSet(): HashSet {
  return new HashSet();
}

function expectSet(value: Value): HashSet {
  return value instanceof HashSet ? value : mismatch("a Set", value);
}

function membersOf(host: Host, set: HashSet): Value[] {
  host.work(set.size);
  return set.parts();
}

export function setHas(host: Host, set: HashSet, value: Value): boolean {
  return set.has(host, value);
}

export function setAdd(host: Host, set: HashSet, value: Value): HashSet {
  const result = set.own(host);
  result.insert(host, value);
  return result;
}

export function setDelete(host: Host, set: HashSet, value: Value): HashSet {
  const result = set.own(host);
  result.members.delete(keyOf(host, value));
  return result;
}

export function setUnion(host: Host, set: HashSet, other: Value): HashSet {
  const result = set.own(host);
  for (const member of membersOf(host, expectSet(other))) result.insert(host, member);
  return result;
}

function subsetOf(host: Host, set: HashSet, keep: (member: Value) => boolean): HashSet {
  return setOf(host, membersOf(host, set).filter(keep));
}

export function setIntersection(host: Host, set: HashSet, other: Value): HashSet {
  const second = expectSet(other);
  return subsetOf(host, set, (member) => second.has(host, member));
}

export function setDifference(host: Host, set: HashSet, other: Value): HashSet {
  const second = expectSet(other);
  return subsetOf(host, set, (member) => !second.has(host, member));
}

export function setFilter(host: Host, set: HashSet, fn: Value): HashSet {
  const call = expectCallback(host, fn);
  return subsetOf(host, set, (member) => isTruthy(call(member, null)));
}

export function setMap(host: Host, set: HashSet, fn: Value): HashSet {
  const call = expectCallback(host, fn);
  const mapped = membersOf(host, set).map((member) => call(member, null));
  return setOf(host, mapped);
}

export function setForEach(host: Host, set: HashSet, fn: Value): Value {
  const call = expectCallback(host, fn, true);
  for (const member of membersOf(host, set)) call(member, null);
  return UNIT;
}
