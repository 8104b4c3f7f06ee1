/**
 * Code edits a function loosely: it sets `replacement` on what it deletes and redirects edges as it likes.
 * One linear sweep then restores the invariants, so the IR needs no use lists or predecessor lists to keep up to date.
 */
import type { Block, BlockId, Func, Operand, ValueId } from "./function.ts";
import { truncate } from "./lists.ts";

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
  removeReplaced(fn);
}

/** The second half of `normalize`, which is enough where no edge has changed its target. */
export function removeReplaced(fn: Func): void {
  if (resolveUses(fn) || fn.blocks[0].params.some(isReplaced)) for (const { params } of fn.blocks) sweep(params);
}

/** Gives whether an edge leads to a parameter that was replaced. */
function resolveUses(fn: Func): boolean {
  let hasReplacedParams = false;
  for (const { insts, exit } of fn.blocks) {
    sweep(insts);
    if (exit.value.replacement !== undefined) exit.value = resolve(exit.value);
    for (const { target, args } of exit.edges) {
      let kept = 0;
      for (let i = 0; i < args.length; i++)
        if (target.params[i]?.replacement === undefined) args[kept++] = resolve(args[i]);
      hasReplacedParams ||= kept < args.length;
      truncate(args, kept);
    }
  }
  return hasReplacedParams;
}

function isReplaced(operand: Operand): boolean {
  return operand.replacement !== undefined;
}

function sweep(definitions: Operand[]): void {
  let kept = 0;
  for (const definition of definitions) {
    if (isReplaced(definition)) continue;
    resolveAll(definition.args);
    definitions[kept++] = definition;
  }
  truncate(definitions, kept);
}

function resolveAll(operands: Operand[]): void {
  for (let i = 0; i < operands.length; i++) {
    if (operands[i].replacement !== undefined) operands[i] = resolve(operands[i]);
  }
}

/** Each walk marks blocks with its own negative index, so no walk has to clear the marks of another. */
let mark = -1;
const stack: Block[] = [];
const postorder: Block[] = [];

/** Later edges are walked first, which puts `then` before `else` and a loop's body before its exit. */
function orderBlocks(fn: Func): void {
  const seen = --mark;
  const { blocks } = fn;
  let count = 0;
  blocks[0].index = seen;
  stack.push(blocks[0]);
  while (stack.length > 0) {
    const block = stack[stack.length - 1];
    const edges = block.exit.edges;
    let next = edges.length - 1;
    while (next >= 0 && edges[next].target.index === seen) next--;
    if (next < 0) {
      postorder[count++] = block;
      stack.pop();
    } else {
      edges[next].target.index = seen;
      stack.push(edges[next].target);
    }
  }
  if (count > blocks.length) fn.blocks = postorder.slice(0, count);
  truncate(fn.blocks, count);
  for (let i = 0; i < count; i++) {
    fn.blocks[i] = postorder[count - 1 - i];
    fn.blocks[i].index = i;
  }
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
