import type { Block, Edge, Func } from "./function.ts";
import { appended, filled } from "./lists.ts";
import { scratch } from "./scratch.ts";

/** An edge as its target sees it. */
export interface Incoming {
  readonly from: Block;
  readonly edge: Edge;
}

/** The edges into each block of a function, in the order of their sources. */
export interface EdgesInto {
  of(block: Block): Incoming[];
  /** Whether more than one edge leads there. */
  isJoin(block: Block): boolean;
}

/** The same for all blocks at once, by block index. */
export function predecessorsOf(fn: Func): Incoming[][] {
  const sources = new Sources(fn);
  return fn.blocks.map((block) => sources.of(block));
}

/** The predecessors are lists threaded through one array, so a block that nobody asks about costs no object. */
export class Sources implements EdgesInto {
  /** Where each block's list starts, or -1. Then, for each block's two edges, where the list that holds it goes on. */
  private readonly links: number[] | Int32Array;
  private readonly blocks: readonly Block[];

  /** `links` has room for three ints for each block. */
  constructor({ blocks }: Func, links: number[] | Int32Array = filled(3 * blocks.length, 0)) {
    const count = blocks.length;
    for (let at = 0; at < count; at++) links[at] = -1;
    for (let from = count - 1; from >= 0; from--) {
      const { edges } = blocks[from].exit;
      for (let i = 0; i < edges.length; i++) {
        links[count + 2 * from + i] = links[edges[i].target.index];
        links[edges[i].target.index] = 2 * from + i;
      }
    }
    this.links = links;
    this.blocks = blocks;
  }

  of({ index }: Block): Incoming[] {
    const { links, blocks } = this;
    let incoming: Incoming[] | undefined;
    for (let edge = links[index]; edge >= 0; edge = links[blocks.length + edge]) {
      const from = blocks[edge >> 1];
      incoming = appended(incoming, { from, edge: from.exit.edges[edge & 1] });
    }
    return incoming ?? [];
  }

  isJoin({ index }: Block): boolean {
    const first = this.links[index];
    return first >= 0 && this.links[this.blocks.length + first] >= 0;
  }

  /** Adds the block's predecessors to the list, once for each edge, but none whose index is below `least`. */
  pushTo(list: number[], block: number, least = 0): void {
    const { links, blocks } = this;
    for (let edge = links[block]; edge >= 0; edge = links[blocks.length + edge])
      if (edge >> 1 >= least) list.push(edge >> 1);
  }
}

const FEW_BLOCKS = 32;

/**
 * The dominator tree, by block index. Control flow is reducible (the verifier sees to it), so edges that close loops
 * cannot change a dominator and one sweep in reverse postorder finds them all. Each block also keeps a skip pointer
 * (Myers, "An applicative random-access stack"), so that a join of thousands of arms costs log n for each.
 */
export class Dominators {
  /** The immediate dominator; the entry has itself. */
  readonly parent: readonly number[];
  /** @internal */
  readonly depth: readonly number[];
  private readonly skip: number[];

  /** @internal */
  constructor(fn: Func) {
    const count = fn.blocks.length;
    const parent = filled(count, -1);
    const depth = filled(count, 0);
    // In a small function, the way up is short enough to take step by step.
    const skip = count > FEW_BLOCKS ? filled(count, 0) : parent;
    this.parent = parent;
    this.depth = depth;
    this.skip = skip;
    parent[0] = 0;
    for (let at = 0; at < count; at++) {
      if (at > 0) {
        const up = parent[at];
        const far = skip[up];
        depth[at] = depth[up] + 1;
        if (skip !== parent) skip[at] = depth[up] - depth[far] === depth[far] - depth[skip[far]] ? skip[far] : up;
      }
      for (const { target } of fn.blocks[at].exit.edges) {
        const to = target.index;
        if (to > at) parent[to] = parent[to] < 0 ? at : this.common(parent[to], at);
      }
    }
  }

  /** Every block dominates itself. */
  dominates(above: number, below: number): boolean {
    if (above >= below) return above === below;
    return this.parent[below] === above || this.ancestor(below, this.depth[above]) === above;
  }

  /** The blocks in an order where each is followed at once by all those that it dominates. */
  preorder(): number[] {
    const { parent } = this;
    const { lent } = scratch;
    /** How many blocks each dominates, besides itself. */
    const size = scratch.ints(parent.length);
    for (let at = parent.length - 1; at > 0; at--) size[parent[at]] += size[at] + 1;
    const order = filled(parent.length, 0);
    /** Where each block's next child goes. */
    const free = scratch.ints(parent.length);
    free[0] = 1;
    for (let at = 1; at < parent.length; at++) {
      const place = free[parent[at]];
      order[place] = at;
      free[at] = place + 1;
      free[parent[at]] += size[at] + 1;
    }
    scratch.lent = lent;
    return order;
  }

  /** @internal The nearest block that dominates both. */
  common(first: number, second: number): number {
    const { parent, depth, skip } = this;
    let a = this.ancestor(first, depth[second]);
    let b = this.ancestor(second, depth[first]);
    while (a !== b) {
      const step = skip[a] === skip[b] ? parent : skip;
      a = step[a];
      b = step[b];
    }
    return a;
  }

  private ancestor(block: number, level: number): number {
    const { parent, depth, skip } = this;
    let at = block;
    while (depth[at] > level) at = depth[skip[at]] >= level ? skip[at] : parent[at];
    return at;
  }
}
