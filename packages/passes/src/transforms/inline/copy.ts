import {
  addParam,
  appended,
  type Block,
  type Const,
  copyInst,
  type Edge,
  type Func,
  filled,
  type InlinedCall,
  type Inst,
  mapped,
  NONE,
  newBlock,
  newEdge,
  newExit,
  type Operand,
} from "@shapec/ir";
import { edgeTaken } from "../../analyses/behaviour.ts";
import type { Folder } from "../../analyses/constants/folder.ts";

const TESTS: ReadonlySet<string> = new Set("eq ne lt le gt ge flt fle fgt fge not is is_none".split(" "));

interface Copy {
  /** The first is the entry. They still return. */
  readonly blocks: readonly Block[];
  /** For each, the index of the callee's block that it began as. */
  readonly origins: readonly number[];
}

/**
 * Copies the callee's blocks for use in `caller`, with the call's arguments for its parameters. Like LLVM's
 * `CloneAndPruneFunctionInto`, it leaves out the branches that constant arguments rule out, which is much cheaper than
 * copying them for later passes to remove.
 */
export function copyBody(caller: Func, callee: Func, call: Inst, folder: Folder): Copy {
  return new Copier(caller, callee, call, folder);
}

class Copier implements Copy {
  blocks: Block[] = [];
  origins: number[] = [];
  /** By the callee's value ids and block indices. */
  private readonly values: Operand[];
  private readonly copies: (Block | undefined)[];
  private readonly entries: number[];
  private readonly site: InlinedCall;
  private moved: Map<InlinedCall, InlinedCall> | undefined = undefined;

  constructor(
    private readonly caller: Func,
    callee: Func,
    call: Inst,
    private readonly folder: Folder,
  ) {
    this.values = new Array<Operand>(callee.valueCount);
    this.copies = new Array<Block | undefined>(callee.blocks.length);
    this.entries = filled(callee.blocks.length, 0);
    this.site = { callee: callee.label, span: call.span, inlinedAt: call.inlinedAt };
    for (const { exit } of callee.blocks) for (const { target } of exit.edges) this.entries[target.index]++;
    const [entry] = callee.blocks;
    for (let i = 0; i < entry.params.length; i++) this.values[entry.params[i].id] = call.args[i];
    this.open(entry);
    // In reverse postorder every value is copied before its uses.
    for (const block of callee.blocks) {
      const copy = this.copies[block.index];
      if (copy) this.fill(copy, block);
    }
  }

  private open(block: Block): Block {
    const copy = newBlock(this.caller);
    this.copies[block.index] = copy;
    this.blocks = appended(this.blocks, copy);
    this.origins = appended(this.origins, block.index);
    return copy;
  }

  private fill(copy: Block, { insts, exit }: Block): void {
    for (const inst of insts) {
      const args = this.operands(inst.args);
      const settled = inst === exit.value && exit.op === "branch" ? this.settle(inst, args) : undefined;
      if (settled) this.values[inst.id] = settled;
      else {
        const made = copyInst(this.caller, inst, args);
        made.inlinedAt = this.under(inst.inlinedAt);
        this.values[inst.id] = made;
        copy.insts = appended(copy.insts, made);
      }
    }
    const value = this.operand(exit.value);
    const only = value.op === "const" && exit.edges.length > 0 ? edgeTaken(exit, value) : undefined;
    if (only && this.entries[only.target.index] === 1) {
      // Nothing else leads there, so its code goes on in this block.
      for (let i = 0; i < only.args.length; i++) this.values[only.target.params[i].id] = this.operand(only.args[i]);
      this.copies[only.target.index] = copy;
    } else if (only) copy.exit = newExit("jump", NONE, [this.edge(only)], exit.span);
    else {
      const edges = exit.op === "branch" ? [this.edge(exit.edges[0]), this.edge(exit.edges[1])] : exit.edges;
      copy.exit = newExit(exit.op, value, edges, exit.span);
      if (exit.op === "fail") copy.exit.inlinedAt = this.under(exit.inlinedAt);
    }
  }

  private settle(test: Inst, args: readonly Operand[]): Const | undefined {
    if (!TESTS.has(test.op) || args.some(({ op }) => op !== "const")) return undefined;
    const result = this.folder.fold(
      test,
      mapped(args, ({ attr }) => attr as Const["attr"]),
    );
    return result.op === "const" ? result : undefined;
  }

  private edge({ target, args }: Edge): Edge {
    let copy = this.copies[target.index];
    if (!copy) {
      copy = this.open(target);
      for (const { id, span, name } of target.params) this.values[id] = addParam(this.caller, copy, span, name);
    }
    return newEdge(copy, this.operands(args));
  }

  private readonly operand = (original: Operand): Operand => (original.id < 0 ? original : this.values[original.id]);

  private operands(originals: readonly Operand[]): Operand[] {
    return mapped(originals, this.operand);
  }

  private under(inner: InlinedCall | undefined): InlinedCall {
    if (!inner) return this.site;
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
