/**
 * Rebuilds loops and ifs from a reducible graph, after Ramsey, "Beyond Relooper".
 *
 * A block with one predecessor is placed at the edge that leads to it. Any other follows a labelled region around the
 * code of its dominator, so that a jump to it is a `break`, or nothing where control falls there anyway. Once ifs are
 * nested a few deep, only the smaller arm nests and the larger runs on after it: a chain of any length stays flat.
 */
import { type Block, Dominators, type Edge, type Func, filled, type Loops } from "@shapec/ir";

export type Shape =
  | { readonly kind: "code"; readonly block: Block }
  | { readonly kind: "pass"; readonly from: Block; readonly edge: Edge }
  | { readonly kind: "if"; readonly block: Block; readonly yes: Shape[]; readonly no: Shape[] }
  | { readonly kind: "break" | "continue"; readonly region: Region }
  | Region;

export type Region = {
  body: Shape[];
  /** Whether a jump names it. A plain region that none names has been replaced by its body. */
  named: boolean;
} & (
  | { readonly kind: "region" }
  | { readonly kind: "loop"; readonly header: Block; readonly isInnermost: boolean; readonly isNested: boolean }
);

/** Beyond this depth an `if` has no `else`. */
const READABLE_DEPTH = 12;
/** JavaScript parsers recurse, so they refuse what nests much deeper than this. */
const MAX_DEPTH = 500;

/** Where control goes at the end of a list of shapes, and on a plain `break` or `continue`. */
interface Context {
  readonly next: Block | undefined;
  readonly loop: Region | undefined;
  readonly depth: number;
}

/** The function's shapes, or undefined if they would nest too deeply. */
export function structure(fn: Func, loops: Loops): Shape[] | undefined {
  if (fn.blocks.length === 1) return [{ kind: "code", block: fn.blocks[0] }];
  const builder = new Structurer(fn, loops);
  const shapes: Shape[] = [];
  builder.place(fn.blocks[0], shapes, { next: undefined, loop: undefined, depth: 0 });
  return builder.tooDeep ? undefined : shapes;
}

/** How many edges lead forward to each block. */
export function forwardEntries(blocks: readonly Block[]): number[] {
  const entries = filled(blocks.length, 0);
  for (const { index, exit } of blocks)
    for (const { target } of exit.edges) if (target.index > index) entries[target.index]++;
  return entries;
}

function subtreeSizes(parent: readonly number[]): number[] {
  const sizes = filled(parent.length, 1);
  for (let at = parent.length - 1; at > 0; at--) sizes[parent[at]] += sizes[at];
  return sizes;
}

class Structurer {
  tooDeep = false;
  /** For each block the header of its innermost loop, and for each header that of the loop around it; else -1. */
  private readonly innermost: number[];
  private readonly outer: number[];
  /** The headers of the loops that hold others. */
  private readonly enclosing: ReadonlySet<number>;
  private readonly entries: number[];
  /** The size of each block's dominator subtree. */
  private readonly weight: number[];
  /** The blocks that come after the code of a block, and after a header's whole loop. */
  private readonly joins: (Block[] | undefined)[];
  private readonly exits: (Block[] | undefined)[];
  /** The region that ends just before a join or exit, and the loop that a header starts. */
  private readonly before = new Map<Block, Region>();
  private readonly loops = new Map<Block, Region>();
  /** Where a plain `break` leads: to a block, or along the edge that is taken after the loop. */
  private readonly afterLoop = new Map<Region | undefined, Block | Edge | undefined>();

  constructor(fn: Func, loops: Loops) {
    const { blocks } = fn;
    const { parent } = new Dominators(fn);
    this.innermost = blocks.map((block) => loops.of(block)?.header.index ?? -1);
    this.outer = filled(blocks.length, -1);
    for (const loop of loops.all) this.outer[loop.header.index] = loop.parent?.header.index ?? -1;
    this.enclosing = new Set(this.outer);
    this.entries = forwardEntries(blocks);
    this.weight = subtreeSizes(parent);
    this.joins = new Array(blocks.length);
    this.exits = new Array(blocks.length);
    this.findFollowers(blocks, parent);
  }

  private findFollowers(blocks: readonly Block[], parent: readonly number[]): void {
    const { innermost, outer, entries, weight } = this;
    // The outermost loop that is left on the way from a block's dominator to the block.
    const left = blocks.map(({ index }) => {
      const around = innermost[index] === index ? outer[index] : innermost[index];
      let last = -1;
      for (let loop = innermost[parent[index]]; loop > around; loop = outer[loop]) last = loop;
      return last;
    });
    // Of the exits with one predecessor, only the largest moves out of its loop, the header's own counting double.
    // The others read as early returns.
    const mainExit = filled(blocks.length, -1);
    const claim = (at: number): number => (at < 0 ? 0 : parent[at] === left[at] ? 2 * weight[at] : weight[at]);
    left.forEach((loop, at) => {
      if (loop >= 0 && entries[at] === 1 && claim(at) > claim(mainExit[loop])) mainExit[loop] = at;
    });
    for (const block of blocks) {
      const at = block.index;
      if (entries[at] < 2 && (left[at] < 0 || mainExit[left[at]] !== at)) continue;
      const [lists, owner] = left[at] >= 0 ? [this.exits, left[at]] : [this.joins, parent[at]];
      lists[owner] ??= [];
      lists[owner].push(block);
      this.before.set(block, { kind: "region", body: [], named: false });
    }
  }

