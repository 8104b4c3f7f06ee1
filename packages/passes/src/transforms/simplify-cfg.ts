/**
 * Tidies control flow: settles branches, skips empty blocks, removes parameters that have one value, joins chains.
 *
 *   jump b1(true)
 * b1(%1):                   =>   jump b2
 *   branch %1, b2, b3
 *
 * Sound because nothing with an effect is added, dropped or reordered on any path. An edge never skips a loop's header, so
 * every loop keeps its one entry, and an empty loop stays a loop.
 */

import {
  type Block,
  type Edge,
  type Editor,
  edgeTaken,
  effects,
  evidentKind,
  type Func,
  type FunctionPass,
  type Inst,
  type Operand,
  type Param,
  type PassContext,
  resolve,
  sameOperand,
  useCounts,
} from "../plugin-interface.ts";
import { entriesOf } from "./shared/entries.ts";

/** One step can expose work for another. More rounds than this are so rare that the next run may have them. */
const MAX_ROUNDS = 4;
/** Of a block that is skipped, so that they can be searched by a scan. */
const MAX_PARAMS = 32;

interface EdgeLists {
  readonly edges: (Edge | undefined)[];
  readonly next: Int32Array;
}

export const simplifyCfg: FunctionPass = {
  name: "simplify-cfg",
  description: "settles branches, skips empty blocks and joins chains of blocks",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const { editor } = context;
    for (let round = 0; round < MAX_ROUNDS && fn.blocks.length > 1; round++) {
      mergeParams(fn, context);
      joinChains(fn, context);
      editor.sweep();
      if (!redirect(fn, context)) return;
      editor.sweep();
    }
  },
};

/** Removes each parameter that is only ever given one value, or itself. */
function mergeParams(fn: Func, { editor, scratch }: PassContext): void {
  // The edges into each block, as lists: `first` by its index, and then `next`. They end with 0.
  const incoming: EdgeLists = {
    edges: scratch.table(2 * fn.blocks.length + 1),
    next: scratch.ints(2 * fn.blocks.length + 1),
  };
  const first = scratch.ints(fn.blocks.length);
  let count = 0;
  for (const block of fn.blocks) {
    for (const edge of block.exit.edges) {
      if (edge.args.length === 0) continue;
      incoming.edges[++count] = edge;
      incoming.next[count] = first[edge.target.index];
      first[edge.target.index] = count;
    }
  }
  // A loop's parameter may become trivial only once an inner one has gone, so this repeats to the depth of nesting.
  for (let again = count > 0; again; ) {
    again = false;
    for (const { index, params } of fn.blocks) {
      const edge = first[index];
      for (let i = 0; edge > 0 && i < params.length; i++) {
        const only = resolve(params[i]) === params[i] ? onlyValue(params[i], incoming, edge, i) : undefined;
        // Two values that become one may be merged or tested again, so only a parameter of a mere link is tidying.
        if (only && (incoming.next[edge] === 0 ? bypass(params[i], only, editor) : editor.replace(params[i], only)))
          again = true;
      }
    }
  }
}

function bypass(param: Param, value: Operand, editor: Editor): boolean {
  return editor.tidy(() => editor.replace(param, value));
}

function onlyValue(param: Param, { edges, next }: EdgeLists, first: number, position: number): Operand | undefined {
  let only: Operand | undefined;
  for (let at = first; at > 0; at = next[at]) {
    const arg = resolve((edges[at] as Edge).args[position]);
    if (arg === param) continue;
    if (only && !sameOperand(only, arg)) return undefined;
    only = arg;
  }
  return only;
}

/** Appends to a block the block that it jumps to, if nothing else leads there. */
function joinChains(fn: Func, context: PassContext): void {
  /** By block index; -1 once the block has been appended to another. */
  const entries = entriesOf(fn, context);
  for (const block of fn.blocks) {
    while (entries[block.index] !== -1 && block.exit.op === "jump") {
      const edge = block.exit.edges[0];
      if (entries[edge.target.index] !== 1 || !append(block, edge, context.editor)) break;
      entries[edge.target.index] = -1;
    }
  }
}

function append(block: Block, { target: { params, insts, exit }, args }: Edge, editor: Editor): boolean {
  return editor.tidy(() => {
    for (let i = 0; i < args.length; i++) if (resolve(params[i]) === params[i]) editor.replace(params[i], args[i]);
    // A list that is pushed to gets room for 17 more.
    if (block.insts.length === 0) block.insts = insts;
    else for (const inst of insts) block.insts.push(inst);
    block.exit = exit;
  });
}

