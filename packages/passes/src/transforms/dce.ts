/**
 * Removes instructions and block parameters whose values nobody needs, unused cycles through loops included.
 *
 *   %1 = eq %0, 2   =>   return %0
 *   return %0
 *
 * Sound because anything that may write, fail or not end stays, as does every branch. Declared types are not checked,
 * so even `add` may fail, and stays.
 */
import {
  type Block,
  type Editor,
  type EffectQueries,
  effects,
  type Func,
  type FunctionPass,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";

export const dce: FunctionPass = {
  name: "dce",
  description: "removes instructions and block parameters that nothing needs",
  preserves: [effects],
  run(fn: Func, { analyses, editor }: PassContext): void {
    const liveness = new Liveness(fn);
    const moduleEffects = analyses.get(effects);
    // Backwards, so that few instructions are asked for their effects: most are needed by a later one.
    fn.blocks.toReversed().forEach((block) => void liveness.sift(block, moduleEffects));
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

  constructor(fn: Func) {
    this.live = new Array(fn.valueCount);
    this.sources = new Array(fn.valueCount);
    fn.blocks.forEach(this.readExit, this);
    this.drain();
  }

  has(value: Operand): boolean {
    return this.live[value.id] === true;
  }

  /** Keeps what must run, and doubts the rest. */
  sift({ index, params, insts }: Block, moduleEffects: EffectQueries): void {
    for (let i = insts.length - 1; i >= 0; i--) {
      if (this.has(insts[i])) continue;
      if (moduleEffects.isRemovable(insts[i])) this.doubtful.push(insts[i]);
      else this.need(insts[i]);
      this.drain();
    }
    if (index > 0) for (const param of params) if (!this.has(param)) this.doubtful.push(param);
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
