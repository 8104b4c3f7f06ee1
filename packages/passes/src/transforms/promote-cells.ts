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
  type Incoming,
  type Inst,
  type Operand,
  type PassContext,
  predecessors,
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
  run(fn: Func, { analyses, editor }: PassContext): void {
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
    const uses = [...analyses.of(useCounts, fn)];
    // A closure whose every call was inlined holds its cells for nobody.
    for (const closure of closures.reverse()) {
      if (uses[closure.id] === 0 && editor.remove(closure)) for (const { id } of closure.args) if (id >= 0) uses[id]--;
    }
    const incoming = analyses.of(predecessors, fn);
    for (const [cell, accesses] of cells) {
      if (uses[cell.id] === accesses.length - 1) editor.rewrite(() => promote(accesses, incoming, editor));
    }
  },
};

function promote(accesses: readonly Access[], incoming: readonly (readonly Incoming[])[], editor: Editor): void {
  const cell = accesses[0].inst;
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
  // The cell dominates its loads, so this walk stops before the entry.
  const wanting = new Set(waiting.map(({ block }) => block));
  for (const block of wanting) for (const { from } of incoming[block.index]) if (!atEnd.has(from)) wanting.add(from);
  const atStart = new Map<Block, Operand>();
  const leaving = (block: Block): Operand => atEnd.get(block) ?? (atStart.get(block) as Operand);
  const ordered = [...wanting].sort((a, b) => a.index - b.index);
  for (const block of ordered) {
    const edges = incoming[block.index];
    atStart.set(block, edges.length === 1 ? leaving(edges[0].from) : editor.addParam(block, cell.span, cell.name));
  }
  for (const block of ordered) {
    const edges = incoming[block.index];
    if (edges.length > 1) for (const { from, edge } of edges) edge.args = [...edge.args, leaving(from)];
  }
  for (const { inst, block } of waiting) editor.replace(inst, atStart.get(block) as Operand);
}
