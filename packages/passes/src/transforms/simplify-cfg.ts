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
  appended,
  type Block,
  type Edge,
  type Func,
  filled,
  jumpExit,
  mapped,
  newEdge,
  newExit,
  normalize,
  type Operand,
  type Param,
  resolve,
  sameOperand,
} from "@shapec/ir";
import { edgeTaken, evidentKind } from "../analyses/behaviour.ts";
import { effects } from "../analyses/effects/effects.ts";
import { countUses } from "../analyses/uses.ts";
import type { Editor, FunctionPass, PassContext } from "../api/pass.ts";

/** One step can expose work for another. More rounds than this are so rare that the next run may have them. */
const MAX_ROUNDS = 4;
/** Of a block that is skipped, so that they can be searched by a scan. */
const MAX_PARAMS = 32;

/** They cannot fail, and run none of the module's code. */
const MERE_TESTS: ReadonlySet<string> = new Set(["is", "is_none", "eq", "ne"]);

type UseCount = (value: Operand) => number;

export const simplifyCfg: FunctionPass = {
  name: "simplify-cfg",
  description: "settles branches, skips empty blocks and joins chains of blocks",
  preserves: [effects],
  run(fn: Func, { editor }: PassContext): void {
    for (let round = 0; round < MAX_ROUNDS && fn.blocks.length > 1; round++) {
      const merged = mergeParams(fn, editor);
      if (joinChains(fn, editor) || merged) normalize(fn);
      if (!redirect(fn, editor)) return;
      normalize(fn);
    }
  },
};

/** Removes each parameter that is only ever given one value, or itself. */
function mergeParams(fn: Func, editor: Editor): boolean {
  const incoming = new Array<Edge[] | undefined>(fn.blocks.length);
  for (const block of fn.blocks) {
    for (const edge of block.exit.edges) {
      if (edge.args.length > 0) incoming[edge.target.index] = appended(incoming[edge.target.index], edge);
    }
  }
  let changed = false;
  // A loop's parameter may become trivial only once an inner one has gone, so this repeats to the depth of nesting.
  for (let again = true; again; ) {
    again = false;
    for (const { index, params } of fn.blocks) {
      const edges = incoming[index];
      for (let i = 0; edges && i < params.length; i++) {
        const only = params[i].replacement ? undefined : onlyValue(params[i], edges, i);
        // Two values that become one may be merged or tested again, so only a parameter of a mere link is tidying.
        if (!only || !(edges.length === 1 ? editor.tidy() : editor.rewrite())) continue;
        params[i].replacement = only;
        again = true;
      }
    }
    changed ||= again;
  }
  return changed;
}

function onlyValue(param: Param, edges: readonly Edge[], position: number): Operand | undefined {
  let only: Operand | undefined;
  for (const edge of edges) {
    const arg = resolve(edge.args[position]);
    if (arg === param) continue;
    if (only && !sameOperand(only, arg)) return undefined;
    only = arg;
  }
  return only;
}

/** Appends to a block the block that it jumps to, if nothing else leads there. */
function joinChains(fn: Func, editor: Editor): boolean {
  /** By block index; -1 once the block has been appended to another. */
  const entries = filled(fn.blocks.length, 0);
  for (const block of fn.blocks) for (const edge of block.exit.edges) entries[edge.target.index]++;
  let changed = false;
  for (const block of fn.blocks) {
    while (entries[block.index] >= 0 && block.exit.op === "jump") {
      const { target, args } = block.exit.edges[0];
      if (entries[target.index] !== 1 || !editor.tidy()) break;
      for (let i = 0; i < args.length; i++) target.params[i].replacement ??= args[i];
      for (const inst of target.insts) block.insts.push(inst);
      block.exit = target.exit;
      entries[target.index] = -1;
      changed = true;
    }
  }
  return changed;
}

/** Later blocks first, so that an edge skips a whole run of empty blocks in one step. */
function redirect(fn: Func, editor: Editor): boolean {
  const isHeader = new Array<true | undefined>(fn.blocks.length);
  let uses: number[] | undefined;
  const usesOf = (value: Operand): number => {
    uses ??= countUses(fn);
    return uses[value.id];
  };
  // Decided before any edge moves, while the counts of uses are right.
  const isSkippable = new Array<boolean | undefined>(fn.blocks.length);
  for (const block of fn.blocks) {
    for (const { target } of block.exit.edges) if (target.index <= block.index) isHeader[target.index] = true;
    if (block.insts.length > 0 || block.exit.edges.length === 0 || block.params.length > MAX_PARAMS) continue;
    isSkippable[block.index] = block.params.length === 0 || keepsParamsToItself(block, usesOf);
  }
  let changed = false;
  for (let at = fn.blocks.length - 1; at >= 0; at--) {
    const block = fn.blocks[at];
    for (const edge of block.exit.edges) {
      while (isSkippable[edge.target.index] && !isHeader[edge.target.index] && skip(edge, editor)) changed = true;
    }
    if (block.exit.op !== "branch" || !simplifyBranch(block, usesOf, editor)) continue;
    changed = true;
    isSkippable[at] ||= block.insts.length + block.params.length === 0;
  }
  return changed;
}

function keepsParamsToItself({ params, exit }: Block, usesOf: UseCount): boolean {
  let elsewhere = params.includes(exit.value as Param) ? -1 : 0;
  for (const param of params) elsewhere += usesOf(param);
  for (const edge of exit.edges) for (const arg of edge.args) if (params.includes(arg as Param)) elsewhere--;
  return elsewhere === 0;
}

/** Leads the edge past its empty target, if it is known where that goes on to. */
function skip(edge: Edge, editor: Editor): boolean {
  const { params, exit } = edge.target;
  const given = (value: Operand): Operand => (value.op === "param" && edge.args[params.indexOf(value)]) || value;
  const condition = given(exit.value);
  if (condition.op !== "const" || !(exit.op === "jump" ? editor.tidy() : editor.rewrite())) return false;
  const onward = edgeTaken(exit, condition);
  edge.args = mapped(onward.args, given);
  edge.target = onward.target;
  return true;
}

function simplifyBranch(block: Block, usesOf: UseCount, editor: Editor): boolean {
  const { value, edges, span } = block.exit;
  const [then, otherwise] = edges;
  if (value.op === "not" || value.op === "truthy") {
    if (!editor.rewrite()) return false;
    block.exit = newExit("branch", value.args[0], value.op === "not" ? [otherwise, then] : edges, span);
    return true;
  }
  const taken = value.op === "const" ? edgeTaken(block.exit, value) : mergeEdges(value, then, otherwise);
  if (!taken || !editor.rewrite()) return false;
  // A test that loses its branch goes at once, so that a whole chain of arms that agree falls in one sweep.
  const isSpent = block.insts.at(-1) === value && MERE_TESTS.has(value.op) && !taken.args.includes(value);
  if (isSpent && usesOf(value) === 1) block.insts.pop();
  block.exit = jumpExit(taken.target, taken.args, span);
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
  for (const [i, arg] of then.args.entries()) {
    const other = otherwise.args[i];
    if (sameOperand(arg, other)) args.push(arg);
    else if (arg.attr === true && other.attr === false && evidentKind(condition) === "bool") args.push(condition);
    else return undefined;
  }
  return newEdge(then.target, args);
}

function returnedBy({ target: { params, insts, exit }, args }: Edge): Operand | undefined {
  if (insts.length > 0 || exit.op !== "return") return undefined;
  return args[params.indexOf(exit.value as Param)] ?? exit.value;
}
