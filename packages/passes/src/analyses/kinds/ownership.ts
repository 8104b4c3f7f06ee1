/** Ownership analysis for an engine that has the kinds, which tell it what the text of a program does not. */
import { analyzeOwnership, type Ownership } from "@shapec/consteval";
import { type Func, type Inst, type Module, OPS, type Operand } from "@shapec/ir";
import type { Behaviour } from "@shapec/runtime";
import { K } from "./fact.ts";
import type { Kinds } from "./infer.ts";

/** `entries` are called from outside. */
export function ownershipWith(kinds: Kinds, module: Module, entries: Iterable<Func> = []): Ownership {
  const mayBe = (fn: Func, value: Operand, bits: number): boolean =>
    kinds.versionsOf(fn).some((version) => (version.of(value).kinds & bits) !== 0);

  function definitionsOf(fn: Func, inst: Inst): Behaviour[] | undefined {
    const { attribute } = OPS[inst.op];
    if (attribute !== "method" && attribute !== "builtin") return undefined;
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
      isScalar: (fn, value) => !mayBe(fn, value, K.Container | K.Native | K.Series),
      mayBeArray: (fn, value) => mayBe(fn, value, K.Array),
      definitionsOf,
    },
  });
}