  /** Appends the block and all that it dominates. What comes after it at the same depth is a loop, not a recursion. */
  place(first: Block, shapes: Shape[], context: Context): void {
    if (context.depth > MAX_DEPTH) this.tooDeep = true;
    for (let block: Block | undefined = first; block && !this.tooDeep; ) {
      block =
        this.innermost[block.index] === block.index
          ? this.placeLoop(block, shapes, context)
          : this.placeBlock(block, shapes, context);
    }
  }

  /** This and the next few return the block that is still to be placed at the end of `shapes`, if there is one. */
  private placeLoop(header: Block, shapes: Shape[], context: Context): Block | undefined {
    const exits = this.exits[header.index];
    // The header's own way out is taken after the loop, which leaves a plain `while (condition)`.
    const last = header.exit.edges.find(({ target }) =>
      exits ? target === exits[0] && this.entries[target.index] === 1 : !this.isWithin(target, header),
    );
    return this.enclose(exits, shapes, context, (inner, around) => {
      const isNested = this.outer[header.index] >= 0;
      const isInnermost = !this.enclosing.has(header.index);
      const loop: Region = { kind: "loop", header, isInnermost, isNested, body: [], named: false };
      const inside = { next: header, loop, depth: around.depth + 1 };
      this.loops.set(header, loop);
      this.afterLoop.set(loop, last ?? around.next);
      const rest = this.placeBlock(header, loop.body, inside);
      if (rest) this.place(rest, loop.body, inside);
      inner.push(loop);
      return last && this.follow(header, last, inner, around);
    });
  }

  private isWithin(block: Block, header: Block): boolean {
    let loop = this.innermost[block.index];
    while (loop > header.index) loop = this.outer[loop];
    return loop === header.index;
  }

  private placeBlock(block: Block, shapes: Shape[], context: Context): Block | undefined {
    shapes.push({ kind: "code", block });
    return this.enclose(this.joins[block.index], shapes, context, (inner, inside) => this.leave(block, inner, inside));
  }

  /** Places `core`, then each follower, with a region that ends just before each. */
  private enclose(
    followers: readonly Block[] | undefined,
    shapes: Shape[],
    context: Context,
    core: (shapes: Shape[], context: Context) => Block | undefined,
  ): Block | undefined {
    if (!followers) return core(shapes, context);
    let body: Shape[] = [];
    followers.forEach((next, i) => {
      const inside = { next, loop: context.loop, depth: context.depth + followers.length - i };
      if (inside.depth > MAX_DEPTH) this.tooDeep = true;
      if (this.tooDeep) return;
      const rest = i === 0 ? core(body, inside) : followers[i - 1];
      if (rest) this.place(rest, body, inside);
      const region = this.before.get(next) as Region;
      region.body = body;
      if (region.named) body = [region];
    });
    for (const shape of body) shapes.push(shape);
    return followers[followers.length - 1];
  }

  private leave(block: Block, shapes: Shape[], context: Context): Block | undefined {
    const [first, second] = block.exit.edges;
    if (!second) return first && this.follow(block, first, shapes, context);
    const arm = (edge: Edge, next: Block | undefined): Shape[] => {
      const inner: Shape[] = [];
      const inside = { next, loop: context.loop, depth: context.depth + 1 };
      const rest = this.follow(block, edge, inner, inside);
      if (rest) this.place(rest, inner, inside);
      return inner;
    };
    const [small, large] = this.size(second) < this.size(first) ? [second, first] : [first, second];
    if (context.depth < READABLE_DEPTH && !this.leaves(small, context)) {
      const [yes, no] = [arm(first, context.next), arm(second, context.next)];
      shapes.push({ kind: "if", block, yes, no });
      return undefined;
    }
    const guard = arm(small, undefined);
    shapes.push({ kind: "if", block, yes: small === first ? guard : [], no: small === first ? [] : guard });
    return this.follow(block, large, shapes, context);
  }

  private isJump(target: Block): boolean {
    return this.before.has(target) || this.loops.has(target);
  }

  private size({ target }: Edge): number {
    return this.isJump(target) ? 0 : this.weight[target.index];
  }

  /** Whether the arm would end in a jump or return even with an `else`, so that it reads better as a guard. */
  private leaves({ target }: Edge, { next }: Context): boolean {
    if (next === undefined) return true;
    if (this.isJump(target)) return target !== next;
    const { edges } = target.exit;
    return edges.length === 0 || (edges.length === 1 && this.isJump(edges[0].target) && edges[0].target !== next);
  }

  private follow(from: Block, edge: Edge, shapes: Shape[], { next, loop }: Context): Block | undefined {
    const { target } = edge;
    if (loop && this.afterLoop.get(loop) === edge) {
      shapes.push({ kind: "break", region: loop });
      return undefined;
    }
    shapes.push({ kind: "pass", from, edge });
    if (!this.isJump(target)) return target;
    if (target === next) return undefined;
    const kind = target.index <= from.index ? "continue" : "break";
    const endsLoop = loop !== undefined && kind === "break" && this.afterLoop.get(loop) === target;
    const region = (endsLoop ? loop : (kind === "continue" ? this.loops : this.before).get(target)) as Region;
    if (region !== loop) region.named = true;
    shapes.push({ kind, region });
    return undefined;
  }
}
