import { UNIT, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectCallback, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { isTruthy } from "../values/equality.ts";
import { HashSet, setOf } from "../values/hashed.ts";
import { keyOf } from "../values/keys.ts";

/** Each gives a new set and leaves its receiver as it was. */
export const setMethods: Group = {
  receiver: "Set",
  table: () => ({
    /** Whether it has the value. */
    "has includes": define(setHas, "(self: Set<T>, value: T) -> bool", Effect.MayFail),
    /** With the value. */
    add: define(setAdd, "(update self: Set<T>, value: T) -> Set<T>", Effect.MayFail),
    /** Without the value. */
    delete: define(setDelete, "(update self: Set<T>, value: T) -> Set<T>", Effect.MayFail),
    /** The members of either. */
    union: define(setUnion, "(update self: Set<T>, other: Set<T>) -> Set<T>", Effect.MayFail),
    /** The members of both. */
    intersection: define(setIntersection, "(self: Set<T>, other: Set<T>) -> Set<T>", Effect.MayFail),
    /** The members that `other` lacks. */
    difference: define(setDifference, "(self: Set<T>, other: Set<T>) -> Set<T>", Effect.MayFail),
    /** The function's results. */
    map: define(setMap, "(self: Set<T>, call f: (T) => U) -> Set<U>", Effect.MayFail),
    /** The members that pass the test. */
    filter: define(setFilter, "(self: Set<T>, call test: (T) => any) -> Set<T>", Effect.MayFail),
    /** Calls the function on each member. */
    forEach: define(setForEach, "(self: Set<T>, call f: (T) => U) -> unit", Effect.MayFail),
  }),
};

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
