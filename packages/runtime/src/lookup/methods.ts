/** The built-in step of method dispatch. Engines first try a callable field, and then the module's own methods. */
import type { Value } from "@shapec/ir";
import { type Behaviour, byName, Definition, type Group, useOf } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { isKind } from "../core/kind.ts";
import { type ArgumentUse, summaryOf } from "../core/signature-summary.ts";
import { callNativeMethod } from "../methods/native.ts";

export interface Method {
  /** A kind, the type of a native, or "any". A definition may count on its receiver being such a value. */
  readonly receiver: string;
  readonly definition: Definition;
}

export function methodsIn(groups: readonly Group[]): Map<string, Method[]> {
  const methods = new Map<string, Method[]>();
  for (const group of groups) {
    if (!("receiver" in group)) continue;
    const receivers = group.receiver.split(" ");
    for (const [name, definition] of byName(group.table)) {
      const namesakes = methods.get(name) ?? [];
      for (const receiver of receivers) namesakes.push({ receiver, definition });
      methods.set(name, namesakes);
    }
  }
  return methods;
}

export function isOfNative({ receiver }: Method): boolean {
  return receiver !== "any" && !isKind(receiver);
}

/** Of the methods that have this name, the one that a receiver of this kind gets. */
export function selectMethod(name: string, namesakes: readonly Method[], kind: string): Definition | undefined {
  const of = (wanted: string): Definition | undefined =>
    namesakes.find(({ receiver }) => receiver === wanted)?.definition;
  if (kind === "native" && namesakes.some(isOfNative)) return ofNatives(name, namesakes);
  const ofArrays = kind === "series" ? of("array") : undefined;
  return of(kind) ?? (ofArrays ? onList(ofArrays) : of("any"));
}

function onList(ofArrays: Definition): Definition {
  const { run, maxArgs } = ofArrays;
  const fixed: Definition["run"] = (host, series, ...args) => run(host, expectArray(series as Value), ...args);
  const variadic: Definition["run"] = (host, args) => {
    const [series, ...others] = args as Value[];
    return run(host, [expectArray(series), ...others]);
  };
  const extras = { ...ofArrays, viaList: ofArrays };
  return new Definition(maxArgs === Infinity ? variadic : fixed, ofArrays.signature, ofArrays.effects, extras);
}

function ofNatives(name: string, namesakes: readonly Method[]): Definition {
  const reached = namesakes.filter((method) => isOfNative(method) || method.receiver === "any");
  const behaviour = mergeBehaviours(reached.map(({ definition }) => definition));
  const run = (host: Host, args: Value[]): Value => callNativeMethod(host, args, name);
  const signature = "(self: any, ...args: any) -> any";
  const { uses, callbacks, returns } = behaviour;
  const parsed = { ...summaryOf(signature), uses, callbacks, returns, resultKinds: returns && [returns] };
  return new Definition(run, signature, behaviour.effects, { ...behaviour, parsed, passesName: true });
}

/** The receiver may lack the method, or get the wrong number of arguments, so any call may fail. */
export function mergeBehaviours(all: readonly Behaviour[]): Behaviour {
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

function strongestUse(uses: readonly ArgumentUse[]): ArgumentUse {
  return (["updates", "retains", "lends"] as const).find((use) => uses.includes(use)) ?? "reads";
}
