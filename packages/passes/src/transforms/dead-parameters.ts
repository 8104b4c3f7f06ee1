/**
 * Removes the parameters that a private function never reads, so that its callers need not compute or hold them.
 *
 *   %2 = call @first(%0, %1)       fn @first(%0, %1) { return %0 }   =>   %2 = call @first(%0)
 *
 * Sound because every call of the function is a direct call in this module. An argument that may fail is still computed:
 * only `dce` removes it. A parameter that is only passed on to dead ones, as in a recursion, is dead too.
 */
import {
  callGraph,
  contents,
  effects,
  type Func,
  type Module,
  type ModulePass,
  type Param,
  type ParamChange,
  type PassContext,
  useCounts,
} from "../plugin-interface.ts";

export const deadParameters: ModulePass = {
  name: "dead-parameters",
  description: "removes the parameters that a private function never reads",
  preserves: [effects],
  runOnModule(_module: Module, context: PassContext): void {
    /** By function name. Callees come first, so a whole chain of calls loses a parameter in one run. */
    const dead = new Map<string, number[]>();
    const changes = new Map<Func, ParamChange>();
    for (const { fn, isRoot, isTaken, callCount } of context.analyses.get(callGraph).bottomUp) {
      const { params } = fn.blocks[0];
      // A cache on disk is found by its function's code and arguments.
      if (isRoot || isTaken || callCount === 0 || params.length === 0 || fn.hints.cacheable) continue;
      const positions = deadPositions(fn, dead, context);
      if (!positions) continue;
      dead.set(fn.name, positions);
      changes.set(fn, { remove: positions.map((at) => params[at]) });
    }
    // A parameter may be dead only because another is, so they all go together.
    if (changes.size > 0) context.editor.rewrite(() => context.editor.changeParams(changes));
  },
};

function deadPositions(fn: Func, dead: ReadonlyMap<string, number[]>, context: PassContext): number[] | undefined {
  const { params } = fn.blocks[0];
  const found = context.analyses.of(contents, fn);
  let idle: Map<Param, number> | undefined;
  for (const { attr, args } of found.calls) {
    const positions = dead.get(attr);
    if (!positions && attr !== fn.name) continue;
    for (const [at, arg] of args.entries()) {
      if (arg.op !== "param" || !(positions ? positions.includes(at) : params[at] === arg)) continue;
      idle ??= new Map();
      idle.set(arg, (idle.get(arg) ?? 0) + 1);
    }
  }
  let positions: number[] | undefined;
  for (let at = 0; at < params.length; at++) {
    const param = params[at];
    if (found.mayUse(param) && !(idle && idle.get(param) === context.analyses.of(useCounts, fn)[param.id])) continue;
    positions ??= [];
    positions.push(at);
  }
  return positions;
}
