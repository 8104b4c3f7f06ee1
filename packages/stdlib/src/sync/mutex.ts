import type { Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, share } from "@shapec/runtime";
import { SharedReference } from "./reference.ts";

class Mutex extends SharedReference {
  constructor(public value: Value) {
    super();
  }

  get type(): string {
    return "Mutex";
  }

  get methods(): Group {
    return mutexMethods;
  }
}

export const mutexMethods: Group = {
  receiver: "Mutex",
  table: () => ({
    /** A copy of the value. Nothing else can hold the lock, so it never waits. */
    "lock try_lock": define(mutexLock, "(self: Mutex<T>) -> T", Effect.ReadsState),
    /** Replaces the value. */
    set: define(mutexSet, "(self: Mutex<T>, keep value: T) -> none", Effect.WritesState),
  }),
};

export function newMutex(_: Host, value: Value = null): Value {
  return new Mutex(share(value));
}

export function mutexLock(_: Host, mutex: Mutex): Value {
  return mutex.value;
}

export function mutexSet(_: Host, mutex: Mutex, value: Value): null {
  mutex.value = share(value);
  return null;
}
