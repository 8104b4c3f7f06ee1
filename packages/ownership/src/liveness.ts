/**
 * Where the values of one function are live, found for each value on request by walking back from its uses.
 * Few values need it and most of those stay within a block, so this is far cheaper than sets for every block.
 * Its tables are lent from the pool.
 */

import {
  type Block,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  type Operand,
  Sources,
  scratch,
  truncate,
} from "@shapec/ir";
import { Ints } from "./ints.ts";

/** Where operands are used. `index` counts the block's instructions; its exit and edges come after them. */
export interface Point {
  readonly block: Block;
  readonly index: number;
  readonly at: Inst | Edge | Exit;
}

export function isEdge(at: Point["at"]): at is Edge {
  return "target" in at;
}

/** What every question may use; and what the long ones share, in any function and for each value or block. */
const FREE_STEPS = 64;
const SHARED_STEPS = 200_000;
const STEPS_PER_ITEM = 12;

/** Keeps the analysis linear: a question that takes too long gets the safe answer, which costs a mark. */
export class Budget {
  private shared: number;

  constructor(fn: Func) {
    this.shared = SHARED_STEPS + STEPS_PER_ITEM * (fn.valueCount + fn.blocks.length);
  }

  /** Whether a question that has taken so many steps may take another. */
  allows(steps: number): boolean {
    return steps < FREE_STEPS || this.shared-- > 0;
  }
}

/** A longer list is not searched, since each of its operands may ask. */
const MAX_SEARCHED = 256;

export function mayInclude(operands: readonly Operand[], test: (operand: Operand, index: number) => boolean): boolean {
  return operands.length > MAX_SEARCHED || operands.some(test);
}

/** Which values and uses count. */
export interface Uses {
  /** Nobody asks about the others. */
  mayHold(value: Operand): boolean;
  /** An argument for a block parameter that is not used is no use, nor is an operand of an instruction that is not. */
  isUsed(value: Operand): boolean;
}

/** In place of a range: it is too large to find. */
const TOO_LARGE = -1;
/** How many blocks that a range merely spans count as one step. */
const SPANNED_PER_STEP = 16;

/** The blocks that a walk has yet to enter. */
const pending: number[] = [];

export class Liveness {
  /** By value id. The index of a parameter is -1. */
  readonly blockOf: Block[];
  readonly indexOf: Int32Array;
  /** The last use in the value's own block. */
  private readonly lastLocalUse: Int32Array;
  /** A list in `store` of the other blocks that use the value, each with the index of its last use. */
  private readonly distantUses: Int32Array;
  /**
   * Where the value's range is in `store`, once it has been asked for. That is the first and the last block at whose
   * start it is live, and then for each block from one to the other: 0 if it is not, else 2 more than its last use.
   */
  private readonly ranges: Int32Array;
  private readonly store = new Ints(scratch.ints(0));
  private walk: { readonly sources: Sources; readonly lastValue: Int32Array } | undefined = undefined;

  constructor(
    private readonly fn: Func,
    private readonly uses: Uses,
    private readonly budget: Budget,
  ) {
    this.blockOf = scratch.table(fn.valueCount) as Block[];
    this.indexOf = scratch.ints(fn.valueCount);
    this.lastLocalUse = scratch.ints(fn.valueCount);
    this.distantUses = scratch.ints(fn.valueCount);
    this.ranges = scratch.ints(fn.valueCount);
    for (const block of fn.blocks) this.visit(block);
  }

  /** Whether the value, which is defined by then, may be used after the point. */
  after(value: Operand, { block, index, at }: Point): boolean {
    return isEdge(at) ? this.atStart(value, at.target) : this.until(value, block) > index;
  }

  atStart(value: Operand, block: Block): boolean {
    return this.lastDistantUse(value, block) >= -1;
  }

