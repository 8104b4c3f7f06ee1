/** Upstream's built-ins that need threads, the process or its own run time. They are analyzed as doing anything. */

import { type Code, type Definition, define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { unsupported } from "../core/failure.ts";

export const unsupportedFunctions: Group = {
  title: "Unsupported",
  table: () => ({
    Mutex: unknown(refuseMutex),
    Atomic: unknown(refuseAtomic),
    Lazy: unknown(refuseLazy),
    Channel: unknown(refuseChannel),
    snapshot: unknown(refuseSnapshot),
    exit: unknown(refuseExit),
    reflect: unknown(refuseReflect),
    mat: unknown(refuseMat),
  }),
};

/** The methods of values that we cannot make, such as channels and clocks, which touch the world. */
export function isEffectfulMethod(name: string): boolean {
  return /^((try_)?(lock|recv)|load|store|fetch_(add|sub)|compare_exchange|send|close|is_(closed|initialized)|elapsed(_[mun]s)?|execute|simulate)$/.test(
    name,
  );
}

function unknown(run: Code): Definition {
  return define(run, "(keep ...args) -> any", Effect.Unknown | Effect.MayFail);
}

export function refuseMutex(): never {
  return unsupported("`Mutex`");
}

export function refuseAtomic(): never {
  return unsupported("`Atomic`");
}

export function refuseLazy(): never {
  return unsupported("`Lazy`");
}

export function refuseChannel(): never {
  return unsupported("`Channel`");
}

export function refuseSnapshot(): never {
  return unsupported("`snapshot`");
}

export function refuseExit(): never {
  return unsupported("`exit`");
}

export function refuseReflect(): never {
  return unsupported("`reflect`");
}

export function refuseMat(): never {
  return unsupported("`mat`");
}
