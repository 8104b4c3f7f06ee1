/** The result of a method, operator or built-in: first a callable field, then the module's methods, then the definitions. */

import { type Inst, OPS } from "@shapec/ir";
import { accepts, type DefinedOp, type Definition, Effect, type Kind, opDefinition, useOf } from "@shapec/runtime";
import { builtinDefinition, methodFor } from "@shapec/stdlib";
import * as runtimeCode from "@shapec/stdlib/code";
import { accessRules, isInBounds } from "./access-rules.ts";
import type { HeapClass, KindVar } from "./constraints.ts";
import type { KindRule, RuleContext } from "./context.ts";
import { ofType, select } from "./dispatch.ts";
import { ANY_KIND, alwaysHas, BITS_OF_KIND, K, restrict } from "./fact.ts";
import { operatorRules } from "./operator-rules.ts";
import { type Candidate, type CodeName, type InstPlan, planWith, type RuledCandidate } from "./plan.ts";
import { INT_RANGES, refinements } from "./refinements.ts";
import { inferFromSignature } from "./signatures.ts";

/** With more, a chain of tests at each call makes too much code. */
const MAX_TARGETS = 64;
const KINDS = Object.entries(BITS_OF_KIND) as [Kind, number][];

let codeNames: Map<unknown, CodeName> | undefined;
let rules: Map<string, KindRule> | undefined;
/** These depend only on the built-ins, so they are kept from one module to the next. */
const operatorPlans = new Map<string, InstPlan>();
const builtinPlans = new Map<string, InstPlan>();
const methodPlans = new Map<string, Map<number, InstPlan>>();
const NO_CANDIDATES = planWith([]);

/** Joins into `result` all that the instruction may give. */
export function inferDefined(at: RuleContext, result: KindVar): void {
  const { inst, args } = at;
  const { module } = at.program;
  if (isInBounds(at)) at.ownPlan().inBounds = true;
  if (inst.op === "method" && module.fieldNames.has(inst.attr)) inferCallableField(at, inst.attr, result);
  const name = module.methods.size > 0 && methodCalledBy(at);
  if (name && module.methods.has(name)) inferDeclared(at, name, result);
  const receiver = args[0];
  if (receiver?.kinds === 0) at.choose(NO_CANDIDATES);
  else if (inst.op === "method") at.choose(inPlaceWherePossible(inst, methodPlan(inst.attr, receiver.kinds)));
  else if (at.plan.candidates.length === 0) at.choose(solePlan(at));
  const { candidates } = at.plan;
  const mayMiscount = inst.op === "builtin" || inst.op === "method";
  at.hasRivals = candidates.length > 1 && candidates.filter(({ kinds }) => kinds !== K.None).length > 1;
  for (const { kinds, definition, codeName, rule, isDescribed } of candidates) {
    if (mayMiscount && !accepts(definition, args.length)) continue;
    if (receiver && kinds !== K.Any) args[0] = restrict(receiver, kinds);
    for (let i = 0; i < args.length; i++) {
      const { heap } = args[i];
      if (heap && useOf(definition, i) === "updates") at.graph.update(heap as HeapClass);
    }
    const known = rule?.(at, args, definition);
    if (known) at.join(result, known);
    else if (isDescribed) inferFromSignature(at, definition, result, INT_RANGES[codeName]);
    else at.join(result, at.unknown(definition));
    if (result.heap && (codeName === "freeFilled" || (inst.op === "push" && inst.args[1].op === "const")))
      result.heap.isFilled = true;
    if (at.hasRivals) at.exposePlaces();
  }
}

function candidateOf(definition: Definition, kinds: number): RuledCandidate {
  rules ??= new Map(Object.entries({ ...operatorRules(), ...accessRules(), ...refinements() }));
  const codeName = codeNameOf(definition);
  return { kinds, definition, codeName, rule: rules.get(codeName), isDescribed: saysAll(definition) };
}

/** The name under which the runtime exports a definition's code. Aliases of a built-in share it. */
function codeNameOf({ run, viaList, passesName }: Definition): CodeName {
  if (passesName) return "callNativeMethod";
  codeNames ??= new Map(Object.entries(runtimeCode).map(([name, code]) => [code, name as CodeName]));
  return codeNames.get(viaList?.run ?? run) as CodeName;
}