  /** The index of the value's last use in the block; infinite if it lives on. */
  until(value: Operand, block: Block): number {
    for (const { target } of block.exit.edges) if (this.atStart(value, target)) return Infinity;
    if (block === this.blockOf[value.id]) return this.lastLocalUse[value.id];
    return Math.max(-1, this.lastDistantUse(value, block));
  }

  /** False if the blocks where the value is live are too many to find. */
  isTraced(value: Operand): boolean {
    return this.rangeOf(value) !== TOO_LARGE;
  }

  /** The next block after this one at whose start a traced value is live. They all come after its own. */
  nextBlock(value: Operand, after: Block): Block | undefined {
    const range = this.rangeOf(value);
    if (range === 0) return undefined;
    const { items } = this.store;
    const first = items[range];
    for (let index = Math.max(first, after.index + 1); index <= items[range + 1]; index++)
      if (items[range + 2 + index - first] !== 0) return this.fn.blocks[index];
    return undefined;
  }

  /** -1 if the value only passes through the block, and less if it is not live at its start. */
  private lastDistantUse(value: Operand, { index }: Block): number {
    const range = this.rangeOf(value);
    if (range <= 0) return range === TOO_LARGE ? Infinity : -2;
    const { items } = this.store;
    return index < items[range] || index > items[range + 1] ? -2 : items[range + 2 + index - items[range]] - 2;
  }

  /** Zero if the value never leaves its block. */
  private rangeOf({ id }: Operand): number {
    if (this.distantUses[id] !== 0) this.ranges[id] ||= this.findRange(id);
    return this.ranges[id];
  }

  private visit(block: Block): void {
    const { uses } = this;
    const { params, insts, exit } = block;
    for (const param of params) this.define(param, block, -1);
    for (let index = 0; index < insts.length; index++) {
      const inst = insts[index];
      if (uses.isUsed(inst)) for (const arg of inst.args) this.noteUse(arg, block, index);
      this.define(inst, block, index);
    }
    this.noteUse(exit.value, block, insts.length);
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length; i++)
        if (uses.isUsed(target.params[i])) this.noteUse(args[i], block, insts.length);
    }
  }

  private define({ id }: Operand, block: Block, index: number): void {
    this.blockOf[id] = block;
    this.indexOf[id] = index;
    this.lastLocalUse[id] = -1;
  }

  private noteUse(value: Operand, block: Block, index: number): void {
    if (!this.uses.mayHold(value)) return;
    const { id } = value;
    const use = this.distantUses[id];
    if (this.blockOf[id] === block) this.lastLocalUse[id] = index;
    else if (use !== 0 && this.store.items[use - 1] === block.index) this.store.items[use] = index;
    else this.distantUses[id] = this.store.link(use, block.index, index);
  }

  private findRange(id: number): number {
    const { fn, store, budget } = this;
    const count = fn.blocks.length;
    this.walk ??= { sources: new Sources(fn, scratch.ints(3 * count)), lastValue: scratch.ints(count) };
    const { sources, lastValue } = this.walk;
    const home = this.blockOf[id].index;
    let first = count;
    let last = 0;
    let steps = 0;
    truncate(pending, 0);
    for (let use = this.distantUses[id]; use !== 0; use = store.items[use + 1]) pending.push(store.items[use - 1]);
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (!budget.allows(steps++)) return TOO_LARGE;
      if (block === home || lastValue[block] === id + 1) continue;
      lastValue[block] = id + 1;
      first = Math.min(first, block);
      last = Math.max(last, block);
      sources.pushTo(pending, block);
    }
    while (steps * SPANNED_PER_STEP < last - first) if (!budget.allows(steps++)) return TOO_LARGE;
    const range = store.extend(3 + last - first);
    const { items } = store;
    items[range] = first;
    items[range + 1] = last;
    const start = range + 2 - first;
    for (let block = first; block <= last; block++) if (lastValue[block] === id + 1) items[start + block] = 1;
    for (let use = this.distantUses[id]; use !== 0; use = items[use + 1])
      items[start + items[use - 1]] = items[use] + 2;
    return range;
  }
}
