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
  type Editor,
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
    const moduleEffects = analyses.get(effects);
    const live = new Array<true | undefined>(fn.valueCount);
    /** By parameter id: the arguments passed to it. */
    const sources = new Array<Operand[] | undefined>(fn.valueCount);
    const pending: Operand[] = [];
    const need = (value: Operand): void => {
      if (value.id < 0 || live[value.id]) return;
      live[value.id] = true;
      pending.push(value);
    };
    const drain = (): void => {
      for (let value = pending.pop(); value; value = pending.pop()) (sources[value.id] ?? value.args).forEach(need);
    };
    for (const { exit } of fn.blocks) {
      need(exit.value);
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          const { id } = target.params[i];
          const earlier = sources[id];
          if (earlier) earlier.push(args[i]);
          else sources[id] = [args[i]];
        }
      }
    }
    drain();
    // Backwards, so that few instructions are asked for their effects: most are needed by a later one.
    let dead = 0;
    for (let at = fn.blocks.length - 1; at >= 0; at--) {
      const { insts, params } = fn.blocks[at];
      for (let i = insts.length - 1; i >= 0; i--) {
        if (live[insts[i].id]) continue;
        if (moduleEffects.isRemovable(insts[i])) dead++;
        else need(insts[i]);
        drain();
      }
      if (at > 0) for (const param of params) if (!live[param.id]) dead++;
    }
    if (dead === 0) return;
    const unneeded = fn.blocks
      .flatMap(({ index, params, insts }): Operand[] => (index > 0 ? [...params, ...insts] : insts))
      .filter(({ id }) => !live[id]);
    if (unneeded.length > 0) removeTogether(unneeded, editor);
  },
};

/** Dead values use one another, so they go as one rewrite. */
function removeTogether(values: readonly Operand[], editor: Editor): void {
  editor.rewrite(() => {
    for (const value of values) editor.remove(value);
  });
}
