/**
 * Decides, before anything runs, which parts of a built module take the thread with a large stack.
 *
 * A top level that may recurse runs there from its start. An export is called far too often for that, so it starts on
 * its caller's stack. If it overflows there it is called again in the thread, but only if the first call can have
 * changed nothing: it sets no module variable and uses no service.
 */
import { type Func, forEachClosureIn, forEachMention, type Inst, instructionsOf, MAIN, paramsOf } from "@shapec/ir";
import { K } from "@shapec/passes";
import { Effect, touchesWorld } from "@shapec/runtime";
import { builtinDefinition, methodsNamed, registry } from "@shapec/stdlib";
import type { Unit } from "../emit/unit.ts";
import type { DeepPlan } from "../support/deep-calls.ts";

export interface StackPlan {
  readonly topLevel: DeepPlan["topLevel"];
  readonly repeatable: readonly Func[];
  /** The module variables that exports read or set. */
  readonly variables: readonly string[];
}

const SCALAR = K.None | K.Unit | K.Bool | K.Int | K.Big | K.Float | K.Decimal | K.String | K.Char;

/** Returns undefined if nothing needs the thread. */
export function planStacks(unit: Unit, exported: readonly Func[]): StackPlan | undefined {
  const { kinds, calls } = unit;
  const main = unit.functionNamed(MAIN);
  if (![main, ...exported].some((fn) => calls.isDeep(fn))) return undefined;
  if (exported.length === 0) return { topLevel: "always", repeatable: [], variables: [] };

  const all = instructionsOf(kinds.functions.keys());
  const builtins = all.flatMap((inst) => (inst.op === "builtin" ? [inst.attr] : []));
  const hasNatives = registry().nativeTypesOf(builtins).size > 0;
  const isCompound = (name: string): boolean => ((kinds.globals.get(name)?.kinds ?? 0) & ~SCALAR) !== 0;
  // A variable that never changes may still hold a closure's cell, or a lock.
  const hasHiddenState = hasNatives || all.some(({ op }) => op === "cell");
  const changes = (inst: Inst): boolean =>
    inst.op === "set_global" ||
    usesService(inst) ||
    (inst.op === "get_global" && hasHiddenState && isCompound(inst.attr));
  const mayChange = calls.leadsTo((fn) => instructionsOf([fn]).some(changes));
  const repeatable = exported.filter((fn) => calls.isDeep(fn) && !mayChange(fn));

  // JavaScript can call whatever function it gets hold of: in a result, or as an argument of its own callback.
  const mayHandOut = (fn: Func): boolean => {
    const version = unit.kindsOf(fn);
    return [version.result, ...paramsOf(fn).map((param) => version.of(param))].some((fact) => fact.kinds & ~SCALAR);
  };
  const callable = exported.some(mayHandOut) ? [...exported, ...valuesIn(unit)] : exported;
  const accesses = instructionsOf(calls.reachedFrom(callable));
  const names = accesses.flatMap((inst) => (inst.op === "get_global" || inst.op === "set_global" ? [inst.attr] : []));
  const variables = [...new Set(names)].filter((name) => kinds.globals.has(name));
  // The state of a service, such as the random generator, cannot come back from the thread, and neither can code.
  const canReturn =
    !instructionsOf(calls.reachedFrom([main])).some(usesService) &&
    !(variables.some(isCompound) && (hasNatives || all.some(makesIterator)));
  const topLevel = !calls.isDeep(main) ? "never" : canReturn ? "always" : "asScript";
  return topLevel === "never" && repeatable.length === 0 ? undefined : { topLevel, repeatable, variables };
}

/** The functions that reachable code has as values. */
function valuesIn({ kinds, module }: Unit): Func[] {
  const names = new Set<string>();
  for (const { initial } of module.globals.values())
    if (initial) forEachClosureIn(initial.attr, ({ name }) => names.add(name));
  for (const fn of kinds.functions.keys()) forEachMention(fn, (name, kind) => kind === "value" && names.add(name));
  return [...kinds.functions.keys()].filter(({ name }) => names.has(name));
}

function usesService(inst: Inst): boolean {
  if (inst.op !== "builtin" || inst.attr === "print") return false;
  return touchesWorld((builtinDefinition(inst.attr)?.effects ?? Effect.None) & ~Effect.Unknown);
}

function makesIterator(inst: Inst): boolean {
  if (inst.op === "builtin") return builtinDefinition(inst.attr)?.makesIterator === true;
  return inst.op === "method" && methodsNamed(inst.attr).some(({ definition }) => definition.makesIterator);
}
