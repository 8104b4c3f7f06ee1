/**
 * Gives a function the constant that all its callers pass.
 *
 *   %1 = call @scale(%0, 3)        fn @scale(%0, %1) { mul %0, %1 }   =>   fn @scale(%0, %1) { mul %0, 3 }
 *
 * Sound because it takes only functions whose every call is a direct call in this module. Callers are done first, so a
 * constant travels down a whole chain in one run. The parameter stays, unused, for `dead-parameters`.
 */
import {
  type Analysis,
  callGraph,
  contents,
  effects,
  evaluator,
  type Func,
  type Inst,
  type Module,
  type ModulePass,
  type Operand,
  type Param,
  type PassContext,
  sameOperand,
  useCounts,
} from "../plugin-interface.ts";

/** The parameters that have no uses left, which later runs need not count again. */
const replaced: Analysis<Set<Param>> = { name: "replaced-parameters", compute: () => new Set(), update: () => {} };

export const propagateArguments: ModulePass = {
  name: "propagate-arguments",
  description: "gives a private function the constants that all its callers pass",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { bottomUp } = context.analyses.get(callGraph);
    const calls = new Map<string, Inst[]>();
    for (const { fn, isRoot, isTaken, callCount } of bottomUp) {
      // A cache on disk is found by its function's code, which must not change when a caller does.
      if (!isRoot && !isTaken && callCount > 0 && !fn.hints.cacheable) calls.set(fn.name, []);
    }
    for (const fn of module.functions.values()) {
      for (const call of context.analyses.of(contents, fn).calls) calls.get(call.attr)?.push(call);
    }
    for (let at = bottomUp.length - 1; at >= 0; at--) {
      const { fn } = bottomUp[at];
      const sites = calls.get(fn.name);
      if (sites) propagate(fn, sites, context);
    }
  },
};

function propagate(fn: Func, calls: readonly Inst[], { analyses, editor, edit }: PassContext): void {
  const done = analyses.get(replaced);
  const agreed = fn.blocks[0].params.flatMap((param, position) => {
    const value = done.has(param) ? undefined : agreedArgument(calls, position, param);
    return value?.op === "const" && analyses.get(evaluator).isSmall(value) ? [{ param, value }] : [];
  });
  if (agreed.length === 0) return;
  edit(fn, () => {
    const uses = analyses.of(useCounts, fn);
    for (const { param, value } of agreed)
      if (uses[param.id] === 0 || editor.replaceUses(param, value)) done.add(param);
  });
}

/** A recursive call that passes the parameter on agrees with any constant. */
function agreedArgument(calls: readonly Inst[], position: number, param: Param): Operand | undefined {
  let agreed: Operand | undefined;
  for (const call of calls) {
    const arg = call.args[position];
    if (arg === param) continue;
    if (arg.op !== "const" || (agreed && !sameOperand(agreed, arg))) return undefined;
    agreed = arg;
  }
  return agreed;
}
