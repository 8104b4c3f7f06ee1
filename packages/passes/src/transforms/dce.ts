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
  run(fn: Func, { analyses, editor }: PassContext): void {
    const liveness = new Liveness(fn, analyses);
    // Backwards, so that few instructions are asked for their effects: most are needed by a later one.
    fn.blocks.toReversed().forEach((block) => void liveness.sift(block));
    const dead = liveness.doubtful.filter((value) => !liveness.has(value));
    if (dead.length > 0) removeTogether(dead, editor);
  },
};

class Liveness {
  /** What nothing needed when it was looked at. A loop may need it after all. */
  readonly doubtful: Operand[] = [];
  private readonly live: (true | undefined)[];
  /** By parameter id: the arguments passed to it. */
  private readonly sources: (Operand[] | undefined)[];
  private readonly pending: Operand[] = [];

  constructor(
    private readonly fn: Func,
    private readonly analyses: Analyses,
  ) {
    this.live = new Array(fn.valueCount);
    this.sources = new Array(fn.valueCount);
    fn.blocks.forEach(this.readExit, this);
    this.drain();
  }

  has(value: Operand): boolean {
    return this.live[value.id] === true;
  }

  /** Keeps what must run, and doubts the rest. */
  sift(block: Block): void {
    const { index, params, insts } = block;
    for (let i = insts.length - 1; i >= 0; i--) {
      if (this.has(insts[i])) continue;
      if (this.isRemovable(insts[i], block)) this.doubtful.push(insts[i]);
      else this.need(insts[i]);
      this.drain();
    }
    if (index > 0) for (const param of params) if (!this.has(param)) this.doubtful.push(param);
  }

  /** Calls are left to `dead-work`: most that are unused are there for an effect, and not worth finding ranges for. */
  private isRemovable(inst: Inst, block: Block): boolean {
    if (this.analyses.get(effects).isRemovable(inst)) return true;
    const { calls, stateful, attribute } = OPS[inst.op];
    return !calls && !stateful && !attribute && this.analyses.of(ranges, this.fn).cannotFail(inst, block);
  }

  private readExit({ exit }: Block): void {
    this.need(exit.value);
    for (const { target, args } of exit.edges) {
      for (let i = 0; i < args.length; i++) {
        const { id } = target.params[i];
        if (!this.sources[id]?.push(args[i])) this.sources[id] = [args[i]];
      }
    }
  }

  private need(value: Operand): void {
    if (value.id < 0 || this.live[value.id]) return;
    this.live[value.id] = true;
    this.pending.push(value);
  }

  private drain(): void {
    for (let value = this.pending.pop(); value; value = this.pending.pop()) {
      for (const source of this.sources[value.id] ?? value.args) this.need(source);
    }
  }
}

/** Dead values use one another, so they go as one rewrite. */
function removeTogether(values: readonly Operand[], editor: Editor): void {
  editor.rewrite(() => {
    for (const value of values) editor.remove(value);
  });
}
