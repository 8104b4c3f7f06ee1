import type { Closure, Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, share } from "@shapec/runtime";
import { expectFunction, fail } from "@shapec/runtime/code";
import { SharedReference } from "./reference.ts";

class Lazy extends SharedReference {
  value: Value | undefined = undefined;
  isComputing = false;

  constructor(readonly compute: Closure) {
    super();
  }

  get type(): string {
    return "Lazy";
  }

  get methods(): Group {
    return lazyMethods;
  }
}

export const lazyMethods: Group = {
  receiver: "Lazy",
  table: () => ({
    /** The value. The first call runs the function, so it may do whatever that does. */
    get: define(
      lazyGet,
      "(self: Lazy<T>) -> T",
      Effect.ReadsState | Effect.WritesState | Effect.MayFail | Effect.Unknown,
    ),
    /** Whether the value has been computed. */
    is_initialized: define(lazyIsInitialized, "(self: Lazy<T>) -> bool", Effect.ReadsState),
  }),
};

export function newLazy(_: Host, compute: Value): Value {
  return new Lazy(share(expectFunction(compute)));
}

export function lazyGet(host: Host, lazy: Lazy): Value {
  if (lazy.value !== undefined) return lazy.value;
  if (lazy.isComputing) fail("a `Lazy` needs its own value to compute it");
  lazy.isComputing = true;
  try {
    lazy.value = share(host.call(lazy.compute, []));
    return lazy.value;
  } finally {
    lazy.isComputing = false;
  }
}

export function lazyIsInitialized(_: Host, lazy: Lazy): boolean {
  return lazy.value !== undefined;
}
