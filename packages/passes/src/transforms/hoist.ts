/**
 * Computes once for a loop what is the same at every turn, by peeling off the first turn and reusing its values.
 *
 *   b1(%i):                                 %3 = call @rate(%0)      the first turn, if there is one
 *     ...                                   ...
 *     %1 = call @rate(%0)          =>     b1(%i):
 *     %2 = mul %i, %1                       ...
 *     jump b1(...)                          %2 = mul %i, %3
 *
 * Sound because nothing moves: the first turn runs as written, so a failure comes when it did, and a loop that is never
 * entered computes nothing. Every turn that goes round again has run the instruction, and it is repeatable, so a later
 * turn must get what the first one got. What only some turns compute stays.
 */
import {
  type Block,
  contents,
  type Dominators,
  dominators,
  type Edge,
  edgesInto,
  effects,
  evaluator,
  evidentKind,
  type Func,
  type FunctionPass,
  type Incoming,
  type Inst,
  type Loop,
  loops,
  OPS,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";
import { Duplicator } from "./shared/duplicate.ts";

/** Of a loop that is peeled, in instructions and exits. */
const MAX_SIZE = 240;
/** Mending a value's uses may walk the whole function, so one run takes only so many loops. */
const MAX_LOOPS = 32;
/** How much may be copied to save one operation at each turn. */
const SIZE_PER_OPERATION = 10;
/** A function no larger than this is inlined, and then counts as its operations. */
const TINY = 6;

/** These take no longer than keeping their result would. */
const FREE: ReadonlySet<unknown> = new Set(["get_global", "count", "items", "len", "length", "isArray"]);
/** These count as one operation. Any other built-in may walk a collection. */
const QUICK: ReadonlySet<unknown> = new Set("abs floor ceil round sqrt pow exp ln log sin cos tan get has".split(" "));
const SCALARS: ReadonlySet<unknown> = new Set(["none", "bool", "int", "number", "decimal", "char", "string", "range"]);

/** How large a loop it is worth peeling to take this instruction out of it. */
type Worth = (inst: Inst, isInnermost: boolean, context: PassContext) => number;

/** Comes before `inline`, since a call is easy to hoist and an inlined loop is not. */
export const hoistCalls: FunctionPass = {
  name: "hoist-calls",
  description: "makes a pure call once for a loop that gives it the same arguments",
  preserves: [effects],
  isBottomUp: true,
  run(fn: Func, context: PassContext): void {
    const { hasLoop, calls } = context.analyses.of(contents, fn);
    if (hasLoop && calls.length > 0 && mayRepeatCall(fn)) hoist(fn, worthOfCall, context);
  },
};

export const hoistInvariants: FunctionPass = {
  name: "hoist-invariants",
  description: "computes once for a loop the operations that are the same at every turn",
  preserves: [effects],
  run: (fn: Func, context: PassContext): void => hoist(fn, worthOfOperation, context),
};

/** Most calls in a loop are given one of its header's parameters, which this sees without finding the loop. */
function mayRepeatCall({ blocks }: Func): boolean {
  let carried: readonly Operand[] = [];
  let first = blocks.length;
  for (const { index, exit } of blocks) {
    for (const { target } of exit.edges) {
      if (target.index > index) continue;
      if (first < blocks.length) return true;
      first = target.index;
      carried = target.params;
    }
  }
  const mayRepeat = ({ op, args }: Inst): boolean => op === "call" && !args.some((arg) => carried.includes(arg));
  return blocks.some(({ index, insts }) => index >= first && insts.some(mayRepeat));
}

function worthOfCall(inst: Inst, _isInnermost: boolean, { module, analyses }: PassContext): number {
  if (inst.op !== "call") return 0;
  const callee = module.functions.get(inst.attr) as Func;
  const isTiny = callee.blocks.length === 1 && callee.blocks[0].insts.length < TINY;
  return isTiny && analyses.of(contents, callee).calls.length === 0 ? 0 : MAX_SIZE;
}

function worthOfOperation({ op, attr, args }: Inst, isInnermost: boolean): number {
  if (op === "call") return MAX_SIZE;
  if (FREE.has(op) || FREE.has(attr) || OPS[op].tests) return 0;
  const picksOfTwo = (attr === "min" || attr === "max") && args.length === 2;
  const isQuick = !OPS[op].calls || QUICK.has(attr) || picksOfTwo || (op === "builtin" && attr.startsWith("."));
  return isQuick ? (isInnermost ? SIZE_PER_OPERATION : 0) : MAX_SIZE;
}

function hoist(fn: Func, worthOf: Worth, context: PassContext): void {
  const { analyses, scratch } = context;
  if (!analyses.of(contents, fn).hasLoop) return;
  let chosen: Map<Loop, Inst[]> | undefined;
  const { all } = analyses.of(loops, fn);
  // By the index of a loop's header.
  const isOuter = scratch.ints(fn.blocks.length);
  const holdsChosen = scratch.ints(fn.blocks.length);
  const variesIn = scratch.ints(fn.valueCount);
  for (let at = all.length - 1; at >= 0; at--) {
    const loop = all[at];
    const { index } = loop.header;
    const size = loop.blocks.reduce((sum, { insts }) => sum + insts.length + 1, 0);
    if (!holdsChosen[index] && size <= MAX_SIZE && (chosen?.size ?? 0) < MAX_LOOPS) {
      const invariants = invariantsOf(loop, variesIn, fn, context);
      const worth = invariants?.reduce((sum, inst) => sum + worthOf(inst, !isOuter[index], context), 0) ?? 0;
      if (invariants && worth >= size) chosen = (chosen ?? new Map()).set(loop, invariants);
    }
    if (!loop.parent) continue;
    isOuter[loop.parent.header.index] = 1;
    if (chosen?.has(loop) || holdsChosen[index]) holdsChosen[loop.parent.header.index] = 1;
  }
  if (chosen) peel(fn, chosen, context);
}

function peel(fn: Func, chosen: ReadonlyMap<Loop, readonly Inst[]>, context: PassContext): void {
  context.editor.rewrite(() => peelAll(fn, chosen, context));
}

/**
 * The instructions that every turn runs on the same operands, with the same result. The others are marked in `variesIn`,
 * by id, with the index of the loop's header.
 */
function invariantsOf(loop: Loop, variesIn: Int32Array, fn: Func, { analyses }: PassContext): Inst[] | undefined {
  const mark = loop.header.index;
  let invariants: Inst[] | undefined;
  for (const block of loop.blocks) {
    for (const param of block.params) variesIn[param.id] = mark;
    for (const inst of block.insts) {
      const isSame = !inst.args.some(({ id }) => id >= 0 && variesIn[id] === mark) && !makesCollection(inst);
      if (
        isSame &&
        runsAtEveryTurn(block, loop, analyses.of(dominators, fn)) &&
        analyses.get(effects).isRepeatable(inst)
      ) {
        invariants ??= [];
        invariants.push(inst);
      } else variesIn[inst.id] = mark;
    }
  }
  return invariants;
}

function runsAtEveryTurn({ index }: Block, { header, blocks }: Loop, tree: Dominators): boolean {
  return blocks.every(
    (each) => !each.exit.edges.some(({ target }) => target === header) || tree.dominates(index, each.index),
  );
}

/** One that is made at each turn can be updated in place; made once, it would be copied at each turn instead. */
function makesCollection(inst: Inst): boolean {
  if (inst.op !== "builtin") return OPS[inst.op].allocates || inst.op === "closure";
  const kind = evidentKind(inst);
  return kind !== undefined && !SCALARS.has(kind);
}

function peelAll(fn: Func, chosen: ReadonlyMap<Loop, readonly Inst[]>, context: PassContext): void {
  const { module, analyses, editor, remarks } = context;
  const incoming = analyses.of(edgesInto, fn);
  const duplicator = new Duplicator(fn, context);
  // Later loops first, so that the copy of one that leads straight to the next leads to its first turn.
  for (const [{ header, blocks }, invariants] of chosen) {
    const entries = incoming.of(header).filter(({ from }) => from.index < header.index);
    const firstTurn = duplicator.duplicate(oneEntry(header, entries, context), blocks, (test, args) =>
      analyses.get(evaluator).evaluate(test, args),
    );
    for (const inst of invariants) {
      const first = firstTurn.valueFor(inst);
      // The first turn's constants may have ruled it out, and with it every later turn.
      if (first === inst) continue;
      editor.replace(inst, first);
      const what = inst.op === "call" ? `the call of \`${module.functions.get(inst.attr)?.label}\`` : "this";
      if (worthOfOperation(inst, true) > 0) remarks?.applied(inst.span, `computed ${what} once for its loop`);
    }
  }
  duplicator.finish();
}

/** The edge by which the loop is entered, after a block has been put before it if there were several. */
function oneEntry(header: Block, entries: readonly Incoming[], { editor }: PassContext): Edge {
  if (entries.length === 1) return entries[0].edge;
  const preheader = editor.addBlock();
  const args = header.params.map(({ span, name }) => editor.addParam(preheader, span, name));
  editor.setExit(preheader, { op: "jump", edges: [{ target: header, args }], span: header.exit.span });
  for (const { edge } of entries) edge.target = preheader;
  return preheader.exit.edges[0];
}