/** Later blocks first, so that an edge skips a whole run of empty blocks in one step. */
function redirect(fn: Func, context: PassContext): boolean {
  const { analyses, editor, scratch } = context;
  const isHeader = scratch.table<true>(fn.blocks.length);
  // Decided before any edge moves, while the counts of uses are right.
  const isSkippable = scratch.table<boolean>(fn.blocks.length);
  for (const block of fn.blocks) {
    for (const { target } of block.exit.edges) if (target.index <= block.index) isHeader[target.index] = true;
    if (block.insts.length > 0 || block.exit.edges.length === 0 || block.params.length > MAX_PARAMS) continue;
    isSkippable[block.index] = block.params.length === 0 || keepsParamsToItself(block, analyses.of(useCounts, fn));
  }
  let changed = false;
  for (let at = fn.blocks.length - 1; at >= 0; at--) {
    const block = fn.blocks[at];
    for (const edge of block.exit.edges) {
      while (isSkippable[edge.target.index] && !isHeader[edge.target.index] && skip(edge, editor)) changed = true;
    }
    if (block.exit.op !== "branch" || !simplifyBranch(block, fn, context)) continue;
    changed = true;
    isSkippable[at] ||= block.insts.length + block.params.length === 0;
  }
  return changed;
}

function keepsParamsToItself({ params, exit }: Block, uses: readonly number[]): boolean {
  let elsewhere = params.includes(exit.value as Param) ? -1 : 0;
  for (const param of params) elsewhere += uses[param.id];
  for (const edge of exit.edges) for (const arg of edge.args) if (params.includes(arg as Param)) elsewhere--;
  return elsewhere === 0;
}

/** Leads the edge past its empty target, if it is known where that goes on to. */
function skip(edge: Edge, editor: Editor): boolean {
  const { params, exit } = edge.target;
  const condition = givenFor(exit.value, params, edge);
  return condition.op === "const" && moveOn(edge, edgeTaken(exit, condition), editor);
}

function moveOn(edge: Edge, onward: Edge, editor: Editor): boolean {
  const { params, exit } = edge.target;
  const move = (): void => {
    const args = onward.args.slice();
    for (let i = 0; i < args.length; i++) args[i] = givenFor(args[i], params, edge);
    edge.args = args;
    edge.target = onward.target;
  };
  return exit.op === "jump" ? editor.tidy(move) : editor.rewrite(move);
}

function givenFor(value: Operand, params: readonly Param[], { args }: Edge): Operand {
  return (value.op === "param" && args[params.indexOf(value)]) || value;
}

function simplifyBranch(block: Block, fn: Func, { analyses, editor }: PassContext): boolean {
  const { value, edges } = block.exit;
  const then = edges[0];
  const otherwise = edges[1];
  if (value.op === "not" || value.op === "truthy") {
    const swapped = value.op === "not" ? [otherwise, then] : edges;
    return editor.setExit(block, { op: "branch", value: value.args[0], edges: swapped });
  }
  const taken = value.op === "const" ? edgeTaken(block.exit, value) : mergeEdges(value, then, otherwise);
  if (!taken) return false;
  // A test that loses its branch goes at once, so that a whole chain of arms that agree falls in one sweep.
  const isSpent =
    block.insts.at(-1) === value && !taken.args.includes(value) && analyses.of(useCounts, fn)[value.id] === 1;
  if (!editor.setExit(block, { op: "jump", edges: [taken] })) return false;
  if (isSpent && analyses.get(effects).isRemovable(value as Inst)) block.insts.pop();
  return true;
}

/** One edge for two that end alike: they return the same, or pass the same block the same or just the condition. */
function mergeEdges(condition: Operand, then: Edge, otherwise: Edge): Edge | undefined {
  if (then.target !== otherwise.target) {
    const ours = returnedBy(then);
    const theirs = ours && returnedBy(otherwise);
    return ours && theirs && sameOperand(ours, theirs) ? then : undefined;
  }
  const args: Operand[] = [];
  for (let i = 0; i < then.args.length; i++) {
    const arg = then.args[i];
    const other = otherwise.args[i];
    if (sameOperand(arg, other)) args.push(arg);
    else if (arg.attr === true && other.attr === false && evidentKind(condition) === "bool") args.push(condition);
    else return undefined;
  }
  return { target: then.target, args };
}

function returnedBy({ target: { params, insts, exit }, args }: Edge): Operand | undefined {
  if (insts.length > 0 || exit.op !== "return") return undefined;
  return args[params.indexOf(exit.value as Param)] ?? exit.value;
}
