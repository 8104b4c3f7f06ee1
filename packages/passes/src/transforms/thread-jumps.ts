/**
 * Leads an edge past the tests that its own arguments settle, such as the match on a variant that was just made.
 *
 *     %1 = record #Result::Ok{0}(%0)             %1 = record #Result::Ok{0}(%0)
 *     jump b3(%1)                        =>      jump b4
 *   b3(%2):
 *     %3 = is #Result::Ok{0}(%2)
 *     branch %3, b4, b5
 *
 * Each arm then sees its own value, so `scalar-replace` can take it apart, and what only another arm reads is dead here.
 * Sound because the edge gets a copy of all that it would have run, less the tests, which were evaluated and cannot fail.
 * No loop's header is skipped, so every loop keeps its one entry.
 */
import {
  type Block,
  type Const,
  type Edge,
  type EdgesInto,
  edgesInto,
  effects,
  evaluator,
  evidentKind,
  type Func,
  type FunctionPass,
  type Inst,
  type Module,
  OPS,
  type Operand,
  type Param,
  type PassContext,
} from "../plugin-interface.ts";
import { Duplicator } from "./shared/duplicate.ts";

/** The instructions that one edge may get copies of. */
const MAX_COPIED = 24;
/** Mending a value's uses may walk the whole function, so one run takes only so many edges. */
const MAX_EDGES = 512;

interface Thread {
  readonly edge: Edge;
  readonly blocks: readonly Block[];
}

export const threadJumps: FunctionPass = {
  name: "thread-jumps",
  description: "leads edges past the tests that their arguments settle",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    if (fn.blocks.length > 2 && fn.blocks.some(testsOwnParam)) thread(fn, context);
  },
};

function testsOwnParam({ index, params, insts, exit }: Block): boolean {
  if (index === 0 || params.length === 0 || exit.op !== "branch" || insts.length > MAX_COPIED) return false;
  const test = exit.value;
  if (test.op === "param") return params.includes(test);
  if (!params.includes(test.args[0] as Param)) return false;
  // A block that compares for order is nearly always the header of a counting loop.
  const { relation = "eq" } = OPS[test.op];
  return (relation === "eq" || relation === "ne") && insts.includes(test as Inst);
}

function thread(fn: Func, context: PassContext): void {
  const { module, analyses, editor, remarks } = context;
  const incoming = analyses.of(edgesInto, fn);
  const threads: Thread[] = [];
  for (const join of fn.blocks) {
    if (!testsOwnParam(join) || !incoming.isJoin(join)) continue;
    const entries = incoming.of(join);
    if (entries.some(({ from }) => from.index >= join.index)) continue;
    const blocks = testsFrom(join, incoming);
    if (blocks.some(({ insts }) => insts.some((inst) => initializes(inst, module)))) continue;
    for (const { edge } of entries) {
      if (threads.length < MAX_EDGES && isSettled(edge, context)) threads.push({ edge, blocks });
    }
  }
  if (threads.length === 0) return;
  editor.rewrite(() => {
    const duplicator = new Duplicator(fn, context);
    // Later ones first, so that the copy of an earlier join leads to the copies that its edges have been given.
    for (const { edge, blocks } of threads.reverse()) {
      duplicator.duplicate(edge, blocks, (test, args) => settle(test, args, context));
      remarks?.applied(blocks[0].exit.value.span, "skipped this test where its outcome is known");
    }
    duplicator.finish();
  });
}

/** An immutable module variable is set in one place only, so that place is never copied. */
function initializes({ op, attr }: Inst, { globals }: Module): boolean {
  return op === "set_global" && !globals.get(attr)?.mutable;
}

/** The join, and the further arms of a match on the same value. */
function testsFrom(join: Block, incoming: EdgesInto): Block[] {
  const subject = join.exit.value.args[0];
  const blocks = [join];
  for (let size = join.insts.length, last = join; subject; ) {
    const next = last.exit.edges[1].target;
    size += next.insts.length + 1;
    if (incoming.isJoin(next) || size > MAX_COPIED || next.exit.value.args[0] !== subject) break;
    if (next.exit.op !== "branch") break;
    blocks.push(next);
    last = next;
  }
  return blocks;
}

function isSettled({ target: { params, exit }, args }: Edge, context: PassContext): boolean {
  const given = (value: Operand): Operand => args[params.indexOf(value as Param)] ?? value;
  const test = exit.value;
  const outcome = test.op === "param" ? given(test) : settle(test as Inst, test.args.map(given), context);
  return outcome?.op === "const" && typeof outcome.attr === "boolean";
}

function settle(test: Inst, args: readonly Operand[], { analyses, editor }: PassContext): Const | undefined {
  const evaluation = analyses.get(evaluator);
  const [subject] = args;
  if (subject.op === "const") return evaluation.evaluate(test, args);
  const whole = evaluation.aggregateOf(subject);
  const outcome = whole && evaluation.evaluateOn(test, whole);
  if (outcome) return outcome.op === "const" ? outcome : undefined;
  const kind = evidentKind(subject);
  if (kind === undefined || kind === "none") return undefined;
  const asksForRecord = test.op === "is" || (test.op === "builtin" && test.attr === ".is_failure");
  return test.op === "is_none" || (asksForRecord && kind !== "record") ? editor.constant(false) : undefined;
}
