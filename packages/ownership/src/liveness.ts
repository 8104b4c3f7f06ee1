/**
 * Where the values of one function are live, found for each value on request by walking back from its uses.
 * Few values need it and most of those stay within a block, so this is far cheaper than sets for every block.
 */
import {
  type Block,
  type Edge,
  type Exit,
  type Func,
  filled,
  type Inst,
  type Operand,
  Sources,
  truncate,
} from "@shapec/ir";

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

/** The indices of the blocks at whose start a value is live. */
type Range = ReadonlySet<number>;

/** The uses of a value outside its own block. */
interface DistantUses {
  /** By block index, the last one's position. */
  readonly last: Map<number, number>;
  /** Undefined until it is asked for; null if it is too large to find. */
  range: Range | null | undefined;
}

const NOWHERE: Range = new Set();

export class Liveness {
  /** By value id. The index of a parameter is -1. */
  readonly blockOf: Block[];
  readonly indexOf: number[];
  /** The last use in the value's own block. */
  private readonly lastLocalUse: number[];
  private readonly distantUses: (DistantUses | undefined)[];
  private sources: Sources | undefined = undefined;

  /**
   * An argument for a block parameter that is not `used` is no use, nor is an operand of an instruction that is not.
   * Nobody asks about the values that are `ignored`, by id.
   */
  constructor(
    private readonly fn: Func,
    used: (value: Operand) => boolean,
    private readonly ignored: readonly number[],
    private readonly budget: Budget,
  ) {
    this.blockOf = new Array<Block>(fn.valueCount);
    this.indexOf = filled(fn.valueCount, -1);
    this.lastLocalUse = filled(fn.valueCount, -1);
    this.distantUses = new Array(fn.valueCount);
    for (const block of fn.blocks) this.visit(block, used);
  }

  /** Whether the value, which is defined by then, may be used after the point. */
  after(value: Operand, { block, index, at }: Point): boolean {
    return isEdge(at) ? this.atStart(value, at.target) : this.until(value, block) > index;
  }

  atStart(value: Operand, block: Block): boolean {
    return this.distantBlocks(value)?.has(block.index) ?? true;
  }

  /** The index of the value's last use in the block; infinite if it lives on. */
  until(value: Operand, block: Block): number {
    for (const { target } of block.exit.edges) if (this.atStart(value, target)) return Infinity;
    if (block === this.blockOf[value.id]) return this.lastLocalUse[value.id];
    return this.distantUses[value.id]?.last.get(block.index) ?? -1;
  }

  /** The blocks other than its own where the value is live; undefined if they are too many to find. */
  distantBlocks(value: Operand): Range | undefined {
    const uses = this.distantUses[value.id];
    if (!uses) return NOWHERE;
    if (uses.range === undefined) uses.range = this.findRange(uses, this.blockOf[value.id].index);
    return uses.range ?? undefined;
  }

  private visit(block: Block, used: (value: Operand) => boolean): void {
    const { params, insts, exit } = block;
    for (const param of params) this.blockOf[param.id] = block;
    for (const [index, inst] of insts.entries()) {
      if (used(inst)) for (const arg of inst.args) this.noteUse(arg, block, index);
      this.blockOf[inst.id] = block;
      this.indexOf[inst.id] = index;
    }
    this.noteUse(exit.value, block, insts.length);
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length; i++) if (used(target.params[i])) this.noteUse(args[i], block, insts.length);
    }
  }

  private noteUse({ id }: Operand, block: Block, index: number): void {
    if (id < 0 || this.ignored[id]) return;
    if (this.blockOf[id] === block) this.lastLocalUse[id] = index;
    else {
      this.distantUses[id] ??= { last: new Map(), range: undefined };
      this.distantUses[id].last.set(block.index, index);
    }
  }

  private findRange({ last }: DistantUses, home: number): Range | null {
    this.sources ??= new Sources(this.fn);
    const liveIn = new Set(last.keys());
    const sources: number[] = [];
    let steps = 0;
    for (const block of liveIn) {
      this.sources.pushTo(sources, block);
      for (const source of sources) {
        if (!this.budget.allows(steps++)) return null;
        if (source !== home) liveIn.add(source);
      }
      truncate(sources, 0);
    }
    return liveIn;
  }
}
