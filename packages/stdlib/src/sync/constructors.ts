/** Tasks run one after another, so these need no locks. Each call makes a new one: it is never folded or merged. */
import { define, Effect, type Group } from "@shapec/runtime";
import { newAtomic } from "./atomic.ts";
import { newChannel } from "./channel.ts";
import { newLazy } from "./lazy.ts";
import { newMutex } from "./mutex.ts";

export const syncConstructors: Group = {
  title: "Shared state",
  table: () => ({
    /** A place for a value, which all copies of the `Mutex` share. */
    Mutex: define(newMutex, "(keep value: T) -> Mutex<T>; () -> Mutex<any>", Effect.Identity),
    /** A place for an int, 0 by default, which all copies share. */
    Atomic: define(newAtomic, "(value?: int) -> Atomic", Effect.Identity | Effect.MayFail),
    /** A value that the function computes when it is first asked for. */
    Lazy: define(newLazy, "(keep compute: () => T) -> Lazy<T>", Effect.Identity | Effect.MayFail),
    /** The two ends of a new queue: `[sender, receiver]`. */
    Channel: define(newChannel, "() -> [Channel<T>, Channel<T>]", Effect.Identity),
  }),
};