/** Only a record takes an operator over. */
function methodCalledBy({ inst: { op, attr }, args }: RuleContext): string | undefined {
  if (op === "method") return attr;
  return OPS[op].operator && args[0].kinds & K.Record ? opDefinition(op as DefinedOp).dispatches[0] : undefined;
}

function inferCallableField(at: RuleContext, name: string, result: KindVar): void {
  const [receiver, ...others] = at.args;
  const field = at.fieldOf(receiver, name);
  if (!(field.kinds & K.Closure)) return;
  at.ownPlan().field = field;
  at.join(result, at.apply(field, others));
  const takesAll = field.kinds === K.Closure && alwaysHas(receiver, name);
  at.plan.alwaysField = takesAll && receiver.kinds === K.Record;
  if (takesAll) at.args[0] = restrict(receiver, ~K.Record);
}

function inferDeclared(at: RuleContext, name: string, result: KindVar): void {
  const { program, args } = at;
  const [receiver] = args;
  const isMethod = at.inst.op === "method";
  const selection = select(program.module, name, isMethod ? receiver : restrict(receiver, K.Record));
  if (!selection) return;
  const { targets, rest } = selection;
  const plan = at.ownPlan();
  plan.isLookedUp ||= targets.length > MAX_TARGETS;
  plan.targets = plan.isLookedUp ? [] : targets;
  if (!plan.isLookedUp) {
    for (const [type, fn] of targets) {
      args[0] = ofType(receiver, type);
      at.join(result, program.call(fn, args));
    }
    args[0] = isMethod ? rest : restrict(receiver, ~K.Record | rest.kinds);
    plan.rest = args[0].kinds;
    return;
  }
  for (const arg of args) at.graph.expose(arg);
  at.dispatch(name);
  at.join(result, ANY_KIND);
}

/** A signature says nothing of the module's methods that the code may call, nor of what an operator does with `any`. */
function saysAll({ passesName, dispatches, effects, signature }: Definition): boolean {
  return !passesName && dispatches.length === 0 && !(effects & Effect.Unknown) && !signature.endsWith("-> any");
}

function solePlan({ inst, program }: RuleContext): InstPlan {
  if (inst.op === "builtin") program.noteBuiltin(inst.attr);
  const plans = inst.op === "builtin" ? builtinPlans : operatorPlans;
  const name = inst.op === "builtin" ? inst.attr : inst.op;
  let plan = plans.get(name);
  if (plan) return plan;
  const definition = inst.op === "builtin" ? builtinDefinition(name) : opDefinition(name as DefinedOp);
  if (!definition) return NO_CANDIDATES;
  plan = planWith([candidateOf(definition, K.Any)]);
  plans.set(name, plan);
  return plan;
}

/** A queue that drops its front need not copy the rest. */
function inPlaceWherePossible({ args }: Inst, plan: InstPlan): InstPlan {
  if (args.length !== 2 || args[1].op !== "const" || args[1].attr !== 1) return plan;
  const dropsFirst = ({ kinds, codeName }: Candidate): boolean =>
    kinds === K.Array && (codeName === "arraySkip" || codeName === "arraySlice");
  if (!plan.candidates.some(dropsFirst)) return plan;
  const inPlace = candidateOf(builtinDefinition(".drop_first") as Definition, K.Array);
  return planWith(plan.candidates.map((candidate) => (dropsFirst(candidate) ? inPlace : candidate)));
}

function methodPlan(name: string, receiver: number): InstPlan {
  const known = methodPlans.get(name)?.get(receiver);
  if (known) return known;
  const candidates: RuledCandidate[] = [];
  for (const [kind, bits] of KINDS) {
    const definition = receiver & bits ? methodFor(name, kind) : undefined;
    if (!definition) continue;
    const same = candidates.findIndex((candidate) => candidate.definition.run === definition.run);
    if (same < 0) candidates.push(candidateOf(definition, bits));
    else candidates[same] = candidateOf(candidates[same].definition, candidates[same].kinds | bits);
  }
  if (candidates.length === 0) return NO_CANDIDATES;
  const plan = planWith(candidates);
  methodPlans.set(name, (methodPlans.get(name) ?? new Map()).set(receiver, plan));
  return plan;
}
