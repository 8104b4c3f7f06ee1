/**
 * Evaluates every annotation's `metadata()`, and resolves deferred fields at each direct call.
 *
 *   @warmup(period * 3) fn ema(xs, period)     ema(prices, 14)   has   { warmup_period: 42 }
 *
 * It changes no instruction. A call's arguments count as constant by what its own function shows, at every level.
 */
import { evaluateMetadata, type MetadataEvaluation } from "@shapec/consteval";
import {
  type EvaluatedItem,
  type Inst,
  isDeferred,
  type MetadataValue,
  type Module,
  type SourceFile,
} from "@shapec/ir";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import type { CallFacts } from "../api/facts.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const evaluateAnnotations: ModulePass = {
  name: "metadata",
  description: "evaluates metadata() and resolves deferred fields at each call",
  runOnModule(module: Module, context: PassContext): void {
    const evaluation = evaluateMetadata(module, context.facts.annotated, context.settings.budgets);
    evaluation.diagnostics.forEach(context.report);
    const itemOf = new Map<string, EvaluatedItem>();
    for (const item of evaluation.items) {
      if (item.callee !== undefined) itemOf.set(item.callee, item);
      if (item.body !== undefined) itemOf.set(item.body, item);
    }
    context.learn({ items: evaluation.items, itemOf });
    if (!evaluation.items.some((item) => item.deferred)) return;
    context.learn({ calls: resolveCalls(evaluation, context) });
    checkDeadCalls(evaluation, context);
  },
};

function resolveCalls(evaluation: MetadataEvaluation, context: PassContext): Map<EvaluatedItem, CallFacts[]> {
  const calls = new Map<EvaluatedItem, CallFacts[]>();
  const files = new Map<SourceFile, number>();
  for (const fn of context.module.functions.values()) {
    for (const inst of fn.blocks.flatMap((block) => block.insts)) {
      const item = deferredCallee(inst, context);
      if (!item) continue;
      const { solution } = context.analyses.of(localConstants, fn);
      const { metadata, diagnostics } = evaluation.resolveCall(item, constantsOf(inst.args, solution), inst.span);
      diagnostics.forEach(context.report);
      if (holdsDeferred(metadata)) continue;
      if (!files.has(inst.span.file)) files.set(inst.span.file, files.size);
      const list = calls.get(item) ?? [];
      list.push({ span: inst.span, metadata });
      calls.set(item, list);
    }
  }
  const rank = ({ span }: CallFacts): number => files.get(span.file) ?? 0;
  for (const list of calls.values()) list.sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
  return calls;
}

/** These are in no function, so only literals and module constants count as constant. */
function checkDeadCalls(evaluation: MetadataEvaluation, context: PassContext): void {
  const { annotated, constants } = context.facts;
  for (const call of annotated.deadCalls) {
    const item = deferredCallee(call, context);
    if (!item) continue;
    const args = call.args.map(({ op, attr }) =>
      op === "const" ? attr : op === "get_global" ? constants.get(attr) : undefined,
    );
    evaluation.resolveCall(item, args, call.span).diagnostics.forEach(context.report);
  }
}

function deferredCallee({ op, attr }: Inst, { facts }: PassContext): EvaluatedItem | undefined {
  const item = op === "call" ? facts.itemOf.get(attr) : undefined;
  return item?.deferred && item.callee === attr ? item : undefined;
}

function holdsDeferred(value: MetadataValue): boolean {
  return typeof value === "object" && value !== null && (isDeferred(value) || Object.values(value).some(holdsDeferred));
}
