import { Sources } from "./cfg.ts";
import type { Block, Func } from "./function.ts";
import { appended } from "./lists.ts";
import { scratch } from "./scratch.ts";

export interface Loop {
  /** The only block that is entered from outside. */
  readonly header: Block;
  /** The loop around it. */
  readonly parent: Loop | undefined;
  /** In reverse postorder, with those of inner loops. */
  readonly blocks: readonly Block[];
}

export interface Loops {
  /** In the order of their headers, so each comes before those inside it. */
  readonly all: readonly Loop[];
  /** The innermost loop that the block belongs to. */
  of(block: Block): Loop | undefined;
}

interface GrowingLoop extends Loop {
  parent: GrowingLoop | undefined;
  blocks: Block[];
}

/** Empty between calls. */
const pending: number[] = [];

const NO_LOOPS: Loops = { all: [], of: () => undefined };

/**
 * The natural loops. Control flow is reducible, so each edge to a block that is not later closes one. Inner loops are
 * found first, walking back from those edges, and the walk of an outer loop steps over each of them at once.
 */
export function findLoops(fn: Func): Loops {
  if (!fn.blocks.some(closesLoop)) return NO_LOOPS;
  const { lent } = scratch;
  const sources = new Sources(fn, scratch.ints(3 * fn.blocks.length));
  const innermost = new Array<GrowingLoop | undefined>(fn.blocks.length);
  let all: GrowingLoop[] = [];
  for (let at = fn.blocks.length - 1; at > 0; at--) {
    sources.pushTo(pending, at, at);
    if (pending.length === 0) continue;
    const loop: GrowingLoop = { header: fn.blocks[at], parent: undefined, blocks: [] };
    all = appended(all, loop);
    innermost[at] = loop;
    for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
      let inner = innermost[index];
      while (inner?.parent) inner = inner.parent;
      if (inner === loop) continue;
      if (inner) inner.parent = loop;
      else innermost[index] = loop;
      sources.pushTo(pending, inner ? inner.header.index : index);
    }
  }
  // Counted first, by header, so that each list is made to measure.
  const sizes = scratch.ints(fn.blocks.length);
  for (const { index } of fn.blocks)
    for (let loop = innermost[index]; loop; loop = loop.parent) sizes[loop.header.index]++;
  for (const loop of all) loop.blocks = new Array<Block>(sizes[loop.header.index]);
  for (let at = fn.blocks.length - 1; at > 0; at--)
    for (let loop = innermost[at]; loop; loop = loop.parent) loop.blocks[--sizes[loop.header.index]] = fn.blocks[at];
  scratch.lent = lent;
  return { all: all.reverse(), of: (block) => innermost[block.index] };
}

function closesLoop({ index, exit }: Block): boolean {
  for (const { target } of exit.edges) if (target.index <= index) return true;
  return false;
}
