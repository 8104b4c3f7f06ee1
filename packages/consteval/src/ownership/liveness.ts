/**
 * Where the values of one function are live, found for each value on request by walking back from its uses.
 * Few values need it and most of those stay within a block, so this is far cheaper than sets for every block.
 */
import { type Block, type Edge, type Exit, type Func, type Inst, type Operand, predecessorsOf } from "@shapec/ir";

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
  allows(spent: number): boolean {
    return spent < FREE_STEPS || this.shared-- > 0;
  }
}

/** A longer list is not searched, since each of its operands may ask. */
const MAX_SEARCHED = 256;

export function mayInclude(operands: readonly Operand[], test: (operand: Operand, index: number) => boolean): boolean {
  return operands.length > MAX_SEARCHED || operands.some(test);
}

/** The blocks at whose start a value is live. */
type Range = ReadonlySet<Block>;

export class Liveness {
  /** By value id. The index of a parameter is -1. */
  readonly blockOf: Block[];
  readonly indexOf: Int32Array;
  /** The last use in the value's own block, and the uses in others. */
  private readonly lastLocalUse: Int32Array;
  private readonly distantUses = new Map<Operand, Map<Block, number>>();
  private readonly ranges = new Map<Operand, Range | undefined>();
  private predecessors: ReturnType<typeof predecessorsOf> | undefined = undefined;

  /** An argument for a block parameter that is not `used` is no use, nor is an operand of an instruction that is not. */
  constructor(
    private readonly fn: Func,
    used: (value: Operand) => boolean,
    private readonly budget: Budget,
  ) {
    this.blockOf = new Array<Block>(fn.valueCount);
    this.indexOf = new Int32Array(fn.valueCount).fill(-1);
    this.lastLocalUse = new Int32Array(fn.valueCount).fill(-1);
    for (const block of fn.blocks) {
      const { params, insts, exit } = block;
      for (const param of params) this.blockOf[param.id] = block;
      for (let index = 0; index < insts.length; index++) {
        if (used(insts[index])) for (const arg of insts[index].args) this.noteUse(arg, block, index);
        this.blockOf[insts[index].id] = block;
        this.indexOf[insts[index].id] = index;
      }
      this.noteUse(exit.value, block, insts.length);
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) if (used(target.params[i])) this.noteUse(args[i], block, insts.length);
      }
    }
  }

  /** Whether the value, which is defined by then, may be used after the point. */
  after(value: Operand, { block, index, at }: Point): boolean {
    return isEdge(at) ? this.atStart(value, at.target) : this.until(value, block) > index;
  }

  atStart(value: Operand, block: Block): boolean {
    return this.distantUses.has(value) && (this.rangeOf(value)?.has(block) ?? true);
  }

  /** The index of the value's last use in the block; infinite if it lives on. */
  until(value: Operand, block: Block): number {
    for (const { target } of block.exit.edges) if (this.atStart(value, target)) return Infinity;
    if (block === this.blockOf[value.id]) return this.lastLocalUse[value.id];
    return this.distantUses.get(value)?.get(block) ?? -1;
  }

  /** The blocks other than its own where the value is live; undefined if they are too many to find. */
  distantBlocks(value: Operand): Iterable<Block> | undefined {
    return this.distantUses.has(value) ? this.rangeOf(value) : [];
  }

  private noteUse(value: Operand, block: Block, index: number): void {
    if (value.id < 0) return;
    if (this.blockOf[value.id] === block) this.lastLocalUse[value.id] = index;
    else this.distantUses.set(value, (this.distantUses.get(value) ?? new Map<Block, number>()).set(block, index));
  }

  private rangeOf(value: Operand): Range | undefined {
    if (!this.ranges.has(value)) this.ranges.set(value, this.findRange(value));
    return this.ranges.get(value);
  }

  private findRange(value: Operand): Range | undefined {
    this.predecessors ??= predecessorsOf(this.fn);
    const liveIn = new Set(this.distantUses.get(value)?.keys());
    let spent = 0;
    for (const block of liveIn) {
      for (const { from } of this.predecessors[block.index]) {
        if (!this.budget.allows(spent++)) return undefined;
        if (from !== this.blockOf[value.id]) liveIn.add(from);
      }
    }
    return liveIn;
  }
}
