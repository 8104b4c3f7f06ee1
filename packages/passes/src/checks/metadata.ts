/**
 * Evaluates every annotation's `metadata()`, and resolves deferred fields at each direct call.
 *
 *   @warmup(period * 3) fn ema(xs, period)     ema(prices, 14)   has   { warmup_period: 42 }
 *
 * It changes no instruction, but gives `metadata_of` its values. A call's arguments count as constant by what its own function shows, at every level. In
 * dead code only literals and module constants count: a local's value there is one that the program never gives it.
 */

import { evaluateMetadata, type MetadataEvaluation } from "@shapec/consteval";
import type { EvaluatedItem, Inst, Module, SourceFile, Span, Value } from "@shapec/ir";
import type { ConstantFact } from "../analyses/constants/lattice.ts";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import type { Solution } from "../analyses/dataflow.ts";
import type { CallFacts } from "../api/facts.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const evaluateAnnotations: ModulePass = {
  name: "metadata",
  description: "evaluates metadata() and resolves deferred fields at each call",
  runOnModule(module: Module, context: PassContext): void {
    const { items, described } = context.facts.annotated;
    if (items.length === 0 && !described?.size) return;
    const evaluation = evaluateMetadata(module, context.facts.annotated, context.settings.budgets);
    evaluation.diagnostics.forEach(context.report);
    // Those who read an item's metadata have something new to fold.
    if (described?.size) for (const fn of module.functions.values()) context.edit(fn, context.editor.rewrite);
    const itemOf = new Map<string, EvaluatedItem>();
    const deferredCallees = new Map<string, EvaluatedItem>();
    for (const item of evaluation.items) {
      for (const { callee, body } of item.copies ? [item, ...item.copies] : [item]) {
        if (callee === undefined || body === undefined) continue;
        itemOf.set(callee, item).set(body, item);
        if (item.deferred) deferredCallees.set(callee, item);
      }
    }
    context.learn({ items: evaluation.items, itemOf });
    if (deferredCallees.size > 0) context.learn({ calls: resolveCalls(evaluation, deferredCallees, context) });
  },
};

/** One call as it is written. It may be lowered several times: in a default, a trait's method or a `const` copy. */
interface WrittenCall {
  readonly item: EvaluatedItem;
  readonly span: Span;
  /** The metadata that its instructions resolve to, by its JSON. */
  readonly results: Map<string, CallFacts>;
  isRefused: boolean;
}

function resolveCalls(
  evaluation: MetadataEvaluation,
  callees: ReadonlyMap<string, EvaluatedItem>,
  context: PassContext,
): Map<EvaluatedItem, CallFacts[]> {
  const files = new Map<SourceFile, Map<string, WrittenCall>>();
  const resolve = (inst: Inst, item: EvaluatedItem, solution: Solution<ConstantFact> | undefined): WrittenCall => {
    const { span } = inst;
    const written = files.get(span.file) ?? new Map<string, WrittenCall>();
    const key = `${span.start} ${span.end} ${item.callee}`;
    const call = written.get(key) ?? { item, span, results: new Map(), isRefused: false };
    files.set(span.file, written.set(key, call));
    const args = constantArguments(inst, item, solution, evaluation, context);
    const { metadata, stack, diagnostics } = evaluation.resolveCall(item, args, span);
    if (!call.isRefused) diagnostics.forEach(context.report);
    call.isRefused ||= diagnostics.length > 0;
    const annotations = item.uses.map(({ definition }, i) => ({ name: definition.name, metadata: stack[i] }));
    if (metadata) call.results.set(JSON.stringify(stack), { span, metadata, annotations });
    return call;
  };
  const listed = new Set<WrittenCall>();
  for (const fn of context.module.functions.values()) {
    for (const block of fn.blocks) {
      for (const inst of block.insts) {
        const item = inst.op === "call" ? callees.get(inst.attr) : undefined;
        if (!item) continue;
        const { solution } = context.analyses.of(localConstants, fn);
        listed.add(resolve(inst, item, solution.isReached(block) ? solution : undefined));
      }
    }
  }
  for (const inst of context.facts.annotated.deadCalls) {
    const item = callees.get(inst.attr as string);
    if (item) resolve(inst, item, undefined);
  }
  const calls = new Map<EvaluatedItem, CallFacts[]>();
  for (const written of files.values()) {
    for (const call of [...written.values()].sort((a, b) => a.span.start - b.span.start)) {
      if (!listed.has(call) || call.results.size === 0) continue;
      if (!calls.has(call.item)) calls.set(call.item, []);
      calls.get(call.item)?.push(...call.results.values());
    }
  }
  return calls;
}

/** Those that the item's metadata reads, where they are constant. Without `solution`, the call is in dead code. */
function constantArguments(
  call: Inst,
  item: EvaluatedItem,
  solution: Solution<ConstantFact> | undefined,
  evaluation: MetadataEvaluation,
  { facts }: PassContext,
): (Value | undefined)[] {
  const isWritten = facts.annotated.writtenArguments?.get(call);
  return call.args.map((arg, position) => {
    if (!item.uses.some((use) => use.deferred && use.args.some(({ reads }) => reads.includes(position))))
      return undefined;
    // A parameter that is written through gets its argument in a new cell. A named one is a variable, and may have changed.
    const operand = arg.op === "cell" && arg.name === undefined ? arg.args[0] : arg;
    const [local] = solution ? constantsOf([operand], solution) : [];
    return local === undefined && isWritten?.[position] ? evaluation.constantOf(operand) : local;
  });
}
