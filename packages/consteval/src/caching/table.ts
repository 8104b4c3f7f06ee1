/** The entries of one cache, in the order in which they came, with an index by hash. */
import type { Value } from "@shapec/ir";
import type { Counted, Inspector } from "./inspector.ts";

/** An entry is these three cells, and then its arguments. */
const HASH = 0;
const WORTH = 1;
const RESULT = 2;
const ARGUMENTS = 3;

/** A cell, with the room that a growing array keeps spare; and an entry's share of the index. */
const CELL_BYTES = 10;
const INDEX_BYTES = 12;
const BOXED_DOUBLE_BYTES = 16;

export class ResultTable {
  count = 0;
  /** Of the table and all that it holds. A large part that several entries share counts once. */
  bytes = 0;
  private readonly width: number;
  /** It starts with None, so that V8 never takes it for an array of numbers, and so that no entry is at 0. */
  private readonly cells: Value[] = [null];
  /** Where each entry starts, by open addressing. At most half are used. */
  private index = new Int32Array(16);
  private readonly counted: Counted = new WeakSet();

  constructor(
    private readonly arity: number,
    private readonly inspector: Inspector,
  ) {
    this.width = ARGUMENTS + arity;
  }

  /** Returns the entry, or 0. */
  find(hash: number, args: readonly Value[]): number {
    const { index, cells } = this;
    const mask = index.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = index[slot];
      if (entry === 0 || (cells[entry + HASH] === hash && this.holds(entry, args))) return entry;
    }
  }

  resultOf(entry: number): Value {
    return this.cells[entry + RESULT];
  }

  /** The work that a hit on it saves. */
  worthOf(entry: number): number {
    return this.cells[entry + WORTH] as number;
  }

  add(hash: number, args: readonly Value[], result: Value, worth: number): void {
    const { cells } = this;
    if (2 * ++this.count > this.index.length) {
      this.index = new Int32Array(2 * this.index.length);
      for (let entry = 1; entry < cells.length; entry += this.width) this.place(cells[entry + HASH] as number, entry);
    }
    this.place(hash, cells.length);
    cells.push(hash, worth, this.inspector.oneCopyOf(result));
    this.bytes += INDEX_BYTES + CELL_BYTES * this.width + this.bytesOf(result);
    for (let i = 0; i < args.length; i++) {
      cells.push(this.inspector.oneCopyOf(args[i]));
      this.bytes += this.bytesOf(args[i]);
    }
  }

  /** A table of the entries that pass the test, which is given their place in the order. */
  filter(keeps: (place: number) => boolean): ResultTable {
    const { cells, width } = this;
    const table = new ResultTable(this.arity, this.inspector);
    for (let place = 0, entry = 1; place < this.count; place++, entry += width) {
      if (!keeps(place)) continue;
      const args = cells.slice(entry + ARGUMENTS, entry + width);
      table.add(cells[entry + HASH] as number, args, this.resultOf(entry), this.worthOf(entry));
    }
    return table;
  }

  private holds(entry: number, args: readonly Value[]): boolean {
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      const held = this.cells[entry + ARGUMENTS + i];
      // An unboxed `number` may be a zero of either sign, or NaN.
      if (!(arg === held && (arg !== 0 || Object.is(arg, held))) && !this.inspector.same(arg, held)) return false;
    }
    return true;
  }

  private place(hash: number, entry: number): void {
    const { index } = this;
    const mask = index.length - 1;
    let slot = hash & mask;
    while (index[slot] !== 0) slot = (slot + 1) & mask;
    index[slot] = entry;
  }

  private bytesOf(value: Value): number {
    if (typeof value === "number") return (value | 0) === value ? 0 : BOXED_DOUBLE_BYTES;
    const { inspector } = this;
    const before = inspector.bytes;
    inspector.inspect(value, this.counted);
    return inspector.bytes - before;
  }
}
