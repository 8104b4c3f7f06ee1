/** Which calls do nothing but give a value, for the warning about a result that is dropped. */
import { type Func, type Inst, type SourceFile, type Span, UNIT } from "@shapec/ir";
import { accepts, type Definition, Effect } from "@shapec/runtime";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import { effectsOnDemand, leastEffects, type ModuleEffects } from "../analyses/effects/effects.ts";
import { IMPURE } from "../analyses/effects/summary.ts";
import { Paths } from "../analyses/flow/paths.ts";
import { declaredFlow } from "../analyses/flow/points-to.ts";
import type { PassContext } from "../api/pass.ts";

const EFFECTS = IMPURE | Effect.Unknown;

/** For the call that is written at each span. It may have become several instructions, and then all must be idle. */
export function areIdle(spans: readonly Span[], context: PassContext): boolean[] {
  if (spans.length === 0) return [];
  const wanted = new Map<SourceFile, Map<string, [Func, Inst][]>>();
  const keyOf = ({ start, end }: Span): string => `${start} ${end}`;
  for (const span of spans) wanted.set(span.file, (wanted.get(span.file) ?? new Map()).set(keyOf(span), []));
  const starts = new Set(spans.map(({ start }) => start));
  for (const fn of context.module.functions.values()) {
    for (const { insts } of fn.blocks) {
      for (const inst of insts) {
        const { op } = inst;
        const isCall = op === "call" || op === "method" || op === "builtin" || op === "apply";
        if (!isCall || !starts.has(inst.span.start)) continue;
        const isTest = inst.op === "builtin" && /^\.(has|is)_\w+$/.test(inst.attr);
        if (!isTest) wanted.get(inst.span.file)?.get(keyOf(inst.span))?.push([fn, inst]);
      }
    }
  }
  const doubtful: [Func, Inst][] = [];
  const found = spans.map((span) => wanted.get(span.file)?.get(keyOf(span)) ?? []);
  const busy = new Set<Inst>();
  const least = leastEffects(context);
  let all: ModuleEffects | undefined;
  const hasEffects = (inst: Inst): boolean => {
    if (least.of(inst) & EFFECTS) return true;
    all ??= effectsOnDemand(context);
    return (all.of(inst) & EFFECTS) !== 0;
  };
  for (const [fn, inst] of found.flat()) {
    if (!givesValue(inst, context)) busy.add(inst);
    else if (isVerified(inst, context) || !hasEffects(inst)) continue;
    else if (definitionsOf(inst).some((definition) => !(definition.effects & EFFECTS))) doubtful.push([fn, inst]);
    else busy.add(inst);
  }
  for (const inst of withEffects(doubtful, context)) busy.add(inst);
  return found.map((calls) => calls.length > 0 && !calls.some(([, inst]) => busy.has(inst)));
}

function isVerified({ op, attr }: Inst, { facts }: PassContext): boolean {
  return op === "call" && facts.purity.get(attr)?.verdict === "verified";
}

function definitionsOf({ op, attr, args }: Inst): Definition[] {
  if (op === "builtin") return [builtinDefinition(attr)].filter((definition) => definition !== undefined);
  const namesakes = op === "method" ? methodsNamed(attr) : [];
  return namesakes.map(({ definition }) => definition).filter((definition) => accepts(definition, args.length));
}

/** A call that gives nothing, or that may fail on purpose, is there for another reason. */
function givesValue(inst: Inst, { module }: PassContext): boolean {
  if (inst.op === "apply" || inst.attr === "unwrap") return false;
  const definitions = definitionsOf(inst);
  if (definitions.length > 0) return definitions.some(({ returns }) => returns !== "none" && returns !== "unit");
  const names = inst.op === "call" ? [inst.attr] : [...(module.methods.get(inst.attr as string)?.values() ?? [])];
  // One method stands for its namesakes, of which there may be thousands.
  const exits = module.functions.get(names[0])?.blocks.map(({ exit }) => exit) ?? [];
  const results = exits.filter(({ op }) => op === "return").map(({ value }) => value);
  return results.length > 0 && results.every(({ op, attr }) => op !== "const" || (attr !== null && attr !== UNIT));
}

/** These may be of a built-in or of a namesake with effects, so it takes the values that reach them to tell. */
function withEffects(calls: readonly [Func, Inst][], { analyses }: PassContext): Inst[] {
  if (calls.length === 0) return [];
  const roots = analyses.get(declaredFlow).callsOf(calls.map(([fn]) => fn));
  const { doubtful } = new Paths(roots);
  const active = new Map<Span, boolean>();
  for (const root of new Set(roots)) {
    for (const event of root.events)
      active.set(event.span, active.get(event.span) || !("callee" in event) || doubtful.has(event.callee));
  }
  // A callback that was not followed stands in code that nothing reaches.
  const takesCallback = (inst: Inst): boolean =>
    definitionsOf(inst).some(({ callbacks }) => callbacks.some((position) => position < inst.args.length));
  return calls.map(([, inst]) => inst).filter((inst) => active.get(inst.span) ?? takesCallback(inst));
}
