/**
 * Warns of each `cacheable: true` that cannot be honoured, at every level of optimization alike.
 *
 *   @cacheable fn area(r) { .. }     warning: `area` is marked cacheable, but is not cached: it is not marked pure
 *
 * A claim of purity that did not hold has had its own warning.
 */
import { help, type Module, warning } from "@shapec/ir";
import { callGraph } from "../analyses/call-graph.ts";
import { effects } from "../analyses/effect-queries.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const checkCacheable: ModulePass = {
  name: "check-cacheable",
  description: "warns of each `cacheable: true` that cannot be honoured",
  preserves: [callGraph, effects],
  runOnModule(module: Module, { analyses, facts, report }: PassContext): void {
    for (const fn of module.functions.values()) {
      const { cacheable, pure } = fn.hints;
      if (!cacheable || (!pure && facts.purity.has(fn.name))) continue;
      const reason = pure ? analyses.get(effects).whyNotCacheable(fn) : "it is not marked pure";
      if (!reason) continue;
      const remedy = help(pure ? "remove `cacheable: true`, or the cause" : "add `pure: true` to its metadata");
      const span = facts.itemOf.get(fn.name)?.span ?? fn.span;
      report(warning("uncached", `\`${fn.label}\` is marked cacheable, but is not cached: ${reason}`, span, [remedy]));
    }
  },
};
