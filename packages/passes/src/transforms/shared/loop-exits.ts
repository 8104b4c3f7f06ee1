/** What leaves a loop: its values and its edges. */
import type { Edge, Func, Loop, Operand, PassContext } from "../../plugin-interface.ts";

/** Where what belongs to a loop is marked with its header's index. One serves all the loops of a function. */
export interface LoopMarks {
  readonly values: Int32Array;
  readonly blocks: Int32Array;
}

export function loopMarks(fn: Func, { scratch }: PassContext): LoopMarks {
  return { values: scratch.ints(fn.valueCount), blocks: scratch.ints(fn.blocks.length) };
}

/** How often the loop's values are used outside it, or on an edge that leaves it. */
export function usesOutside({ header, blocks }: Loop, uses: readonly number[], marks: LoopMarks): number {
  const mark = header.index;
  let count = 0;
  for (const { index, params, insts } of blocks) {
    marks.blocks[index] = mark;
    count += define(params, uses, marks, mark) + define(insts, uses, marks, mark);
  }
  for (const { insts, exit } of blocks) {
    for (const { args } of insts) count -= countOwn(args, marks, mark);
    if (exit.value.id >= 0 && marks.values[exit.value.id] === mark) count--;
    for (const { target, args } of exit.edges)
      if (marks.blocks[target.index] === mark) count -= countOwn(args, marks, mark);
  }
  return count;
}

function define(values: readonly Operand[], uses: readonly number[], marks: LoopMarks, mark: number): number {
  let count = 0;
  for (const { id } of values) {
    marks.values[id] = mark;
    count += uses[id];
  }
  return count;
}

function countOwn(args: readonly Operand[], marks: LoopMarks, mark: number): number {
  let count = 0;
  for (const { id } of args) if (id >= 0 && marks.values[id] === mark) count++;
  return count;
}

/** The edges that leave the loop. */
export function exitsOf({ blocks }: Loop): Edge[] {
  const own = new Set(blocks);
  const exits: Edge[] = [];
  for (const { exit } of blocks) for (const edge of exit.edges) if (!own.has(edge.target)) exits.push(edge);
  return exits;
}
