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
    const count = blocks.length;
    const { parent } = new Dominators(fn);
    const [entries, weight] = [forwardEntries(blocks), scratch.ints(count)];
    this.entries = entries;
    this.weight = weight;
    this.firstJoin = scratch.ints(count);
    this.firstExit = scratch.ints(count);
    this.next = scratch.ints(count);
    for (let at = count - 1; at > 0; at--) weight[parent[at]] += ++weight[at];

    // Of the exits with one predecessor, only the largest moves out of its loop, the header's own counting double.
    // The others read as early returns.
    const [left, mainExit, largest] = [scratch.ints(count), scratch.ints(count), scratch.ints(count)];
    for (let at = 1; at < count && loops.all.length > 0; at++) {
      const loop = loopLeft(loops, blocks[parent[at]], blocks[at]);
      const claim = parent[at] === loop ? 2 * weight[at] : weight[at];
      left[at] = loop;
      if (loop === 0 || entries[at] !== 1 || claim <= largest[loop]) continue;
      mainExit[loop] = at;
      largest[loop] = claim;
    }
    for (let at = count - 1; at > 0; at--) {
      if (entries[at] < 2 && mainExit[left[at]] !== at) continue;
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

/** The header of the outermost loop that is left on the way from a block's dominator to the block. */
function loopLeft(loops: Loops, dominator: Block, block: Block): number {
  const own = loops.of(block);
  const around = (own?.header === block ? own.parent : own)?.header.index ?? 0;
  let last = 0;
  for (let loop = loops.of(dominator); loop && loop.header.index > around; loop = loop.parent) last = loop.header.index;
  return last;
}
