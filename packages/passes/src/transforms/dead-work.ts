/**
 * Removes loops and calls whose results nobody reads, if the ranges of their values show that they end and cannot fail.
 *
 *   %1 = bit_and %0, 1023          %1 = bit_and %0, 1023
 *   %2 = call @squares(%1)    =>   return %0
 *   return %0
 *
 * Sound because nothing else can be seen of such code. A loop goes only if all its exits lead to the same place with the
 * same values. A call is judged by its function's code, for the ranges of this call's arguments.
 */

import {
  type Block,
  contents,
  type Edge,
  effects,
  type Func,
  type FunctionPass,
  type Inst,
  type Loop,
  loops,
  OPS,
  type PassContext,
  ranges,
  sameOperand,
  useCounts,
} from "../plugin-interface.ts";
import { Harmless } from "./shared/harmless.ts";
import { exitsOf, loopMarks, usesOutside } from "./shared/loop-exits.ts";

export const deadWork: FunctionPass = {
  name: "dead-work",
  description: "removes unused loops and calls that are sure to end without failing",
  preserves: [effects],
  isBottomUp: true,
  run(fn: Func, context: PassContext): void {
    const found = context.analyses.of(contents, fn);
    if (found.calls.length > 0 || found.has("builtin") || found.has("method")) dropCalls(fn, context);
    context.editor.sweep();
    if (found.hasLoop) dropLoops(fn, context);
  },
};

function dropCalls(fn: Func, context: PassContext): void {
  const { analyses, editor, remarks } = context;
  const uses = analyses.of(useCounts, fn);
  let unused: [Inst, Block][] | undefined;
  for (const block of fn.blocks) {
    for (const inst of block.insts) {
      if (uses[inst.id] > 0 || !OPS[inst.op].calls || !analyses.get(effects).isRepeatable(inst)) continue;
      unused ??= [];
      unused.push([inst, block]);
    }
  }
  if (!unused) return;
  const known = analyses.of(ranges, fn);
  const dead = unused.filter(([inst, block]) => new Harmless(context).inst(inst, block, known));
  for (const [inst] of dead)
    if (editor.remove(inst)) remarks?.applied(inst.span, "dropped a call whose result is not used");
}

function dropLoops(fn: Func, context: PassContext): void {
  const { analyses, editor, remarks } = context;
  const { all } = analyses.of(loops, fn);
  const uses = analyses.of(useCounts, fn);
  const marks = loopMarks(fn, context);
  let dead: [Loop, Edge][] | undefined;
  for (const loop of all) {
    const exit = usesOutside(loop, uses, marks) === 0 && !hasEffect(loop, context) ? onlyExit(loop) : undefined;
    if (!exit || !new Harmless(context).loop(loop, all, analyses.of(ranges, fn))) continue;
    dead ??= [];
    dead.push([loop, exit]);
  }
  if (!dead) return;
  for (const [{ header }, exit] of dead) {
    const { span } = header.exit;
    if (!editor.setExit(header, { op: "jump", edges: [exit] })) return;
    header.insts = [];
    remarks?.applied(span, "dropped a loop whose results are not used");
  }
}

/** Rules out most loops before their ranges are found. */
function hasEffect({ blocks }: Loop, { analyses }: PassContext): boolean {
  const queries = analyses.get(effects);
  const acts = (inst: Inst): boolean =>
    (OPS[inst.op].calls || OPS[inst.op].stateful) && !queries.isRepeatable(inst) && !queries.isRemovable(inst);
  return blocks.some(({ insts }) => insts.some(acts));
}

function onlyExit(loop: Loop): Edge | undefined {
  const [first, ...others] = exitsOf(loop);
  const agrees = ({ target, args }: Edge): boolean =>
    target === first.target && args.every((arg, at) => sameOperand(arg, first.args[at]));
  return others.every(agrees) ? first : undefined;
}
