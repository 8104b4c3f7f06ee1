/**
 * Gives a function the constant that all its callers pass.
 *
 *   %1 = call @scale(%0, 3)        fn @scale(%0, %1) { mul %0, %1 }   =>   fn @scale(%0, %1) { mul %0, 3 }
 *
 * Sound because it takes only functions whose every call is a direct call in this module. Callers are done first, so a
 * constant travels down a whole chain in one run. The parameter stays, unused, for `dead-parameters`.
 */
import {
  type CallNode,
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
} from "../plugin-interface.ts";

export const propagateArguments: ModulePass = {
  name: "propagate-arguments",
  description: "gives a private function the constants that all its callers pass",
  preserves: [effects],
  runOnModule(_module: Module, context: PassContext): void {
    const { bottomUp, nodes } = context.analyses.get(callGraph);
    /** By the callee's place: its calls, unless one of them passes nothing that could be a constant. */
    const sites = new Array<Inst[] | null | undefined>(bottomUp.length);
    for (const { fn } of bottomUp) {
      for (const call of context.analyses.of(contents, fn).calls) {
        const { index, isRoot, isTaken } = nodes.get(call.attr) as CallNode;
        const earlier = sites[index];
        if (earlier === null || isRoot || isTaken) continue;
        if (!call.args.some(({ op }) => op === "const" || op === "param")) sites[index] = null;
        else if (earlier) earlier.push(call);
        else sites[index] = [call];
      }
    }
    for (let at = bottomUp.length - 1; at >= 0; at--) {
      const calls = sites[at];
      // A cache on disk is found by its function's code, which must not change when a caller does.
      if (calls && !bottomUp[at].fn.hints.cacheable) propagate(bottomUp[at].fn, calls, context);
    }
  },
};

function propagate(fn: Func, calls: readonly Inst[], { analyses, editor, edit }: PassContext): void {
  const { params } = fn.blocks[0];
  let agreed: Map<Param, Operand> | undefined;
  for (let position = 0; position < params.length; position++) {
    const param = params[position];
    const value = analyses.of(contents, fn).mayUse(param) ? agreedArgument(calls, position, param) : undefined;
    if (value?.op === "const" && analyses.get(evaluator).isSmall(value))
      agreed = (agreed ?? new Map()).set(param, value);
  }
  if (!agreed) return;
  edit(fn, () => {
    for (const [param, value] of agreed) editor.replaceUses(param, value);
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
