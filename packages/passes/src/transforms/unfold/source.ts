import {
  type Block,
  contents,
  type EdgesInto,
  edgesInto,
  type Func,
  type Loop,
  type Loops,
  loops,
  type Operand,
  type PassContext,
} from "../../plugin-interface.ts";

/** A function that unfolding reads. It must not change while this is in use. */
export class Source {
  readonly size: number;
  readonly loops: Loops;
  readonly incoming: EdgesInto;
  /** The block that defines each value, by id. */
  readonly homes: Block[];
  private carried: Operand[][] | undefined = undefined;

  constructor(
    readonly fn: Func,
    { analyses }: PassContext,
  ) {
    this.size = analyses.of(contents, fn).size;
    this.loops = analyses.of(loops, fn);
    this.incoming = analyses.of(edgesInto, fn);
    this.homes = new Array<Block>(fn.valueCount);
    for (const block of fn.blocks) {
      for (const { id } of block.params) this.homes[id] = block;
      for (const { id } of block.insts) this.homes[id] = block;
    }
  }

  isWithin(block: Block, loop: Loop): boolean {
    let around = this.loops.of(block);
    while (around && around !== loop) around = around.parent;
    return around === loop;
  }

  /** Whether one of the block's edges leaves the loop. */
  leaves({ exit }: Block, loop: Loop): boolean {
    return exit.edges.some(({ target }) => !this.isWithin(target, loop));
  }

  /** All that the code from this block on needs: its parameters, then the earlier values that are still to be read. */
  carriedInto({ index }: Block): readonly Operand[] {
    this.carried ??= this.findCarried();
    return this.carried[index];
  }

  private findCarried(): Operand[][] {
    const { blocks } = this.fn;
    const live = blocks.map(({ params }) => new Set<Operand>(params));
    const use = (value: Operand, user: Block): void => {
      if (value.id < 0 || this.homes[value.id] === user) return;
      const pending = [user];
      for (let block = pending.pop(); block; block = pending.pop()) {
        if (block === this.homes[value.id] || live[block.index].has(value)) continue;
        live[block.index].add(value);
        for (const { from } of this.incoming.of(block)) pending.push(from);
      }
    };
    for (const block of blocks) {
      for (const { args } of block.insts) for (const arg of args) use(arg, block);
      for (const { args } of block.exit.edges) for (const arg of args) use(arg, block);
      use(block.exit.value, block);
    }
    return live.map((values) => [...values]);
  }
}
