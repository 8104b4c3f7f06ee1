/** The result of a method, operator or built-in: first a callable field, then the module's methods, then the definitions. */

import { type Inst, type Module, OPS } from "@shapec/ir";
import { accepts, type DefinedOp, type Definition, Effect, type Kind, opDefinition, useOf } from "@shapec/runtime";
import { builtinDefinition, methodFor } from "@shapec/stdlib";
import { accessRules } from "./access-rules.ts";
import type { Rule, RuleContext } from "./context.ts";
import { ofType, select } from "./dispatch.ts";
import { ANYTHING, BITS_OF_KIND, everyLayout, K, restrict } from "./fact.ts";
import { operatorRules } from "./operator-rules.ts";
import { type Candidate, type CodeName, codeNameOf } from "./plan.ts";
import { INT_RANGES, refinements } from "./refinements.ts";
import { inferFromSignature } from "./signatures.ts";
import type { HeapClass, KindVar } from "./solver.ts";

/** With more, a chain of tests at each call makes too much code. */
const MAX_TARGETS = 64;
const KINDS = Object.entries(BITS_OF_KIND) as [Kind, number][];

let rules: Map<string, Rule> | undefined;
/** These depend only on the built-ins, so they are kept from one module to the next. */
const soleCandidates = new Map<Definition, readonly Candidate[]>();
const methodCandidates = new Map<string, Map<number, readonly Candidate[]>>();

/** Joins into `result` all that the instruction may give. */
export function inferDefined(module: Module, at: RuleContext, result: KindVar): void {
  const { inst, args } = at;
  if (inst.op === "method" && module.fieldNames.has(inst.attr)) inferCallableField(at, inst.attr, result);
  const name = module.methods.size > 0 && methodCalledBy(inst);
  if (name && module.methods.has(name)) inferDeclared(module, at, name, result);
  const receiver = args[0];
  if (receiver?.kinds === 0) at.candidates = [];
  else if (inst.op === "method") at.candidates = inPlaceWherePossible(inst, methodsFor(inst.attr, receiver.kinds));
  else if (at.candidates.length === 0) at.candidates = soleCandidate(at);
  at.hasRivals = at.candidates.length > 1 && at.candidates.filter(({ kinds }) => kinds !== K.None).length > 1;
  for (const { kinds, definition, codeName } of at.candidates) {
    if (!accepts(definition, args.length)) continue;
    if (receiver && kinds !== K.Any) args[0] = restrict(receiver, kinds);
    for (let i = 0; i < args.length; i++) {
      const { heap } = args[i];
      if (heap && useOf(definition, i) === "updates") at.whole.solver.update(heap as HeapClass);
    }
    const known = ruleOf(codeName)?.(at, args, definition);
    if (known) at.join(result, known);
    else if (isDescribed(definition)) inferFromSignature(at, definition, result, INT_RANGES[codeName]);
    else at.join(result, at.unknown(definition));
    if (result.heap && (codeName === "freeFilled" || (inst.op === "push" && inst.args[1].op === "const")))
      result.heap.isFilled = true;
    if (at.hasRivals) at.exposePlaces();
  }
  if (receiver) args[0] = receiver;
}

function ruleOf(codeName: CodeName): Rule | undefined {
  rules ??= new Map(Object.entries({ ...operatorRules(), ...accessRules(), ...refinements() }));
  return rules.get(codeName);
}

function methodCalledBy({ op, attr }: Inst): string | undefined {
  return op === "method" ? attr : OPS[op].operator && opDefinition(op as DefinedOp).dispatches[0];
}

function inferCallableField(at: RuleContext, name: string, result: KindVar): void {
  const [receiver, ...others] = at.args;
  const field = at.fieldOf(receiver, name);
  if (!(field.kinds & K.Closure)) return;
  at.field = field;
  at.join(result, at.apply(field, others));
  const takesAll = field.kinds === K.Closure && everyLayout(receiver, ({ keys }) => keys.includes(name));
  at.alwaysField = takesAll && receiver.kinds === K.Record;
  if (takesAll) at.args[0] = restrict(receiver, ~K.Record);
}

function inferDeclared(module: Module, at: RuleContext, name: string, result: KindVar): void {
  const [receiver, ...others] = at.args;
  const isMethod = at.inst.op === "method";
  const { targets, rest } = select(module, name, isMethod ? receiver : restrict(receiver, K.Record));
  at.isLookedUp ||= targets.length > MAX_TARGETS;
  at.targets = at.isLookedUp ? [] : targets;
  for (const [type, fn] of at.targets) at.join(result, at.whole.call(fn, [ofType(receiver, type), ...others]));
  if (!at.isLookedUp) {
    at.args[0] = isMethod ? rest : restrict(receiver, ~K.Record | rest.kinds);
    return;
  }
  for (const arg of at.args) at.whole.solver.expose(arg);
  at.dispatch(name);
  at.join(result, ANYTHING);
}

/** A signature says nothing of the module's methods that the code may call, nor of what an operator does with `any`. */
function isDescribed({ passesName, dispatches, effects, signature }: Definition): boolean {
  return !passesName && dispatches.length === 0 && !(effects & Effect.Unknown) && !signature.endsWith("-> any");
}

function soleCandidate({ inst, whole }: RuleContext): readonly Candidate[] {
  if (inst.op === "builtin") whole.noteBuiltin(inst.attr);
  const definition = inst.op === "builtin" ? builtinDefinition(inst.attr) : opDefinition(inst.op as DefinedOp);
  if (!definition) return [];
  let candidates = soleCandidates.get(definition);
  if (!candidates) {
    candidates = [{ kinds: K.Any, definition, codeName: codeNameOf(definition) }];
    soleCandidates.set(definition, candidates);
  }
  return candidates;
}

/** A queue that drops its front need not copy the rest. */
function inPlaceWherePossible({ args }: Inst, candidates: readonly Candidate[]): readonly Candidate[] {
  if (args.length !== 2 || args[1].op !== "const" || args[1].attr !== 1) return candidates;
  return candidates.map((candidate) =>
    candidate.kinds === K.Array && (candidate.codeName === "arraySkip" || candidate.codeName === "arraySlice")
      ? { kinds: K.Array, definition: builtinDefinition(".drop_first") as Definition, codeName: "dropFirst" }
      : candidate,
  );
}

function methodsFor(name: string, receiver: number): readonly Candidate[] {
  const known = methodCandidates.get(name)?.get(receiver);
  if (known) return known;
  const candidates: { kinds: number; definition: Definition; codeName: CodeName }[] = [];
  for (const [kind, bits] of KINDS) {
    const definition = receiver & bits ? methodFor(name, kind) : undefined;
    if (!definition) continue;
    const same = candidates.find((candidate) => candidate.definition.run === definition.run);
    if (same) same.kinds |= bits;
    else candidates.push({ kinds: bits, definition, codeName: codeNameOf(definition) });
  }
  if (candidates.length > 0)
    methodCandidates.set(name, (methodCandidates.get(name) ?? new Map()).set(receiver, candidates));
  return candidates;
}
