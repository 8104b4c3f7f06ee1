/** Maps and sets, which keep the order of insertion. Of two equal keys the first stays. */
import type { Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { MAX_ENTRIES, tooLarge } from "../core/limits.ts";
import { Collection, share } from "../core/sharing.ts";
import { type Key, keyOf } from "./keys.ts";

/** What a HashMap needs of a `Map`. The library's readers have a more compact one, for rows with the same keys. */
export interface Entries extends Iterable<[Key, Value]> {
  readonly size: number;
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): void;
  delete(key: Key): void;
  keys(): Iterable<Key>;
  values(): Iterable<Value>;
}

export class HashMap extends Collection {
  /** The keys that are not their own `Key`. */
  private originals: Map<Key, Value> | undefined = undefined;

  constructor(readonly entries: Entries = new Map()) {
    super();
  }

  get type(): string {
    return "HashMap";
  }

  get size(): number {
    return this.entries.size;
  }

  parts(): Value[] {
    const parts: Value[] = [];
    for (const [key, value] of this.entries) parts.push(this.originalOf(key), value);
    return parts;
  }

  originalOf(key: Key): Value {
    return this.originals?.get(key) ?? key;
  }

  lookup(host: Host, key: Value): Value | undefined {
    return this.entries.get(typeof key === "object" ? keyOf(host, key) : key);
  }

  /** Itself if it may be updated in place, else a copy that may. */
  own(host: Host): HashMap {
    if (!this.shared) return this;
    host.allocate(this.size);
    const copy = new HashMap();
    for (const [key, value] of this.entries) copy.entries.set(key, share(value));
    if (this.originals) copy.originals = new Map(this.originals);
    return copy;
  }

  with(host: Host, key: Value, value: Value): HashMap {
    const map = this.shared ? this.own(host) : this;
    if (map.entries.size >= MAX_ENTRIES) tooLarge("a HashMap", MAX_ENTRIES, "entries");
    if (typeof key === "object") map.setByKeyOf(host, key, value);
    else map.entries.set(key, value);
    return map;
  }

  without(host: Host, key: Value): HashMap {
    const map = this.own(host);
    const plain = keyOf(host, key);
    map.entries.delete(plain);
    map.originals?.delete(plain);
    return map;
  }

  /** Fresh `[key, value]` arrays. */
  pairs(host: Host): Value[][] {
    host.allocate(3 * this.size);
    const pairs: Value[][] = [];
    for (const [key, value] of this.entries) pairs.push([this.originalOf(key), share(value)]);
    return pairs;
  }

  /** Makes its keys anew, once it has come from another thread. */
  rekey(host: Host): void {
    if (!this.originals) return;
    const parts = this.parts();
    for (const key of Array.from(this.entries.keys())) this.entries.delete(key);
    this.originals = new Map();
    for (let i = 0; i < parts.length; i += 2) this.setByKeyOf(host, parts[i], parts[i + 1]);
  }

  private setByKeyOf(host: Host, key: Value, value: Value): void {
    const { entries } = this;
    const [plain, size] = [keyOf(host, key), entries.size];
    entries.set(plain, value);
    this.originals ??= new Map();
    if (entries.size > size) this.originals.set(plain, share(key));
  }
}

export class HashSet extends Collection {
  /** Every member is marked. */
  constructor(readonly members = new Map<Key, Value>()) {
    super();
  }

  get type(): string {
    return "Set";
  }

  get size(): number {
    return this.members.size;
  }

  parts(): Value[] {
    return Array.from(this.members.values());
  }

  own(host: Host): HashSet {
    if (!this.shared) return this;
    host.allocate(this.size);
    return new HashSet(new Map(this.members));
  }

  /** Adds in place, and says whether the value was new. */
  insert(host: Host, value: Value): boolean {
    const key = keyOf(host, value);
    if (this.members.has(key)) return false;
    if (this.members.size >= MAX_ENTRIES) tooLarge("a Set", MAX_ENTRIES, "members");
    this.members.set(key, share(value));
    return true;
  }

  /** Makes its keys anew, once it has come from another thread. */
  rekey(host: Host): void {
    const members = this.parts();
    if (members.every((member) => typeof member !== "object")) return;
    this.members.clear();
    for (const member of members) this.insert(host, member);
  }

  has(host: Host, value: Value): boolean {
    return this.members.has(keyOf(host, value));
  }

  isWithin(host: Host, other: HashSet): boolean {
    host.work(this.size);
    for (const key of this.members.keys()) if (!other.members.has(key)) return false;
    return true;
  }
}

export function setOf(host: Host, values: readonly Value[]): HashSet {
  host.allocate(values.length);
  const set = new HashSet();
  for (const value of values) set.insert(host, value);
  return set;
}
