/**
 * Gives edges a copy of the code that they lead to. A value of that code then has several definitions, so its uses
 * further on are mended with the SSA updater.
 */
import type { Block, Clone, Const, Edge, Func, Inst, Operand, PassContext, Variable } from "../../plugin-interface.ts";

/** Blocks that have been copied. */
interface Region {
  readonly blocks: ReadonlySet<Block>;
  /** The copy that each new block belongs to. */
  readonly copies: Map<Block, Clone>;
}

/** Use it within one rewrite, on regions that do not overlap, and end with `finish`. */
export class Duplicator {
  private readonly regions = new Map<Block, Region>();
  /** The region that defines each value. */
  private readonly homes = new Map<Operand, Region>();
  /** For each value that is used outside its region, all its definitions. */
  private readonly variables = new Map<Operand, Variable>();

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
    const { fn, context } = this;
    context.editor.sweep();
    // Reading adds parameters, whose arguments may be values of other regions, and are mended in the next round.
    let mended = fn.blocks.map(() => 0);
    for (let known = -1; known < fn.valueCount; ) {
      const counts = fn.blocks.map(({ params }) => params.length);
      const isFirst = known < 0;
      known = fn.valueCount;
      for (const block of fn.blocks) {
        if (isFirst) this.mendCode(block);
        for (const edge of block.exit.edges) {
          for (let i = mended[edge.target.index]; i < counts[edge.target.index]; i++) {
            const value = this.read(edge.args[i], block);
            edge.args[i] = value;
          }
        }
      }
      mended = counts;
    }
  }

  private mendCode(block: Block): void {
    for (const { args } of block.insts) for (let i = 0; i < args.length; i++) args[i] = this.read(args[i], block);
    block.exit.value = this.read(block.exit.value, block);
  }

  private addRegion(blocks: readonly Block[]): Region {
    const region = { blocks: new Set(blocks), copies: new Map() };
    this.regions.set(blocks[0], region);
    for (const { params, insts } of blocks) {
      for (const param of params) this.homes.set(param, region);
      for (const inst of insts) this.homes.set(inst, region);
    }
    return region;
  }

  /** What stands for the value in the block. A copy may have been given a value of another region, hence the loop. */
  private read(original: Operand, block: Block): Operand {
    let value = original;
    for (let home = this.homes.get(value); home && !home.blocks.has(block); home = this.homes.get(value)) {
      const version = this.variableOf(value, home).atEnd(block);
      if (version === value) break;
      value = version;
    }
    return value;
  }

  private variableOf(value: Operand, { blocks, copies }: Region): Variable {
    let variable = this.variables.get(value);
    if (variable) return variable;
    const definitions = new Map<Block, Operand>();
    for (const block of blocks) definitions.set(block, value);
    for (const [block, clone] of copies) definitions.set(block, clone.valueFor(value));
    variable = this.context.editor.variable(value, definitions);
    this.variables.set(value, variable);
    return variable;
  }
}
