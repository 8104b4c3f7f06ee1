/**
 * Turns a cell that no longer leaves its function back into SSA values.
 *
 *   %1 = cell %0
 *   %2 = store %1, 5       =>   return 5
 *   %3 = load %1
 *   return %3
 *
 * Sound because a cell that is only loaded and stored has no other name. It adds a parameter to each join where the
 * cell's content is still wanted, and leaves the needless ones to `simplify-cfg`.
 */
import {
  type Block,
  contents,
  type Editor,
  effects,
  type Func,
  type FunctionPass,
  type Inst,
  type Operand,
  type PassContext,
  useCounts,
} from "../plugin-interface.ts";

interface Access {
  readonly inst: Inst;
  readonly block: Block;
}

export const promoteCells: FunctionPass = {
  name: "promote-cells",
  description: "turns cells that do not escape into SSA values",
  preserves: [effects],
  run(fn: Func, { analyses, editor, scratch }: PassContext): void {
    if (!analyses.of(contents, fn).has("cell")) return;
    // Each cell's accesses are in program order within a block, and begin with the cell itself.
    const cells = new Map<Operand, Access[]>();
    const closures: Inst[] = [];
    for (const block of fn.blocks) {
      for (const inst of block.insts) {
        if (inst.op === "cell") cells.set(inst, [{ inst, block }]);
        else if (inst.op === "load" || inst.op === "store") cells.get(inst.args[0])?.push({ inst, block });
        else if (inst.op === "closure") closures.push(inst);
      }
    }
    const uses = scratch.ints(fn.valueCount);
    uses.set(analyses.of(useCounts, fn));
    // A closure whose every call was inlined holds its cells for nobody.
    for (const closure of closures.reverse()) {
      if (uses[closure.id] === 0 && editor.remove(closure)) for (const { id } of closure.args) if (id >= 0) uses[id]--;
    }
    for (const [cell, accesses] of cells) {
      if (uses[cell.id] === accesses.length - 1) editor.rewrite(() => promote(accesses, editor));
    }
  },
};

function promote(accesses: readonly Access[], editor: Editor): void {
  const atEnd = new Map<Block, Operand>();
  const waiting: Access[] = [];
  for (const access of accesses) {
    const { inst, block } = access;
    if (inst.op === "load") {
      const held = atEnd.get(block);
      if (held) editor.replace(inst, held);
      else waiting.push(access);
    } else {
      atEnd.set(block, inst.args[inst.args.length - 1]);
      editor.remove(inst);
    }
  }
  const content = editor.variable(accesses[0].inst, atEnd);
  for (const { inst, block } of waiting) editor.replace(inst, content.atStart(block));
}
