/**
 * Decides which blocks come after the code of another, where all that lead to them can `break`, and which are placed at
 * the one edge that leads to them. All tables are lent, and go by block index. The entry starts no loop and follows
 * nothing, so 0 stands for none.
 */
import { type Block, Dominators, type Func, type Loops, scratch } from "@shapec/ir";

/** How many edges lead forward to each block. */
export function forwardEntries(blocks: readonly Block[]): Int32Array {
  const entries = scratch.ints(blocks.length);
  for (const { index, exit } of blocks)
    for (const { target } of exit.edges) if (target.index > index) entries[target.index]++;
  return entries;
}

export class Followers {
  readonly entries: Int32Array;
  /** The size of each block's dominator subtree. */
  readonly weight: Int32Array;
  /** The first of the blocks that come after the code of a block, and after a header's whole loop. */
  readonly firstJoin: Int32Array;
  readonly firstExit: Int32Array;
  /** For each of those the next one, or `LAST`. */
  readonly next: Int32Array;

  constructor(fn: Func, loops: Loops) {
    const { blocks } = fn;
    const { parent } = new Dominators(fn);
    this.entries = forwardEntries(blocks);
    this.weight = subtreeSizes(parent);
    this.firstJoin = scratch.ints(blocks.length);
    this.firstExit = scratch.ints(blocks.length);
    this.next = scratch.ints(blocks.length);
    const left = loopsLeft(blocks, loops, parent);
    this.link(parent, left, this.mainExits(parent, left));
  }

  /**
   * By header. Of the exits with one predecessor, only the largest moves out of its loop, the header's own counting double.
   * The others read as early returns.
   */
  private mainExits(parent: readonly number[], left: Int32Array): Int32Array {
    const { entries, weight } = this;
    const [mainExit, largest] = [scratch.ints(parent.length), scratch.ints(parent.length)];
    for (let at = 1; at < parent.length; at++) {
      const loop = left[at];
      const claim = parent[at] === loop ? 2 * weight[at] : weight[at];
      if (loop === 0 || entries[at] !== 1 || claim <= largest[loop]) continue;
      mainExit[loop] = at;
      largest[loop] = claim;
    }
    return mainExit;
  }

  private link(parent: readonly number[], left: Int32Array, mainExit: Int32Array): void {
    for (let at = parent.length - 1; at > 0; at--) {
      if (this.entries[at] < 2 && mainExit[left[at]] !== at) continue;
      const [firsts, owner] = [left[at] > 0 ? this.firstExit : this.firstJoin, left[at] || parent[at]];
      this.next[at] = firsts[owner] || LAST;
      firsts[owner] = at;
    }
  }

  has({ index }: Block): boolean {
    return this.next[index] !== 0;
  }

  /** How many come from this one on. */
  countFrom(first: number): number {
    let count = 0;
    for (let at = first; at > 0; at = this.next[at]) count++;
    return count;
  }
}

const LAST = -1;

function subtreeSizes(parent: readonly number[]): Int32Array {
  const sizes = scratch.ints(parent.length);
  for (let at = parent.length - 1; at > 0; at--) sizes[parent[at]] += ++sizes[at];
  return sizes;
}

/** For each block, the header of the outermost loop that is left on the way to it from its dominator. */
function loopsLeft(blocks: readonly Block[], loops: Loops, parent: readonly number[]): Int32Array {
  const left = scratch.ints(blocks.length);
  for (let at = 1; at < blocks.length && loops.all.length > 0; at++) {
    const own = loops.of(blocks[at]);
    const around = (own?.header.index === at ? own.parent : own)?.header.index ?? 0;
    for (let loop = loops.of(blocks[parent[at]]); loop && loop.header.index > around; loop = loop.parent)
      left[at] = loop.header.index;
  }
  return left;
}
