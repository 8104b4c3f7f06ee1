import { intOf, type Value } from "@shapec/ir";
import { define, Effect, type Group, type Host } from "@shapec/runtime";
import { isInt, mismatch } from "@shapec/runtime/code";
import { SharedReference } from "./reference.ts";

class Atomic extends SharedReference {
  value = 0n;

  get type(): string {
    return "Atomic";
  }

  get methods(): Group {
    return atomicMethods;
  }

  /** Wraps at 64 bits, and gives the old value. */
  swap(value: bigint): Value {
    const old = intOf(this.value);
    this.value = BigInt.asIntN(64, value);
    return old;
  }
}

export const atomicMethods: Group = {
  receiver: "Atomic",
  table: () => {
    const changes = Effect.ReadsState | Effect.WritesState | Effect.MayFail;
    return {
      /** The int. */
      load: define(atomicLoad, "(self: Atomic) -> int", Effect.ReadsState),
      /** Replaces the int. */
      store: define(atomicStore, "(self: Atomic, value: int) -> none", Effect.WritesState | Effect.MayFail),
      /** Adds to the int, wrapping at 64 bits, and gives what it was before. */
      fetch_add: define(atomicAdd, "(self: Atomic, amount: int) -> int", changes),
      /** Subtracts from the int, and gives what it was before. */
      fetch_sub: define(atomicSubtract, "(self: Atomic, amount: int) -> int", changes),
      /** Stores the value only if the int is as expected. Either way, gives what it was before. */
      compare_exchange: define(atomicExchange, "(self: Atomic, expected: int, value: int) -> int", changes),
    };
  },
};

function exactInt(value: Value): bigint {
  return isInt(value) ? BigInt(value) : mismatch("an int", value);
}

export function newAtomic(_: Host, value: Value = 0): Value {
  const atomic = new Atomic();
  atomic.swap(exactInt(value));
  return atomic;
}

export function atomicLoad(_: Host, atomic: Atomic): Value {
  return intOf(atomic.value);
}

export function atomicStore(_: Host, atomic: Atomic, value: Value): null {
  atomic.swap(exactInt(value));
  return null;
}

export function atomicAdd(_: Host, atomic: Atomic, amount: Value): Value {
  return atomic.swap(atomic.value + exactInt(amount));
}

export function atomicSubtract(_: Host, atomic: Atomic, amount: Value): Value {
  return atomic.swap(atomic.value - exactInt(amount));
}

export function atomicExchange(_: Host, atomic: Atomic, expected: Value, value: Value): Value {
  const [old, wanted] = [exactInt(expected), exactInt(value)];
  return atomic.swap(atomic.value === old ? wanted : atomic.value);
}
