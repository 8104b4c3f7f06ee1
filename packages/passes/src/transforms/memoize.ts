/**
 * Gives a cache to each pure function that asks for one, or that calls itself more than once.
 *
 *   fn @fib(%0) pure {   =>   fn @fib(%0) pure memo {
 *
 * Sound because the function's effects were inferred, not declared: with the same arguments it must give the same
 * result and do nothing else. A call that fails or does not end stores nothing. Hooks live in a wrapper, and still run.
 * Whether a cache pays is not guessed here: it finds that out as the program runs, and stands aside if it does not.
 */
import { callGraph, effects, type Func, type FunctionPass, type PassContext } from "../plugin-interface.ts";

export const memoize: FunctionPass = {
  name: "memoize",
  description: "caches the results of cacheable and of tree-recursive pure functions",
  preserves: [callGraph, effects],
  run(fn: Func, context: PassContext): void {
    const { analyses, editor, remarks } = context;
    const { pure, cacheable } = fn.hints;
    if (fn.memoized || !(cacheable || (pure && callsItselfTwice(fn, context)))) return;
    let refusal: string | undefined;
    if (cacheable === false) refusal = "its metadata says `cacheable: false`";
    else if (!pure) refusal = "it has no verified claim of `pure: true`";
    else refusal = analyses.get(effects).whyNotCacheable(fn);
    if (refusal) remarks?.missed(fn.span, `did not cache \`${fn.label}\`: ${refusal}`);
    else if (editor.setCache(true)) {
      const reason = cacheable ? "it is cacheable" : "it calls itself more than once";
      remarks?.applied(fn.span, `cached \`${fn.label}\`: ${reason}`);
    }
  },
};

/** A function with hooks calls itself through their wrapper. */
function callsItselfTwice(fn: Func, { analyses, facts }: PassContext): boolean {
  if (!analyses.get(callGraph).nodes.get(fn.name)?.recursive) return false;
  const wrapper = facts.itemOf.get(fn.name)?.callee;
  const calls = fn.blocks.flatMap(({ insts }) => insts).filter(({ op }) => op === "call");
  return calls.filter(({ attr }) => attr === fn.name || attr === wrapper).length > 1;
}
