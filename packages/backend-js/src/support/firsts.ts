/** The start of what `keys`, `values`, `entries` and `toArray` give: one element, or none of an empty collection. */
import type { List } from "@shapec/ir";
import { type HashMap, type HashSet, share } from "@shapec/runtime/code";

export function firstKeyOf(map: HashMap): List {
  for (const key of map.entries.keys()) return [map.originalOf(key)];
  return [];
}

export function firstValueOf(map: HashMap): List {
  for (const value of map.entries.values()) return [share(value)];
  return [];
}

export function firstEntryOf(map: HashMap): List {
  for (const [key, value] of map.entries) return [[map.originalOf(key), share(value)]];
  return [];
}

export function firstMemberOf(set: HashSet): List {
  for (const member of set.members.values()) return [member];
  return [];
}
