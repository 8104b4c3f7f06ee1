/** The result of an instruction that the runtime defines: first the module's own methods, then the definitions. */

import type { Func, Module } from "@shapec/ir";
import { accepts, type DefinedOp, type Kind, opDefinition, useOf } from "@shapec/runtime";
import { builtinDefinition, methodFor } from "@shapec/stdlib";
import { ofType, select } from "./dispatch.ts";
import { ANYTHING, BITS_OF_KIND, type Fact, K, restrict } from "./fact.ts";
import type { HeapClass, Slot } from "./flow.ts";
import { holderRules } from "./holder-rules.ts";
import { scalarRules } from "./scalar-rules.ts";
import { type Candidate, codeNameOf, type Rules, type Site } from "./site.ts";

/** With more, a chain of tests is no better than a table. */
const MAX_TARGETS = 12;
const OVERLOADED = new Set(["add", "sub", "mul", "div", "neg"]);
const KINDS = Object.entries(BITS_OF_KIND) as [Kind, number][];

let rules: Rules | undefined;

/** Joins into `result` all that the instruction may give. `call` passes arguments to a function and gives its result. */
export function inferDefined(
  module: Module,
  site: Site,
  result: Slot,
  call: (fn: Func, args: readonly Fact[]) => Fact,
): void {
  const { inst, args, around } = site;
  site.passing = [];
  site.source = undefined;
  const name = inst.op === "method" ? inst.attr : inst.op;
  if (module.methods.has(name) && (inst.op === "method" || OVERLOADED.has(name))) {
    const [receiver, ...others] = args;
    const { targets, rest } = select(module, name, inst.op === "method" ? receiver : restrict(receiver, K.Record));
    site.dynamic ||= targets.length > MAX_TARGETS;
    site.targets = targets;
    for (const [type, fn] of targets) site.join(result, call(fn, [ofType(receiver, type), ...others]));
    if (!site.dynamic) args[0] = inst.op === "method" ? rest : restrict(receiver, ~K.Record | rest.kinds);
  }
  site.dynamic ||= inst.op === "method" && module.fieldNames.has(name) && mayHoldFunction(site, name);
  if (site.dynamic) {
    site.targets = [];
    for (const arg of args) around.flow.expose(arg);
    around.dispatch(name);
    site.join(result, ANYTHING);
  }
  const receiver = args[0];
  rules ??= { ...scalarRules(), ...holderRules() };
  site.candidates = receiver?.kinds === 0 ? [] : candidatesFor(site);
  const isMixed = site.candidates.filter(({ kinds }) => kinds !== K.None).length > 1;
  for (const { kinds, definition } of site.candidates) {
    if (!accepts(definition, args.length)) continue;
    if (receiver) args[0] = restrict(receiver, kinds);
    args.forEach(({ heap }, i) => {
      if (heap && useOf(definition, i) === "updates") (heap as HeapClass).root().mayChange = true;
    });
    site.join(result, rules[codeNameOf(definition)]?.(site, args, definition) ?? site.unknown(definition));
    // Several definitions get their arguments in one way, which has to be the boxed one.
    if (isMixed) exposePlaces(site);
  }
  if (receiver) args[0] = receiver;
}

function exposePlaces({ passing, source, around }: Site): void {
  if (source) around.flow.exposeSlot(source);
  for (const way of passing) if (way?.how === "stored") around.flow.exposeSlot(way.place as Slot);
}

function mayHoldFunction(site: Site, name: string): boolean {
  return (site.field(site.args[0], name).kinds & K.Closure) !== 0;
}

function candidatesFor({ inst, args }: Site): Candidate[] {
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
