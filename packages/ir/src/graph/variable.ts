/**
 * Puts a variable with several definitions into SSA form, on demand (Braun and others, "Simple and efficient
 * construction of static single assignment form"). Parameters that turn out needless are left to `simplify-cfg`.
 */
import type { Dominators, EdgesInto, Incoming } from "./cfg.ts";
import { addParam, type Block, type Func, NONE, type Operand } from "./function.ts";

/** A read adds block parameters, and arguments for them, where definitions meet. Before any definition it holds None. */
export interface Variable {
  atStart(block: Block): Operand;
  atEnd(block: Block): Operand;
}

export class SsaUpdater implements Variable {
  private readonly starts = new Map<Block, Operand>();
  /** Edge arguments that were added, and are still to be found. */
  private readonly pending: (Incoming & { readonly position: number })[] = [];
  /** The greatest index of a block with a definition. */
  private last = 0;

  constructor(
    private readonly fn: Func,
    private readonly origin: Pick<Operand, "span" | "name">,
    private readonly ends: ReadonlyMap<Block, Operand>,
    private readonly incoming: EdgesInto,
    private readonly dominators: Dominators,
  ) {
    for (const { index } of ends.keys()) this.last = Math.max(this.last, index);
  }

  readonly atStart = (block: Block): Operand => {
    const value = this.climb(block);
    for (const { from, edge, position } of this.pending) edge.args[position] = this.ends.get(from) ?? this.climb(from);
    this.pending.length = 0;
    return value;
  };

  readonly atEnd = (block: Block): Operand => this.ends.get(block) ?? this.atStart(block);

  private climb(start: Block): Operand {
    const path: Block[] = [];
    let value = this.starts.get(start);
    for (let block = start; !value; ) {
      path.push(block);
      const above = this.fn.blocks[this.dominators.parent[block.index]];
      if (block.index === 0) value = NONE;
      // Every block between a join and its dominator comes after that, so past the last definition all paths agree.
      else if (this.incoming.isJoin(block) && above.index < this.last) value = this.join(block);
      else value = this.ends.get(above) ?? this.starts.get(above);
      block = above;
    }
    for (const block of path) this.starts.set(block, value);
    return value;
  }

  private join(block: Block): Operand {
    for (const { from, edge } of this.incoming.of(block)) {
      this.pending.push({ from, edge, position: edge.args.length });
      edge.args = [...edge.args, NONE];
    }
    return addParam(this.fn, block, this.origin.span, this.origin.name);
  }
}
