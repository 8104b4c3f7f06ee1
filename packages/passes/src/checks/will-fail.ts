/**
 * Warns of an operation that must fail if it is reached.
 *
 *   const SIZE = 0
 *   fn f(x) { x / SIZE }     warning: this will fail if it is reached: division by zero
 *
 * It only reads, sees one function and the module's constants, and runs before any optimization, so it says the same
 * at every level. Branches that those constants rule out get no warning.
 */

import { type Const, type Func, help, type Inst, type Span, type Value, warning } from "@shapec/ir";
import { kindOf } from "@shapec/runtime";
import { localFolder, type Refusal } from "../analyses/constants/folder.ts";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import type { FunctionPass, PassContext } from "../api/pass.ts";

export const willFail: FunctionPass = {
  name: "will-fail",
  description: "warns of operations that must fail if they are reached",
  run(fn: Func, context: PassContext): void {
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

function isDivision({ op }: Inst, { module }: PassContext): boolean {
  return (
    op === "idiv" || op === "rem" || op === "fdiv" || op === "frem" || (op === "div" && !module.methods.has("div"))
  );
}

/** A number that cannot divide itself is zero, and then the dividend does not matter. */
function zeroDivision(inst: Inst, divisor: Value, { analyses }: PassContext): Const | Refusal | undefined {
  const kind = kindOf(divisor);
  if (kind === "int" ? divisor !== 0 : kind !== "number" && kind !== "decimal") return undefined;
  return analyses.get(localFolder).fold(inst, [divisor, divisor]);
}
