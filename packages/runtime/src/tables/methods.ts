/** The built-in step of method dispatch. Engines first try a callable field, and then the module's own methods. */
import type { Value } from "@shapec/ir";
import { noSuchMethod, wrongArity } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { type Kind, kindOf } from "../core/kind.ts";
import { isWorldlyMethod } from "../functions/unsupported.ts";
import { anyMethods } from "../methods/any.ts";
import { arrayMethods } from "../methods/array.ts";
import { arrayCallbackMethods } from "../methods/array-callbacks.ts";
import { arrayNumericMethods } from "../methods/array-numeric.ts";
import { charMethods } from "../methods/char.ts";
import { collectionMethods } from "../methods/collection.ts";
import { dequeMethods } from "../methods/deque.ts";
import { hashMapMethods } from "../methods/hash-map.ts";
import { iterableMethods, iteratorMethods } from "../methods/iterator.ts";
import { numberMethods } from "../methods/number.ts";
import { priorityQueueMethods } from "../methods/priority-queue.ts";
import { setMethods } from "../methods/set.ts";
import { stringMethods } from "../methods/string.ts";
import {
  accepts,
  type Behaviour,
  byName,
  type Definition,
  Effect,
  invoke,
  type Table,
  type Use,
  useOf,
} from "./definition.ts";

export interface Method {
  /** A definition may count on its receiver being of this kind. */
  readonly receiver: Kind | "any";
  readonly definition: Definition;
}

let methods: Map<string, Method[]> | undefined;
const behaviours = /* @__PURE__ */ new Map<string, Behaviour>();

/** In the order in which dispatch tries them. */
function receivers(): [Method["receiver"], Table[]][] {
  const [iterable, collection, number] = [iterableMethods(), collectionMethods(), numberMethods()];
  return [
    ["array", [arrayMethods(), arrayCallbackMethods(), arrayNumericMethods(), iterable]],
    ["string", [stringMethods(), iterable]],
    ["HashMap", [hashMapMethods(), collection, iterable]],
    ["Set", [setMethods(), collection, iterable]],
    ["Deque", [dequeMethods(), collection, iterable]],
    ["PriorityQueue", [priorityQueueMethods(), collection]],
    ["Iterator", [iteratorMethods(), iterable]],
    ["range", [iterable]],
    ["int", [number]],
    ["number", [number]],
    ["decimal", [number]],
    ["char", [charMethods()]],
    ["any", [anyMethods()]],
  ];
}

export function allMethods(): ReadonlyMap<string, readonly Method[]> {
  if (methods) return methods;
  methods = new Map();
  for (const [receiver, tables] of receivers()) {
    for (const [name, definition] of byName(tables)) {
      methods.set(name, [...(methods.get(name) ?? []), { receiver, definition }]);
    }
  }
  return methods;
}

export function methodsNamed(name: string): readonly Method[] {
  return allMethods().get(name) ?? [];
}

export function methodFor(name: string, kind: Kind): Definition | undefined {
  for (const { receiver, definition } of methodsNamed(name))
    if (receiver === kind || receiver === "any") return definition;
  return undefined;
}

/** The receiver is the first of `args`. */
export function callMethod(host: Host, name: string, args: Value[]): Value {
  const definition = methodFor(name, kindOf(args[0])) ?? noSuchMethod(args[0], name);
  if (!accepts(definition, args.length)) {
    wrongArity(name, definition.minArgs - 1, definition.maxArgs - 1, args.length - 1);
  }
  return invoke(definition, host, args);
}

/**
 * What holds for a built-in method whatever its receiver. With `declared`, the module has a method of this name, and
 * the name is not taken for that of a lock, a channel or a clock.
 */
export function methodBehaviour(name: string, declared = false): Behaviour {
  const behaviour = behaviours.get(name) ?? mergeBehaviours(methodsNamed(name).map((method) => method.definition));
  if (allMethods().has(name)) behaviours.set(name, behaviour);
  else if (!declared && isWorldlyMethod(name)) return { ...behaviour, effects: behaviour.effects | Effect.Unknown };
  return behaviour;
}

/** The receiver may lack the method, or get the wrong number of arguments, so any call may fail. */
function mergeBehaviours(all: readonly Behaviour[]): Behaviour {
  const positions = Math.max(1, ...all.map((one) => one.uses.length));
  return {
    effects: all.reduce<number>((effects, one) => effects | one.effects, Effect.MayFail),
    dispatches: [...new Set(all.flatMap((one) => one.dispatches))],
    callbacks: [...new Set(all.flatMap((one) => one.callbacks))],
    returns: all.every((one) => one.returns === all[0].returns) ? all[0]?.returns : undefined,
    uses: Array.from({ length: positions }, (_, at) => strongestUse(all.map((one) => useOf(one, at)))),
    makesIterator: all.some((one) => one.makesIterator),
  };
}

function strongestUse(uses: readonly Use[]): Use {
  return (["updates", "retains", "lends"] as const).find((use) => uses.includes(use)) ?? "reads";
}
