/**
 * The entries of one cache, in the order in which they came, with an index by hash. Both are typed arrays, which the
 * garbage collector neither scans nor moves. An entry is a row of cells: its worth, its result, and its arguments.
 */
import type { Value } from "@shapec/ir";
import { MAX_ENTRIES } from "@shapec/runtime/code";
import { type Counted, type Inspector, LONGEST_HASHED_TEXT } from "./inspector.ts";

const WORTH = 0;
const RESULT = 1;
const ARGUMENTS = 2;

/** An ordinary number is its own cell. Any other value is `REFERENCE` times one more than its place in `others`. */
const REFERENCE = 1_125_899_906_842_624;

/** With an allowance for what growing leaves behind. */
const CELL_BYTES = 11;
const INDEX_BYTES = 20;
const MAP_BYTES = 40;

export class ResultTable {
  count = 0;
  /** Of the table and all that it holds. A large part that several entries share counts once. */
  bytes = 0;
  private readonly width: number;
  /** The first cell is not used, so that no entry is at 0. */
  private cells = new Float64Array(32);
  /** It starts with None, so that V8 never takes it for an array of numbers. */
  private readonly others: Value[] = [null];
  /** Pairs of a hash and where its entry starts, by open addressing. At most three quarters are used. */
  private index = new Int32Array(16);
  /** The entries of a function of one string, again. V8 keeps a string's hash with it, and so need not read it. */
  private readonly byText = new Map<string, number>();
  private readonly counted: Counted = new WeakSet();

  constructor(
    private readonly arity: number,
    private readonly inspector: Inspector,
  ) {
    this.width = ARGUMENTS + arity;
  }

  /** Returns the entry, or 0. */
  find(hash: number, args: readonly Value[]): number {
    const { index } = this;
    const mask = index.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const entry = index[slot + 1];
      if (entry === 0 || (index[slot] === hash && this.holds(entry, args))) return entry;
    }
  }

  /** Returns the entry if it can be had without a hash, or else 0. */
  findQuickly(args: readonly Value[]): number {
    return isOneText(args) ? (this.byText.get(args[0]) ?? 0) : 0;
  }

  resultOf(entry: number): Value {
    return this.valueIn(entry + RESULT);
  }

  /** The work that a hit on it saves. */
  worthOf(entry: number): number {
    return this.cells[entry + WORTH];
  }

  add(hash: number, args: readonly Value[], result: Value, worth: number): void {
    const { width } = this;
    const entry = 1 + width * this.count++;
    if (entry + width > this.cells.length) this.growCells(entry + width);
    if (8 * this.count > 3 * this.index.length) this.growIndex();
    this.place(hash, entry);
    const { cells } = this;
    cells[entry + WORTH] = worth;
    cells[entry + RESULT] = this.cellOf(result);
    for (let i = 0; i < args.length; i++) cells[entry + ARGUMENTS + i] = this.cellOf(args[i]);
    this.bytes += INDEX_BYTES + CELL_BYTES * width;
    if (!isOneText(args) || this.count > MAX_ENTRIES) return;
    this.byText.set(this.others[this.others.length - 1] as string, entry);
    this.bytes += MAP_BYTES;
  }

  /** A table of the entries that pass the test, which is given their place in the order. */
  filter(keeps: (place: number) => boolean): ResultTable {
    const { arity, width, index } = this;
    const hashes = new Int32Array(this.count);
    for (let slot = 0; slot < index.length; slot += 2) {
      if (index[slot + 1] !== 0) hashes[(index[slot + 1] - 1) / width] = index[slot];
    }
    const table = new ResultTable(arity, this.inspector);
    for (let place = 0, entry = 1; place < this.count; place++, entry += width) {
      if (!keeps(place)) continue;
      const args: Value[] = [];
      for (let i = 0; i < arity; i++) args.push(this.valueIn(entry + ARGUMENTS + i));
      table.add(hashes[place], args, this.resultOf(entry), this.worthOf(entry));
    }
    return table;
  }

  private holds(entry: number, args: readonly Value[]): boolean {
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      const cell = entry + ARGUMENTS + i;
      if (isOwnCell(arg) ? arg !== this.cells[cell] : !this.inspector.same(arg, this.valueIn(cell))) return false;
    }
    return true;
  }

  private valueIn(at: number): Value {
    const cell = this.cells[at];
    if (cell >= REFERENCE) return this.others[cell / REFERENCE - 1];
    // A small int must come back as one, or V8 goes over to doubles wherever it arrives.
    return (cell | 0) === cell ? cell | 0 : cell;
  }

  private cellOf(value: Value): number {
    if (isOwnCell(value)) return value;
    const { inspector } = this;
    const before = inspector.bytes;
    inspector.inspect(value, this.counted);
    this.bytes += CELL_BYTES + inspector.bytes - before;
    return REFERENCE * this.others.push(inspector.oneCopyOf(value));
  }

  /** The part that is not used yet takes no memory, since the system provides pages when they are first touched. */
  private growCells(needed: number): void {
    const cells = new Float64Array(4 * needed);
    cells.set(this.cells);
    this.cells = cells;
  }

  private growIndex(): void {
    const { index } = this;
    this.index = new Int32Array(2 * index.length);
    for (let slot = 0; slot < index.length; slot += 2) {
      if (index[slot + 1] !== 0) this.place(index[slot], index[slot + 1]);
    }
  }

  private place(hash: number, entry: number): void {
    const { index } = this;
    const mask = index.length - 1;
    let slot = (hash << 1) & mask;
    while (index[slot + 1] !== 0) slot = (slot + 2) & mask;
    index[slot] = hash;
    index[slot + 1] = entry;
  }
}

function isOneText(args: readonly Value[]): args is [string] {
  return args.length === 1 && typeof args[0] === "string" && args[0].length <= LONGEST_HASHED_TEXT;
}

/** An unboxed `number` may be NaN or minus zero, which `===` does not tell apart as keys must. */
function isOwnCell(value: Value): value is number {
  return typeof value === "number" && value < REFERENCE && !Object.is(value, -0);
}
