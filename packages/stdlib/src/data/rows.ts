/**
 * Maps that have the same keys, such as the rows of a file. They share one table of the keys, and each reads its values
 * from a stretch of an array. Making a `Map` for each would take longer than parsing the file.
 */

import { Float, type Value } from "@shapec/ir";
import { type Entries, HashMap, type Key, share } from "@shapec/runtime/code";

/** For each key, in order, the place of its value in a row. */
export type Columns = ReadonlyMap<Key, number>;

/** A JavaScript number among the cells is a `number` that is not yet boxed. Other values must have no other holder. */
export function rowMap(columns: Columns, cells: readonly Value[], start: number): HashMap {
  return new HashMap(new RowEntries(columns, cells, start));
}

class RowEntries implements Entries {
  /** Takes over at the first update. */
  private changed: Map<Key, Value> | undefined = undefined;

  constructor(
    private readonly columns: Columns,
    private readonly cells: readonly Value[],
    private readonly start: number,
  ) {}

  /** What goes to another thread: this row, without the cells of all the others. */
  portable(): Map<Key, Value> {
    return new Map(Array.from(this, ([key, value]) => [key, share(value)]));
  }

  get size(): number {
    return (this.changed ?? this.columns).size;
  }

  get(key: Key): Value | undefined {
    if (this.changed) return this.changed.get(key);
    const place = this.columns.get(key);
    return place === undefined ? undefined : this.cell(place);
  }

  has(key: Key): boolean {
    return (this.changed ?? this.columns).has(key);
  }

  set(key: Key, value: Value): void {
    this.change().set(key, value);
  }

  delete(key: Key): void {
    this.change().delete(key);
  }

  keys(): Iterable<Key> {
    return (this.changed ?? this.columns).keys();
  }

  values(): Iterable<Value> {
    return this.changed?.values() ?? Array.from(this.columns.values(), (place) => this.cell(place));
  }

  [Symbol.iterator](): Iterator<[Key, Value]> {
    const pairs = this.changed ?? Array.from(this.columns, ([key, place]): [Key, Value] => [key, this.cell(place)]);
    return pairs[Symbol.iterator]();
  }

  private cell(place: number): Value {
    const cell = this.cells[this.start + place];
    return typeof cell === "number" ? new Float(cell) : cell;
  }

  private change(): Map<Key, Value> {
    this.changed ??= new Map(this);
    return this.changed;
  }
}
