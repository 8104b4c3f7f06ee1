/**
 * Gives a function the constant that all its callers pass.
 *
 *   %1 = call @scale(%0, 3)        fn @scale(%0, %1) { mul %0, %1 }   =>   fn @scale(%0, %2) { mul %0, 3 }
 *
 * Sound because it takes only functions whose every call is a direct call in this module. Callers are done first, so a
 * constant travels down a whole chain in one run. The parameter stays, unused, so that no call has to change.
 */
import {
  addParam,
  type Func,
  type Inst,
  literalSize,
  type Module,
  type Operand,
  type Param,
  sameConstant,
} from "@shapec/ir";
import { callGraph, escapes } from "../analyses/call-graph.ts";
import { census } from "../analyses/census.ts";
import { effects } from "../analyses/effects/effects.ts";
import { useCounts } from "../analyses/uses.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const propagateArguments: ModulePass = {
  name: "propagate-arguments",
  description: "gives a private function the constants that all its callers pass",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { bottomUp } = context.analyses.get(callGraph);
    const calls = new Map<string, Inst[]>();
    for (const node of bottomUp) if (!escapes(node) && node.callCount > 0) calls.set(node.fn.name, []);
    for (const fn of module.functions.values()) {
      for (const call of context.analyses.of(census, fn).calls) calls.get(call.attr)?.push(call);
    }
    for (let at = bottomUp.length - 1; at >= 0; at--) {
      const { fn } = bottomUp[at];
      const sites = calls.get(fn.name);
      if (sites) context.edit(fn, () => specialize(fn, sites, context));
    }
  },
};

function specialize(fn: Func, calls: readonly Inst[], { analyses, editor, settings }: PassContext): void {
  const entry = fn.blocks[0];
  for (let i = 0; i < entry.params.length; i++) {
    const param = entry.params[i];
    const agreed = agreedArgument(calls, i, param);
    if (agreed?.op !== "const" || literalSize(agreed.attr, settings.foldBudgets.result) === Infinity) continue;
    if (analyses.of(useCounts, fn)[param.id] === 0 || !editor.replace(param, agreed)) continue;
    addParam(fn, entry, param.span, param.name);
    entry.params[i] = entry.params.pop() as Param;
  }
}

/** A recursive call that passes the parameter on agrees with any constant. */
function agreedArgument(calls: readonly Inst[], position: number, param: Param): Operand | undefined {
  let agreed: Operand | undefined;
  for (const call of calls) {
    const arg = call.args[position];
    if (arg === param) continue;
    if (arg.op !== "const" || (agreed?.op === "const" && !sameConstant(agreed.attr, arg.attr))) return undefined;
    agreed = arg;
  }
  return agreed;
}
