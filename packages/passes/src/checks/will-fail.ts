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
import { behaviourOf } from "../analyses/behaviour.ts";
import { localFolder, type Refusal } from "../analyses/constants/folder.ts";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import { isStructural } from "../analyses/constants/structure.ts";
import type { FunctionPass, PassContext } from "../api/pass.ts";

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

/**
 * Whether some operation that can fail may have constant operands. Most functions have none, and need no solving. What
 * changes round a loop is taken not to be constant.
 */
function hasSuspect(fn: Func, context: PassContext): boolean {
  const mayBeKnown = new Uint8Array(fn.valueCount);
  const isKnown = ({ op, id }: Operand): boolean => op === "const" || mayBeKnown[id] === 1;
  const isSuspect = (inst: Inst): boolean => {
    const { op, args } = inst;
    if (op === "call" || (OPS[op].stateful && op !== "get_global")) return false;
    if (isDivision(inst, context) && isKnown(args[1]) && !(typeof args[1].attr === "number" && args[1].attr !== 0))
      return true;
    const isAll = args.every(isKnown);
    if (isAll && (behaviourOf(inst)?.effects ?? 0) & Effect.MayFail) return true;
    // The shape of a collection may be known without its parts.
    if (isAll || OPS[op].allocates || (args.length > 0 && isKnown(args[0]) && isStructural(inst)))
      mayBeKnown[inst.id] = 1;
    return false;
  };
  const headers = loopHeaders(fn);
  return fn.blocks.some(({ insts, exit }) => {
    if (insts.some(isSuspect)) return true;
    for (const { target, args } of exit.edges) {
      if (headers?.has(target)) continue;
      for (let i = 0; i < args.length; i++) if (isKnown(args[i])) mayBeKnown[target.params[i].id] = 1;
    }
    return false;
  });
}

function loopHeaders(fn: Func): Set<Block> | undefined {
  let headers: Set<Block> | undefined;
  for (const { index, exit } of fn.blocks)
    for (const { target } of exit.edges) if (target.index <= index) headers = (headers ?? new Set()).add(target);
  return headers;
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
