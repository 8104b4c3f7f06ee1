/** Ownership analysis for an engine that has the kinds, which tell it what the text of a program does not. */

import { type Func, filled, type Inst, type Module } from "@shapec/ir";
import { analyzeOwnership, type Ownership } from "@shapec/ownership";
import type { Behaviour } from "@shapec/runtime";
import { K } from "./fact.ts";
import type { Kinds } from "./infer.ts";

const MAY_HOLD = K.Container | K.Native | K.Series;

/** `entries` are called from outside. */
export function ownershipWith(kinds: Kinds, module: Module, entries: Iterable<Func> = []): Ownership {
  function scalarsIn(fn: Func): number[] {
    const scalars = filled(fn.valueCount, 1);
    for (const version of kinds.versionsOf(fn)) {
      for (let id = 0; id < scalars.length; id++) if (version.kindsOf(id) & MAY_HOLD) scalars[id] = 0;
    }
    return scalars;
  }

  function definitionsOf(fn: Func, inst: Inst): Behaviour[] | undefined {
    if (inst.op !== "method" && inst.op !== "builtin") return undefined;
    const definitions: Behaviour[] = [];
    for (const version of kinds.versionsOf(fn)) {
      const plan = version.planOf(inst);
      if (!plan || plan.isIdle) continue;
      if (plan.field || plan.isLookedUp || plan.targets.length > 0 || plan.candidates.length === 0) return undefined;
      for (const { definition } of plan.candidates) if (!definitions.includes(definition)) definitions.push(definition);
    }
    return definitions;
  }

  return analyzeOwnership(module, kinds.functions.keys(), {
    entries,
    knowledge: {
      scalarsIn,
      mayBeArray: (fn, value) => kinds.versionsOf(fn).some((version) => (version.of(value).kinds & K.Array) !== 0),
      definitionsOf,
      mayOverload: (fn, inst) => kinds.versionsOf(fn).some((version) => !!version.planOf(inst)?.targets.length),
    },
  });
}
