import type { Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import type { Kind } from "../core/kind.ts";

/** A set of the bits of `Effect`. */
export type Effects = number;

export const Effect = {
  None: 0,
  MayFail: 1,
  MayDiverge: 2,
  /** Prints, or writes to the world in another way. */
  Output: 4,
  /** Time, randomness, or a reference that others may write. */
  ReadsWorld: 8,
  /** Makes a fresh mutable thing, so two calls cannot be merged. */
  Identity: 16,
  /** Anything at all. */
  Unknown: 32,
  /**
   * Runs the closures that an operand holds, if it is a lazy iterator. That is `Unknown` in a module that uses a
   * definition which `makesIterator`, and nothing in any other.
   */
  Iterates: 64,
} as const;

/**
 * How a definition treats an argument.
 *
 * - `retains`: the value itself may end up in the result or with a callee. The engine marks it if it is still needed.
 * - `updates`: the same, and the result is the argument changed in place unless it is marked.
 * - `lends`: only reads, but the result may be it or a part of it, which is not marked even if the whole is.
 * - `reads`: leaves it alone, and marks any part of it that goes into the result or to a callee.
 */
export type Use = "retains" | "updates" | "lends" | "reads";

/** What analyses may assume. Positions count the receiver of a method as 0. */
export interface Behaviour {
  /** Without the effects of `callbacks` and `dispatches`, and given a number of arguments that it accepts. */
  readonly effects: Effects;
  /** The module's methods that it may call. */
  readonly dispatches: readonly string[];
  /** The arguments that it may call. */
  readonly callbacks: readonly number[];
  /** The result's kind, if it is always the same. */
  readonly returns: Kind | undefined;
  /** By position; the last stands for all later ones. See `useOf`. */
  readonly uses: readonly Use[];
  readonly makesIterator: boolean;
}

export interface Definition extends Behaviour {
  /**
   * Takes the arguments one by one, and `undefined` for an optional one that is missing.
   * If `maxArgs` is infinite it takes them as one fresh array instead. `invoke` hides the difference.
   */
  readonly run: (host: Host, ...args: (Value | undefined)[]) => Value;
  readonly minArgs: number;
  readonly maxArgs: number;
}

export type Code = (host: Host, ...args: never[]) => Value;

/** An exact number of arguments, or the least and the most. */
export type Arity = number | readonly [number, number];

/** The defaults are the safe ones: it may fail, and it retains every argument. */
export function define(run: Code, arity: Arity, behaviour: Partial<Behaviour> = {}): Definition {
  return {
    run: run as Definition["run"],
    minArgs: typeof arity === "number" ? arity : arity[0],
    maxArgs: typeof arity === "number" ? arity : arity[1],
    effects: behaviour.effects ?? Effect.MayFail,
    dispatches: behaviour.dispatches ?? [],
    callbacks: behaviour.callbacks ?? [],
    returns: behaviour.returns,
    uses: behaviour.uses ?? ["retains"],
    makesIterator: behaviour.makesIterator ?? false,
  };
}

export function useOf(behaviour: Behaviour, position: number): Use {
  return behaviour.uses[Math.min(position, behaviour.uses.length - 1)];
}

export function accepts(definition: Definition, count: number): boolean {
  return count >= definition.minArgs && count <= definition.maxArgs;
}

/** Runs a definition that `accepts` this many arguments. It may keep the array. */
export function invoke(definition: Definition, host: Host, args: Value[]): Value {
  return definition.maxArgs === Infinity ? definition.run(host, args) : definition.run(host, ...args);
}

/** Definitions by name. A key may list several names, with spaces between them. */
export type Table = Readonly<Record<string, Definition>>;

/** Only reads its arguments, and cannot fail. */
export function total(run: Code, arity: Arity, returns?: Kind): Definition {
  return define(run, arity, { effects: Effect.None, uses: ["reads"], returns });
}

/** Only reads its arguments. */
export function reader(run: Code, arity: Arity, returns?: Kind): Definition {
  return define(run, arity, { uses: ["reads"], returns });
}

/** Changes its first argument, and may store the others in it. */
export function updater(run: Code, arity: Arity, returns?: Kind): Definition {
  return define(run, arity, { uses: ["updates", "retains"], returns });
}

/** Reads its first argument and calls those at `callbacks`. */
export function caller(run: Code, arity: Arity, returns?: Kind, callbacks: readonly number[] = [1]): Definition {
  return define(run, arity, { uses: ["reads", "retains"], returns, callbacks });
}

export function byName(tables: readonly Table[]): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const table of tables) {
    for (const [names, definition] of Object.entries(table)) {
      for (const name of names.split(" ")) definitions.set(name, definition);
    }
  }
  return definitions;
}
