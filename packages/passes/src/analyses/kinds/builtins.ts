/** The result of a method, operator or built-in: first a callable field, then the module's methods, then the definitions. */

import { type Func, type Module, OPS } from "@shapec/ir";
import { accepts, type DefinedOp, type Kind, opDefinition, useOf } from "@shapec/runtime";
import { builtinDefinition, methodFor } from "@shapec/stdlib";
import { containerRules } from "./container-rules.ts";
import type { RuleContext, Rules } from "./context.ts";
import { ofType, select } from "./dispatch.ts";
import { ANYTHING, BITS_OF_KIND, everyLayout, type Fact, K, restrict } from "./fact.ts";
import type { HeapClass, Slot } from "./flow.ts";
import { operatorRules } from "./operator-rules.ts";
import { type Candidate, codeNameOf } from "./plan.ts";
import { scalarRules } from "./scalar-rules.ts";

/** With more, a chain of tests is no better than a table. */
const MAX_TARGETS = 12;
const KINDS = Object.entries(BITS_OF_KIND) as [Kind, number][];

/** Passes arguments to a function and gives its result. */
type Call = (fn: Func, args: readonly Fact[]) => Fact;

let rules: Rules | undefined;

/** Joins into `result` all that the instruction may give. */
export function inferDefined(module: Module, at: RuleContext, result: Slot, call: Call): void {
  const { inst, args } = at;
  at.passing = [];
  at.source = undefined;
  at.isIdle = false;
  if (inst.op === "builtin") at.whole.noteBuiltin(inst.attr);
  if (inst.op === "method" && module.fieldNames.has(inst.attr)) inferCallableField(at, inst.attr, result);
  const name =
    inst.op === "method" ? inst.attr : OPS[inst.op].operator && opDefinition(inst.op as DefinedOp).dispatches[0];
  if (name && module.methods.has(name)) inferDeclared(module, at, name, result, call);
  const receiver = args[0];
  rules ??= { ...operatorRules(), ...scalarRules(), ...containerRules() };
  at.candidates = receiver?.kinds === 0 ? [] : candidatesFor(at);
  const isMixed = at.candidates.length > 1 && at.candidates.filter(({ kinds }) => kinds !== K.None).length > 1;
  for (const { kinds, definition } of at.candidates) {
    if (!accepts(definition, args.length)) continue;
    if (receiver && kinds !== K.Any) args[0] = restrict(receiver, kinds);
    args.forEach(({ heap }, i) => {
      if (heap && useOf(definition, i) === "updates") at.whole.flow.update(heap as HeapClass);
    });
    at.join(result, rules[codeNameOf(definition)]?.(at, args, definition) ?? at.unknown(definition));
    // Several definitions get their arguments in one way, which has to be the boxed one.
    if (isMixed) exposePlaces(at);
  }
  if (receiver) args[0] = receiver;
}

function inferCallableField(at: RuleContext, name: string, result: Slot): void {
  const [receiver, ...others] = at.args;
  const field = at.fieldOf(receiver, name);
  if (!(field.kinds & K.Closure)) return;
  at.field = field;
  at.join(result, at.apply(field, others));
  const takesAll = field.kinds === K.Closure && everyLayout(receiver, ({ keys }) => keys.includes(name));
  at.alwaysField = takesAll && receiver.kinds === K.Record;
  if (takesAll) at.args[0] = restrict(receiver, ~K.Record);
}

function inferDeclared(module: Module, at: RuleContext, name: string, result: Slot, call: Call): void {
  const [receiver, ...others] = at.args;
  const isMethod = at.inst.op === "method";
  const { targets, rest } = select(module, name, isMethod ? receiver : restrict(receiver, K.Record));
  at.isLookedUp ||= targets.length > MAX_TARGETS;
  at.targets = at.isLookedUp ? [] : targets;
  for (const [type, fn] of at.targets) at.join(result, call(fn, [ofType(receiver, type), ...others]));
  if (!at.isLookedUp) {
    at.args[0] = isMethod ? rest : restrict(receiver, ~K.Record | rest.kinds);
    return;
  }
  for (const arg of at.args) at.whole.flow.expose(arg);
  at.dispatch(name);
  at.join(result, ANYTHING);
}

function exposePlaces({ passing, source, whole }: RuleContext): void {
  if (source) whole.flow.exposeSlot(source);
  for (const way of passing) if (way?.how === "stored") whole.flow.exposeSlot(way.place as Slot);
}

function candidatesFor({ inst, args }: RuleContext): Candidate[] {
  if (inst.op !== "method") {
    const definition = inst.op === "builtin" ? builtinDefinition(inst.attr) : opDefinition(inst.op as DefinedOp);
    return definition ? [{ kinds: K.Any, definition }] : [];
  }
  const candidates: { kinds: number; definition: Candidate["definition"] }[] = [];
  for (const [kind, bits] of KINDS) {
    const definition = args[0].kinds & bits ? methodFor(inst.attr, kind) : undefined;
    if (!definition) continue;
    const same = candidates.find((candidate) => candidate.definition.run === definition.run);
    if (same) same.kinds |= bits;
    else candidates.push({ kinds: bits, definition });
  }
  return candidates;
}
