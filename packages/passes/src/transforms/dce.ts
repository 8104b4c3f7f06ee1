/**
 * Removes instructions and block parameters whose values nobody needs, unused cycles through loops included.
 *
 *   %1 = eq %0, 2   =>   return %0
 *   return %0
 *
 * Sound because anything that may write, fail or not end stays, as does every branch. Declared types are not checked,
 * so even `add` may fail, and stays unless the ranges of its operands rule that out.
 */
import {
  type Analyses,
  type Block,
  type Editor,
  effects,
  type Func,
  type FunctionPass,
  type Inst,
  OPS,
  type Operand,
  type PassContext,
  ranges,
} from "../plugin-interface.ts";

export const dce: FunctionPass = {
  name: "dce",
  description: "removes instructions and block parameters that nothing needs",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const liveness = new Liveness(fn, context);
    // Backwards, so that few instructions are asked for their effects: most are needed by a later one.
    for (let at = fn.blocks.length - 1; at >= 0; at--) liveness.sift(fn.blocks[at]);
    if (fn.blocks.some((block) => liveness.hasDead(block))) removeDead(fn, liveness, context.editor);
  },
};

class Liveness {
  private readonly analyses: Analyses;
  private readonly live: Int32Array;
  /** The values whose operands are still to be marked. */
  private readonly pending: (Operand | undefined)[];
  private waiting = 0;
  /** The arguments passed to each parameter, as lists: `first` by its id, and then `next`. They end with 0. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly passed: (Operand | undefined)[];

  constructor(
    private readonly fn: Func,
    { analyses, scratch }: PassContext,
  ) {
    let count = 1;
    for (const { exit } of fn.blocks) for (const { args } of exit.edges) count += args.length;
    this.analyses = analyses;
    this.live = scratch.ints(fn.valueCount);
    this.pending = scratch.table(fn.valueCount);
    this.first = scratch.ints(fn.valueCount);
    this.next = scratch.ints(count);
    this.passed = scratch.table(count);
    for (const { exit } of fn.blocks) {
      this.need(exit.value);
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          this.passed[--count] = args[i];
          this.next[count] = this.first[target.params[i].id];
          this.first[target.params[i].id] = count;
        }
      }
    }
    for (const param of fn.blocks[0].params) this.need(param);
    this.drain();
  }

  has(value: Operand): boolean {
    return this.live[value.id] === 1;
  }

  hasDead({ params, insts }: Block): boolean {
    return params.some((param) => !this.has(param)) || insts.some((inst) => !this.has(inst));
  }

  /** Keeps what must run. A loop may yet need some of the rest. */
  sift(block: Block): void {
    const { insts } = block;
    for (let i = insts.length - 1; i >= 0; i--) {
      if (this.has(insts[i]) || this.isRemovable(insts[i], block)) continue;
      this.need(insts[i]);
      this.drain();
    }
  }

  /** Calls are left to `dead-work`: most that are unused are there for an effect, and not worth finding ranges for. */
  private isRemovable(inst: Inst, block: Block): boolean {
    if (this.analyses.get(effects).isRemovable(inst)) return true;
    const { calls, stateful, attribute } = OPS[inst.op];
    return !calls && !stateful && !attribute && this.analyses.of(ranges, this.fn).cannotFail(inst, block);
  }

  private need(value: Operand): void {
    if (value.id < 0 || this.live[value.id] === 1) return;
    this.live[value.id] = 1;
    this.pending[this.waiting++] = value;
  }

  private drain(): void {
    while (this.waiting > 0) {
      const value = this.pending[--this.waiting] as Operand;
      for (const arg of value.args) this.need(arg);
      for (let at = this.first[value.id]; at > 0; at = this.next[at]) this.need(this.passed[at] as Operand);
    }
  }
}

/** Dead values use one another, so they go as one rewrite. */
function removeDead(fn: Func, liveness: Liveness, editor: Editor): void {
  editor.rewrite(() => {
    for (const { params, insts } of fn.blocks) {
      for (const param of params) if (!liveness.has(param)) editor.remove(param);
      for (const inst of insts) if (!liveness.has(inst)) editor.remove(inst);
    }
  });
}
