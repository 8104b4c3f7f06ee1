/**
 * Gives a bounded cache to each pure function that asks for one, or that calls itself more than once on scalars.
 *
 *   fn @fib(%0) pure {   =>   fn @fib(%0) pure memo {
 *
 * Sound because the function's effects were inferred, not declared: with the same arguments it must give the same
 * result and do nothing else. A call that fails or does not end stores nothing. Hooks live in a wrapper, and still run.
 */
import {
  callGraph,
  effects,
  evidentKind,
  type Func,
  type FunctionPass,
  type Inst,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";

export const memoize: FunctionPass = {
  name: "memoize",
  description: "caches the results of cacheable and of tree-recursive pure functions",
  preserves: [callGraph, effects],
  run(fn: Func, { analyses, editor, facts, remarks }: PassContext): void {
    const { pure, cacheable } = fn.hints;
    if (fn.memoized || !(pure || cacheable)) return;
    const callee = facts.itemOf.get(fn.name)?.callee ?? fn.name;
    if (!cacheable && !(analyses.get(callGraph).nodes.get(fn.name)?.recursive && branchesOnScalars(fn, callee))) return;
    let refusal: string | undefined;
    if (cacheable === false) refusal = "its metadata says `cacheable: false`";
    else if (!pure) refusal = "it has no verified claim of `pure: true`";
    else refusal = analyses.get(effects).whyNotCacheable(fn);
    if (refusal) remarks?.missed(fn.span, `did not cache \`${fn.label}\`: ${refusal}`);
    else if (editor.setCache(true)) {
      remarks?.applied(
        fn.span,
        `cached \`${fn.label}\`: ${cacheable ? "it is cacheable" : "it calls itself more than once"}`,
      );
    }
  },
};

const COMPOUND: ReadonlySet<string> = new Set(["array", "record", "function"]);
const LOOKS_INSIDE: ReadonlySet<string> = new Set(["field", "index", "items", "is", "push", "set_index", "set_field"]);

/**
 * Declared types are not in the IR, so this goes by how the arguments are made and used. A wrong guess costs only the
 * time to compare a collection by content.
 */
function branchesOnScalars(fn: Func, callee: string): boolean {
  const insts = fn.blocks.flatMap((block) => block.insts);
  const collections = new Set(insts.filter(({ op }) => LOOKS_INSIDE.has(op)).map(({ args }) => args[0]));
  const isScalar = (arg: Operand): boolean => !collections.has(arg) && !COMPOUND.has(evidentKind(arg) ?? "");
  const isRecursion = (inst: Inst): boolean => inst.op === "call" && (inst.attr === fn.name || inst.attr === callee);
  return (
    fn.blocks[0].params.every(isScalar) &&
    insts.filter((inst) => isRecursion(inst) && inst.args.every(isScalar)).length > 1
  );
}
