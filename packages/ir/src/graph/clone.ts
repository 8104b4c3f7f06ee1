/** Copies blocks, for inlining, specializing, peeling a loop and threading a jump. */
import {
  addParam,
  type Block,
  type Const,
  copyInst,
  type Edge,
  type Exit,
  type Func,
  type InlinedCall,
  type Inst,
  NONE,
  newBlock,
  newEdge,
  newExit,
  type Operand,
} from "./function.ts";
import { appended } from "./lists.ts";
import { resolve } from "./normalize.ts";

export interface CloneOptions {
  /** What stands for each parameter of the first block. Its copy has none. */
  readonly args: readonly Operand[];
  /** The call that the copy replaces, which a failure in it will show in its call stack. */
  readonly inlinedAt?: InlinedCall;
  /** The value of a branch's test on these operands, if it is known. The arm that is not taken is then left out. */
  readonly settle?: (test: Inst, args: readonly Operand[]) => Const | undefined;
}

export interface Clone {
  /** The first is where the copy is entered. */
  readonly blocks: readonly Block[];
  /** The block that holds an original's code, unless that was left out. */
  blockFor(original: Block): Block | undefined;
  /** What stands for a value in the copy. One that is defined elsewhere stands for itself. */
  valueFor(original: Operand): Operand;
}

/** Which constants are truthy is for `runtime` to say. */
type EdgeTaken = (exit: Exit, condition: Const) => Edge;

/**
 * `originals` are in reverse postorder, and only the first is entered from elsewhere. An edge that leaves them, or goes
 * back to the first, keeps its target. Like LLVM's `CloneAndPruneFunctionInto`, this leaves out what known tests rule
 * out, which is much cheaper than copying it for later passes to remove.
 */
export function cloneBlocks(
  into: Func,
  originals: readonly Block[],
  options: CloneOptions,
  edgeTaken: EdgeTaken,
): Clone {
  return new Cloner(into, originals, options, edgeTaken);
}

class Cloner implements Clone {
  blocks: Block[] = [];
  /** By the originals' ids, as are the two that follow. V8 keeps them sparse where the ids are. */
  private readonly values: (Operand | undefined)[];
  private readonly copies: (Block | undefined)[];
  /** How many edges lead to each of the originals but the first. */
  private readonly entries: (number | undefined)[];
  private moved: Map<InlinedCall, InlinedCall> | undefined = undefined;

  constructor(
    private readonly into: Func,
    originals: readonly Block[],
    private readonly options: CloneOptions,
    private readonly edgeTaken: EdgeTaken,
  ) {
    let lastValue = 0;
    let lastBlock = 0;
    for (const { id, params, insts } of originals) {
      lastValue = Math.max(lastValue, params.at(-1)?.id ?? 0, insts.at(-1)?.id ?? 0);
      lastBlock = Math.max(lastBlock, id);
    }
    // Only a guess at the room that they need, and none for a few blocks of a large function.
    const isDense = originals[0].index === 0;
    this.values = new Array(isDense ? lastValue + 1 : 0);
    this.copies = new Array(isDense ? lastBlock + 1 : 0);
    const entries = new Array(isDense && originals.length > 1 ? lastBlock + 1 : 0);
    this.entries = entries;
    for (let i = 1; i < originals.length; i++) entries[originals[i].id] = 0;
    for (const { exit } of originals) {
      for (const { target } of exit.edges) {
        const count = entries[target.id];
        if (count !== undefined) entries[target.id] = count + 1;
      }
    }
    const first = originals[0];
    for (let i = 0; i < first.params.length; i++) this.values[first.params[i].id] = options.args[i];
    this.open(first);
    // In reverse postorder every value is copied before its uses.
    for (const block of originals) {
      const copy = this.copies[block.id];
      if (copy) this.fill(copy, block);
    }
  }

  blockFor(original: Block): Block | undefined {
    return this.copies[original.id];
  }

  readonly valueFor = (original: Operand): Operand => {
    const value = original.replacement === undefined ? original : resolve(original);
    return value.id < 0 ? value : (this.values[value.id] ?? value);
  };

  private open(block: Block): Block {
    const copy = newBlock(this.into);
    this.copies[block.id] = copy;
    this.blocks = appended(this.blocks, copy);
    return copy;
  }

  private fill(copy: Block, { insts, exit }: Block): void {
    for (const inst of insts) {
      if (inst.replacement !== undefined) continue;
      const args = inst.args.map((arg) => this.valueFor(arg));
      const settled = inst === exit.value && exit.op === "branch" ? this.options.settle?.(inst, args) : undefined;
      if (settled) this.values[inst.id] = settled;
      else {
        const made = copyInst(this.into, inst, args);
        made.inlinedAt = this.under(inst.inlinedAt);
        this.values[inst.id] = made;
        copy.insts = appended(copy.insts, made);
      }
    }
    const value = this.valueFor(exit.value);
    const only = value.op === "const" && exit.edges.length > 0 ? this.edgeTaken(exit, value) : undefined;
    if (only && this.entries[only.target.id] === 1) {
      // Nothing else leads there, so its code goes on in this block.
      for (let i = 0; i < only.args.length; i++) this.values[only.target.params[i].id] = this.valueFor(only.args[i]);
      this.copies[only.target.id] = copy;
    } else if (only) copy.exit = newExit("jump", NONE, [this.edge(only)], exit.span);
    else {
      const edges = exit.op === "branch" ? [this.edge(exit.edges[0]), this.edge(exit.edges[1])] : exit.edges;
      copy.exit = newExit(exit.op, value, edges, exit.span);
      copy.exit.inlinedAt = this.under(exit.inlinedAt);
    }
  }

  private edge({ target, args }: Edge): Edge {
    let copy = this.entries[target.id] === undefined ? target : this.copies[target.id];
    if (!copy) {
      copy = this.open(target);
      for (const param of target.params) this.values[param.id] = addParam(this.into, copy, param.span, param.name);
    }
    return newEdge(
      copy,
      args.map((arg) => this.valueFor(arg)),
    );
  }

  private under(inner: InlinedCall | undefined): InlinedCall | undefined {
    const outer = this.options.inlinedAt;
    if (!inner || !outer) return inner ?? outer;
    this.moved ??= new Map();
    const copy = this.moved.get(inner) ?? {
      callee: inner.callee,
      span: inner.span,
      inlinedAt: this.under(inner.inlinedAt),
    };
    this.moved.set(inner, copy);
    return copy;
  }
}
