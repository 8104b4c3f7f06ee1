/**
 * Code edits a function loosely: it sets `replacement` on what it deletes and redirects edges as it likes.
 * One linear sweep then restores the invariants, so the IR needs no use lists or predecessor lists to keep up to date.
 */
import type { Block, BlockId, Func, Operand, ValueId } from "./function.ts";

/** What stands for the operand now, after any replacements. */
export function resolve(operand: Operand): Operand {
  let last = operand;
  while (last.replacement !== undefined) last = last.replacement;
  for (let step = operand; step.replacement !== undefined && step.replacement !== last; ) {
    const next: Operand = step.replacement;
    step.replacement = last;
    step = next;
  }
  return last;
}

/** Orders the reachable blocks, and removes replaced instructions and parameters with their arguments. */
export function normalize(fn: Func): void {
  orderBlocks(fn);
  for (const block of fn.blocks) {
    const { insts, exit } = block;
    let kept = 0;
    for (let i = 0; i < insts.length; i++) {
      const inst = insts[i];
      if (inst.replacement !== undefined) continue;
      resolveAll(inst.args);
      insts[kept++] = inst;
    }
    if (kept < insts.length) insts.length = kept;
    if (exit.value.replacement !== undefined) exit.value = resolve(exit.value);
    for (const edge of exit.edges) {
      const params = edge.target.params;
      if (params.some(isReplaced)) edge.args = edge.args.filter((_, i) => !isReplaced(params[i]));
      resolveAll(edge.args);
    }
  }
  for (const block of fn.blocks) {
    if (block.params.some(isReplaced)) block.params = block.params.filter((param) => !isReplaced(param));
  }
}

function isReplaced(operand: Operand): boolean {
  return operand.replacement !== undefined;
}

function resolveAll(operands: Operand[]): void {
  for (let i = 0; i < operands.length; i++) {
    if (operands[i].replacement !== undefined) operands[i] = resolve(operands[i]);
  }
}

/** Each walk marks blocks with its own negative index, so no walk has to clear the marks of another. */
let mark = -1;

/** Later edges are walked first, which puts `then` before `else` and a loop's body before its exit. */
function orderBlocks(fn: Func): void {
  const seen = --mark;
  const entry = fn.blocks[0];
  const order: Block[] = [];
  const stack = [entry];
  entry.index = seen;
  while (stack.length > 0) {
    const block = stack[stack.length - 1];
    const edges = block.exit.edges;
    let next = edges.length - 1;
    while (next >= 0 && edges[next].target.index === seen) next--;
    if (next < 0) {
      order.push(block);
      stack.pop();
    } else {
      edges[next].target.index = seen;
      stack.push(edges[next].target);
    }
  }
  order.reverse();
  for (let i = 0; i < order.length; i++) order[i].index = i;
  fn.blocks = order;
}

/** Numbers the values and blocks of a normalized function in order, without gaps. */
export function renumber(fn: Func): void {
  let next = 0;
  for (const block of fn.blocks) {
    block.id = block.index as BlockId;
    for (const param of block.params) param.id = next++ as ValueId;
    for (const inst of block.insts) inst.id = next++ as ValueId;
  }
  fn.valueCount = next;
  fn.blockCount = fn.blocks.length;
}
