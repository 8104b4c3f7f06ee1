/**
 * Rebuilds loops and ifs from a reducible graph, after Ramsey, "Beyond Relooper".
 *
 * A block with one predecessor is placed at the edge that leads to it. Any other follows a labelled region around the
 * code of its dominator, so that a jump to it is a `break`, or nothing where control falls there anyway. Once ifs are
 * nested a few deep, only the smaller arm nests and the larger runs on after it: a chain of any length stays flat.
 * Where kinds decide a branch, only the arm that is taken is placed.
 */
import { type Block, type Edge, type Func, type Loop, type Loops, scratch } from "@shapec/ir";
import type { FunctionKinds } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { Followers } from "./followers.ts";

/** Beyond this depth an `if` has no `else`. */
const READABLE_DEPTH = 12;
/** JavaScript parsers recurse, so they refuse what nests much deeper than this. */
const MAX_DEPTH = 500;

/** What goes between the loops and ifs. Each method that writes adds to `out`. */
export interface Contents {
  readonly out: js.StatementStack;
  writeBlock(block: Block): void;
  writeMoves(from: Block, edge: Edge): void;
  /** `statement` has no test yet. */
  writeLoop(loop: Loop, statement: js.Statement): void;
  conditionOf(block: Block): js.Expression;
}

/** Writes the function, or else nothing, if it would nest too deeply. Gives whether it did. */
export function writeStructured(fn: Func, kinds: FunctionKinds, loops: Loops, contents: Contents): boolean {
  const [{ height }, [entry]] = [contents.out, fn.blocks];
  if (fn.blocks.length === 1) {
    contents.writeBlock(entry);
    return true;
  }
  const structurer = new Structurer(fn, kinds, loops, contents);
  structurer.place(entry, undefined, 0);
  if (structurer.isTooDeep) contents.out.drop(height);
  return !structurer.isTooDeep;
}

/** The last resort: the blocks as the cases of one switch. */
export function writeAsSwitch(fn: Func, kinds: FunctionKinds, contents: Contents): void {
  const { out } = contents;
  const { height } = out;
  const next = js.variable("next");
  const cases = fn.blocks.map((block) => {
    contents.writeBlock(block);
    const arms = block.exit.edges
      .filter((edge) => kinds.takes(block, edge))
      .map((edge) => {
        const start = out.height;
        contents.writeMoves(block, edge);
        return [...out.take(start), js.define(next, js.literal(edge.target.index)), js.CONTINUE];
      });
    return [
      ...out.take(height),
      ...(arms.length > 1 ? [branch(block, contents.conditionOf(block), arms[0], arms[1])] : arms.flat()),
    ];
  });
  out.push(js.define(next, js.ZERO));
  out.push(js.loop("while", js.TRUE, [js.select(next, cases)]));
}

/** It has a site of its own, so that the edges' assignments are not printed as if they were part of the test. */
function branch({ exit }: Block, test: js.Expression, yes: js.Statement[], no: js.Statement[]): js.Statement {
  return js.when(test, yes, no, { span: exit.span, inlinedAt: exit.inlinedAt });
}

/** Throughout, `next` is the block to which control falls at the end of the statements that are being written. */
class Structurer {
  isTooDeep = false;
  private readonly out: js.StatementStack;
  private readonly followers: Followers;
  /** By block index: the label of the region that ends just before it, and of the loop that it starts, once a jump names them. */
  private readonly regionLabels: (string | undefined)[];
  private readonly loopLabels: (string | undefined)[];
  private labelCount = 0;
  /** By block index, 1 for the header of a loop that has been started. */
  private readonly isStarted: Int32Array;
  /** Where a plain `continue` leads, and a plain `break`: to a block, or along the edge that is taken after the loop. */
  private header: Block | undefined = undefined;
  private afterLoop: Block | Edge | undefined = undefined;

  constructor(
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    private readonly loops: Loops,
    private readonly contents: Contents,
  ) {
    this.out = contents.out;
    this.followers = new Followers(fn, loops);
    this.regionLabels = scratch.table(fn.blocks.length);
    this.loopLabels = scratch.table(fn.blocks.length);
    this.isStarted = scratch.ints(fn.blocks.length);
  }

  /** Writes the block and all that it dominates. What comes after it at the same depth is a loop, not a recursion. */
  place(first: Block | undefined, next: Block | undefined, depth: number): void {
    if (depth > MAX_DEPTH) this.isTooDeep = true;
    for (let block = first; block && !this.isTooDeep && this.kinds.reaches(block); ) {
      const loop = this.loops.of(block);
      block =
        loop?.header === block
          ? this.enclose(block, loop, this.followers.firstExit[block.index], next, depth)
          : this.placeBlock(block, next, depth);
    }
  }

  /** This and the next few give the block that is still to be placed after what they have written, if there is one. */
  private placeBlock(block: Block, next: Block | undefined, depth: number): Block | undefined {
    this.contents.writeBlock(block);
    return this.enclose(block, undefined, this.followers.firstJoin[block.index], next, depth);
  }

