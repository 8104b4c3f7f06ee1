/**
 * Gives edges a copy of the code that they lead to. A value of that code then has several definitions, so its uses
 * further on are mended with block parameters, on demand (Braun and others, "Simple and efficient construction of static
 * single assignment form"). Parameters that turn out needless are left to `simplify-cfg`.
 */
import {
  type Block,
  type Clone,
  type Const,
  dominators,
  type Edge,
  type Func,
  type Incoming,
  type Inst,
  type Operand,
  type PassContext,
  predecessors,
} from "../../plugin-interface.ts";

/** Blocks that have been copied. */
interface Region {
  readonly blocks: ReadonlySet<Block>;
  /** The copy that each new block belongs to. */
  readonly copies: Map<Block, Clone>;
  /** The greatest index of all these blocks, once they are in order. */
  last: number;
}

/** Use it within one rewrite, on regions that do not overlap, and end with `finish`. */
export class Duplicator {
  private readonly regions = new Map<Block, Region>();
  /** The region that defines each value. */
  private readonly homes = new Map<Operand, Region>();
  /** For each value, what stands for it in blocks outside its region. */
  private readonly versions = new Map<Operand, Map<Block, Operand>>();
  /** Edge arguments that were added, and are still to be mended themselves. */
  private readonly pending: (Incoming & { readonly position: number })[] = [];
  private incoming: readonly (readonly Incoming[])[] = [];
  private dominatorOf: readonly number[] = [];

  constructor(
    private readonly fn: Func,
    private readonly context: PassContext,
  ) {}

  /** Leads `edge` from the first of `blocks` to a copy of them all. */
  duplicate(
    edge: Edge,
    blocks: readonly Block[],
    settle?: (test: Inst, args: readonly Operand[]) => Const | undefined,
  ): Clone {
    const clone = this.context.editor.cloneBlocks(blocks, { args: edge.args, settle });
    const { copies } = this.regions.get(blocks[0]) ?? this.addRegion(blocks);
    for (const block of clone.blocks) copies.set(block, clone);
    edge.target = clone.blocks[0];
    edge.args = [];
    return clone;
  }

  finish(): void {
    const { fn, context, pending } = this;
    context.editor.sweep();
    this.incoming = context.analyses.of(predecessors, fn);
    this.dominatorOf = context.analyses.of(dominators, fn).parent;
    for (const region of this.regions.values()) {
      for (const { index } of [...region.blocks, ...region.copies.keys()]) region.last = Math.max(region.last, index);
    }
    for (const block of fn.blocks) {
      for (const { args } of [...block.insts, ...block.exit.edges]) {
        for (let i = 0; i < args.length; i++) args[i] = this.read(args[i], block);
      }
      block.exit.value = this.read(block.exit.value, block);
    }
    for (const { from, edge, position } of pending) edge.args[position] = this.read(edge.args[position], from);
  }

  private addRegion(blocks: readonly Block[]): Region {
    const region = { blocks: new Set(blocks), copies: new Map(), last: 0 };
    this.regions.set(blocks[0], region);
    for (const { params, insts } of blocks) for (const value of [...params, ...insts]) this.homes.set(value, region);
    return region;
  }

  /** What stands for the value in the block. A copy may have been given a value of another region, hence the loop. */
  private read(original: Operand, block: Block): Operand {
    let value = original;
    for (let home = this.homes.get(value); home && !home.blocks.has(block); home = this.homes.get(value)) {
      const version = this.versionIn(block, value, home);
      if (version === value) break;
      value = version;
    }
    return value;
  }

  private versionIn(start: Block, value: Operand, home: Region): Operand {
    const known = this.versions.get(value) ?? new Map<Block, Operand>();
    this.versions.set(value, known);
    const path: Block[] = [];
    let version: Operand | undefined;
    for (let block = start; !version; block = this.fn.blocks[this.dominatorOf[block.index]]) {
      version = home.blocks.has(block) ? value : (home.copies.get(block)?.valueFor(value) ?? known.get(block));
      if (version) break;
      path.push(block);
      // Every block between a join and its dominator comes after that, so past the last definition all paths agree.
      const mayDiffer = this.incoming[block.index].length > 1 && this.dominatorOf[block.index] < home.last;
      if (mayDiffer) version = this.join(block, value);
    }
    for (const block of path) known.set(block, version);
    return version;
  }

  private join(block: Block, value: Operand): Operand {
    for (const { from, edge } of this.incoming[block.index]) {
      this.pending.push({ from, edge, position: edge.args.push(value) - 1 });
    }
    return this.context.editor.addParam(block, value.span, value.name);
  }
}
