/** Ownership analysis for an engine that has the kinds, which tell it what the text of a program does not. */

import { appended, type Func, type Inst, type Module } from "@shapec/ir";
import { analyzeOwnership, type Ownership } from "@shapec/ownership";
import type { Behaviour } from "@shapec/runtime";
import { K } from "./fact.ts";
import type { Kinds } from "./plan.ts";

const MAY_HOLD = K.Container | K.Native | K.Series;
/** `appended` never adds to an empty list. */
const NONE: never[] = [];

/** `entries` are called from outside. */
export function ownershipWith(kinds: Kinds, module: Module, entries: Iterable<Func> = []): Ownership {
  function findHolders(fn: Func, holders: Int32Array): void {
    for (const version of kinds.versionsOf(fn)) {
      for (let id = 0; id < fn.valueCount; id++) if (version.kindsOf(id) & MAY_HOLD) holders[id] = 1;
    }
  }

  function definitionsOf(fn: Func, inst: Inst): Behaviour[] | undefined {
    if (inst.op !== "method" && inst.op !== "builtin") return undefined;
    let definitions: Behaviour[] = NONE;
    for (const version of kinds.versionsOf(fn)) {
      const plan = version.planOf(inst);
      if (!plan || plan.isIdle) continue;
      if (plan.field || plan.isLookedUp || plan.targets.length > 0 || plan.candidates.length === 0) return undefined;
      for (const { definition } of plan.candidates)
        if (!definitions.includes(definition)) definitions = appended(definitions, definition);
    }
    return definitions;
  }

  return analyzeOwnership(module, kinds.functions.keys(), {
    entries,
    knowledge: {
      findHolders,
      mayBeArray: (fn, value) => kinds.versionsOf(fn).some((version) => (version.of(value).kinds & K.Array) !== 0),
      definitionsOf,
      mayOverload: (fn, inst) => kinds.versionsOf(fn).some((version) => !!version.planOf(inst)?.targets.length),
    },
  });
}