  /** Places the loop, or else the block's exit, and then each follower, with a region that ends just before each. */
  private enclose(
    block: Block,
    loop: Loop | undefined,
    first: number,
    next: Block | undefined,
    depth: number,
  ): Block | undefined {
    if (first === 0) return loop ? this.placeLoop(loop, next, depth) : this.leave(block, next, depth);
    const { out, followers } = this;
    const start = out.height;
    let inside = depth + followers.countFrom(first);
    if (inside > MAX_DEPTH) this.isTooDeep = true;
    let last: Block | undefined;
    for (let at = first; at > 0 && !this.isTooDeep; at = followers.next[at], inside--) {
      const follower = this.fn.blocks[at];
      this.place(last ?? this.enclose(block, loop, 0, follower, inside), follower, inside);
      const label = this.regionLabels[at];
      if (label) out.push(js.block(label, out.take(start)));
      last = follower;
    }
    return last;
  }

  private placeLoop(loop: Loop, next: Block | undefined, depth: number): Block | undefined {
    const { header } = loop;
    const { entries, firstExit } = this.followers;
    const exit = firstExit[header.index];
    // The header's own way out is taken after the loop, which leaves a plain `while (condition)`.
    const last = header.exit.edges.find(({ target }) =>
      exit > 0 ? target.index === exit && entries[exit] === 1 : !this.isWithin(target, loop),
    );
    const [outer, afterOuter, start] = [this.header, this.afterLoop, this.out.height];
    this.header = header;
    this.afterLoop = last ?? next;
    this.isStarted[header.index] = 1;
    this.place(this.placeBlock(header, header, depth + 1), header, depth + 1);
    this.header = outer;
    this.afterLoop = afterOuter;
    this.contents.writeLoop(loop, js.loop("while", js.TRUE, this.out.take(start), this.loopLabels[header.index]));
    return last && this.kinds.takes(header, last) ? this.follow(header, last, next) : undefined;
  }

  private isWithin(block: Block, loop: Loop): boolean {
    let around = this.loops.of(block);
    while (around && around.header.index > loop.header.index) around = around.parent;
    return around === loop;
  }

  private leave(block: Block, next: Block | undefined, depth: number): Block | undefined {
    const { edges } = block.exit;
    if (edges.length === 0) return undefined;
    const [first, second] = [edges[0], edges[edges.length - 1]];
    if (first === second || !this.kinds.takes(block, second))
      return this.kinds.takes(block, first) ? this.follow(block, first, next) : undefined;
    if (!this.kinds.takes(block, first)) return this.follow(block, second, next);
    const test = this.contents.conditionOf(block);
    const small = this.size(second) < this.size(first) ? second : first;
    if (depth < READABLE_DEPTH && !this.leaves(small, next)) {
      this.out.push(branch(block, test, this.arm(block, first, next, depth), this.arm(block, second, next, depth)));
      return undefined;
    }
    const guard = this.arm(block, small, undefined, depth);
    this.out.push(small === first ? branch(block, test, guard, js.NOTHING) : branch(block, test, js.NOTHING, guard));
    return this.follow(block, small === first ? second : first, next);
  }

  private arm(from: Block, edge: Edge, next: Block | undefined, depth: number): js.Statement[] {
    const start = this.out.height;
    const rest = this.follow(from, edge, next);
    if (rest) this.place(rest, next, depth + 1);
    return this.out.take(start);
  }

  private isJump(target: Block): boolean {
    return this.followers.has(target) || this.isStarted[target.index] === 1;
  }

  private size({ target }: Edge): number {
    return this.isJump(target) ? 0 : this.followers.weight[target.index];
  }

  /** Whether the arm would end in a jump or return even with an `else`, so that it reads better as a guard. */
  private leaves({ target }: Edge, next: Block | undefined): boolean {
    if (next === undefined) return true;
    if (this.isJump(target)) return target !== next;
    const { edges } = target.exit;
    return edges.length === 0 || (edges.length === 1 && this.isJump(edges[0].target) && edges[0].target !== next);
  }

  private follow(from: Block, edge: Edge, next: Block | undefined): Block | undefined {
    const { target } = edge;
    if (this.afterLoop === edge) {
      this.out.push(js.BREAK);
      return undefined;
    }
    this.contents.writeMoves(from, edge);
    if (!this.isJump(target)) return target;
    if (target !== next) this.out.push(this.jumpTo(target, target.index <= from.index));
    return undefined;
  }

  private jumpTo(target: Block, isBack: boolean): js.Statement {
    if (target === (isBack ? this.header : this.afterLoop)) return isBack ? js.CONTINUE : js.BREAK;
    const labels = isBack ? this.loopLabels : this.regionLabels;
    labels[target.index] ??= `${isBack ? "loop" : "block"}${++this.labelCount}`;
    return js.jump(isBack ? "continue" : "break", labels[target.index]);
  }
}
