/**
 * Tables by dense id that are lent, and used again for the next function, as in Go's `ssa/cache.go`. Made afresh for each
 * function in each pass, they would be much of all that the compiler allocates.
 */

/** A table may be longer than was asked for, and holds rubbish past that length. */
export interface Scratch {
  /** Zeros. */
  ints(length: number): Int32Array;
  /** Undefined throughout. */
  table<T>(length: number): (T | undefined)[];
}

const LEAST_LENGTH = 256;

class Pool implements Scratch {
  /** How many tables are out. Setting it to an earlier value takes back all that were lent since. */
  lent = 0;
  private readonly intTables: Int32Array[] = [];
  private readonly tables: unknown[][] = [];

  readonly ints = (length: number): Int32Array => {
    const at = this.next();
    const table = this.intTables[at];
    if (table.length < length) this.intTables[at] = new Int32Array(length + (length >> 1));
    else if (length > LEAST_LENGTH) table.fill(0, 0, length);
    // `fill` calls into the engine's runtime, which costs more than most tables take to use.
    else for (let i = 0; i < length; i++) table[i] = 0;
    return this.intTables[at];
  };

  readonly table = <T>(length: number): (T | undefined)[] => {
    const table = this.tables[this.next()];
    while (table.length < length) table.push(undefined);
    for (let i = 0; i < length; i++) table[i] = undefined;
    return table as (T | undefined)[];
  };

  /** Takes back all tables, and lets go of the program that they may still hold. */
  clear(): void {
    this.lent = this.intTables.length = this.tables.length = 0;
  }

  private next(): number {
    if (this.lent === this.tables.length) {
      this.intTables.push(new Int32Array(LEAST_LENGTH));
      this.tables.push([undefined]);
    }
    return this.lent++;
  }
}

/** @internal */
export const scratch: Pool = new Pool();
