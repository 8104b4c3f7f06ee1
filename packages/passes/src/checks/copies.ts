/**
 * Says where a loop copies a collection on every turn. It changes nothing, and does nothing unless remarks are read.
 *
 *   for i in 0..n { history.push(xs); xs.push(i) }      copies `xs` on every turn: it is also stored here
 */
import { type Func, findLoops, type Module, paramsOf } from "@shapec/ir";
import { inferKinds, K, ownershipWith } from "../analyses/kinds/index.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const explainCopies: ModulePass = {
  name: "explain-copies",
  description: "remarks on the collections that loops copy on every turn",
  runOnModule(module: Module, context: PassContext): void {
    const { remarks } = context;
    if (!remarks) return;
    const exported = [...module.functions.values()].filter((fn) => fn.exported);
    const kinds = inferKinds(module, new Map(exported.map((fn) => [fn, paramsOf(fn).map(() => ({ kinds: K.Any }))])));
    const ownership = ownershipWith(kinds, module);
    const repeated = calledInLoops(module, kinds.functions.keys());
    for (const fn of kinds.functions.keys()) {
      const loops = findLoops(fn);
      for (const { value, block, span, reason } of ownership.copiesIn(fn)) {
        const isCollection = kinds
          .versionsOf(fn)
          .some((version) => version.reaches(block) && version.of(value).kinds & (K.Collection | K.Record));
        if (!isCollection || !(loops.of(block) || repeated.has(fn))) continue;
        const what = value.name === undefined ? "a collection" : `\`${value.name}\``;
        context.edit(fn, () => remarks.missed(span, `copies ${what} on every turn of a loop: ${reason}`));
      }
    }
  },
};

/** The functions that a loop calls by name, directly or not. */
function calledInLoops(module: Module, functions: Iterable<Func>): Set<Func> {
  const repeated = new Set<Func>();
  const addCallees = (blocks: Func["blocks"]): void => {
    for (const { insts } of blocks) {
      for (const inst of insts) if (inst.op === "call") repeated.add(module.functions.get(inst.attr) as Func);
    }
  };
  for (const fn of functions) {
    const loops = findLoops(fn);
    addCallees(fn.blocks.filter((block) => loops.of(block)));
  }
  for (const fn of repeated) addCallees(fn.blocks);
  return repeated;
}
