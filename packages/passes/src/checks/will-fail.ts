/**
 * Warns of an operation that must fail if it is reached.
 *
 *   const SIZE = 0
 *   fn f(x) { x / SIZE }     warning: this will fail if it is reached: division by zero
 *
 * It only reads, sees one function and the module's constants, and runs before any optimization, so it says the same
 * at every level. Branches that those constants rule out get no warning.
 */

import {
  type Block,
  type Const,
  type Edge,
  type Func,
  help,
  type Inst,
  OPS,
  type Operand,
  type Span,
  type Value,
  warning,
} from "@shapec/ir";
import { Effect, kindOf } from "@shapec/runtime";
import { behaviourOf } from "@shapec/stdlib";
import { localFolder, type Refusal } from "../analyses/constants/folder.ts";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import { isStructural } from "../analyses/constants/structure.ts";
import type { FunctionPass, PassContext } from "../api/pass.ts";

// Its solutions are not kept for `sccp`, since holding them costs as much as solving again.
export const willFail: FunctionPass = {
  name: "will-fail",
  description: "warns of operations that must fail if they are reached",
  run(fn: Func, context: PassContext): void {
    if (!hasSuspect(fn, context)) return;
    // Not through the cache: to keep every function's solution costs more than the few that are wanted again.
    const { solution, refusals } = localConstants.compute(fn, context);
    let warned: Span | undefined;
    for (const block of fn.blocks) {
      if (!solution.isReached(block)) continue;
      for (const inst of block.insts) {
        const divides = isDivision(inst, context) && solution.of(inst.args[1]).op === "const";
        if (!divides && !refusals?.has(inst)) continue;
        const args = constantsOf(inst.args, solution);
        const refusal = args.includes(undefined)
          ? divides && zeroDivision(inst, args[1] as Value, context)
          : refusals?.get(inst);
        if (!refusal || refusal.op === "const" || !refusal.fails || inst.span === warned) continue;
        warned = inst.span;
        const advice = help("it is compiled as written; guard it with a condition, or change its operands");
        context.report(warning("will-fail", `this will fail if it is reached: ${refusal.reason}`, inst.span, [advice]));
      }
    }
  },
};

/** What a glance says of a value. An int that has overflowed into a `number` still counts as one. */
const Known = { Never: 0, Perhaps: 1, Int: 2 } as const;

/**
 * Whether some operation that can fail may have constant operands. Most functions have none, and need no solving. What
 * changes round a loop is taken not to be constant.
 */
function hasSuspect(fn: Func, context: PassContext): boolean {
  const known = context.scratch.ints(fn.valueCount);
  const isHeader = context.scratch.ints(fn.blocks.length);
  // No loops here: V8 would compile the first in mid-run, and bail out of those that follow at every later call.
  fn.blocks.forEach((block) => void noteHeaders(block, isHeader));
  return fn.blocks.some((block) => {
    if (block.insts.some((inst) => isSuspect(inst, known, context))) return true;
    for (const edge of block.exit.edges) if (!isHeader[edge.target.index]) follow(edge, known);
    return false;
  });
}

function noteHeaders({ index, exit }: Block, isHeader: Int32Array): void {
  for (const { target } of exit.edges) if (target.index <= index) isHeader[target.index] = 1;
}

function follow({ target, args }: Edge, known: Int32Array): void {
  for (let i = 0; i < args.length; i++) if (glance(args[i], known)) known[target.params[i].id] = Known.Perhaps;
}

function glance({ op, id, attr }: Operand, known: Int32Array): number {
  return op !== "const" ? known[id] : typeof attr === "number" ? Known.Int : Known.Perhaps;
}

/** If it is not, this notes what may be known of its result. */
function isSuspect(inst: Inst, known: Int32Array, context: PassContext): boolean {
  const { op, args } = inst;
  if (inst.op === "get_global") {
    const global = context.module.globals.get(inst.attr);
    if (global?.initial && !global.mutable) known[inst.id] = glance(global.initial, known);
    return false;
  }
  const { stateful, allocates, operator, relation, typed } = OPS[op];
  if (op === "call" || stateful) return false;
  if (isDivision(inst, context) && glance(args[1], known) && !(typeof args[1].attr === "number" && args[1].attr !== 0))
    return true;
  let least: number = Known.Int;
  for (const arg of args) least = Math.min(least, glance(arg, known));
  const isSafeOnInts = relation !== undefined || (operator !== undefined && operator !== "pow" && operator !== "div");
  if (least === Known.Int && isSafeOnInts) {
    known[inst.id] = operator && typed !== "number" ? Known.Int : Known.Perhaps;
    return false;
  }
  if (least && (behaviourOf(inst)?.effects ?? 0) & Effect.MayFail) return true;
  // The shape of a collection may be known without its parts.
  if (least || allocates || (glance(args[0], known) && isStructural(inst))) known[inst.id] = Known.Perhaps;
  return false;
}

function isDivision({ op }: Inst, { module }: PassContext): boolean {
  const { operator, typed } = OPS[op];
  return operator === "rem" || (operator === "div" && (typed !== undefined || !module.methods.has("div")));
}

/** A number that cannot divide itself is zero, and then the dividend does not matter. */
function zeroDivision(inst: Inst, divisor: Value, { analyses }: PassContext): Const | Refusal | undefined {
  const kind = kindOf(divisor);
  if (kind === "int" ? divisor !== 0 : kind !== "number" && kind !== "decimal") return undefined;
  return analyses.get(localFolder).fold(inst, [divisor, divisor]);
}
