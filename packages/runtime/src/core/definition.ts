/**
 * A built-in is declared once, as a row of a `Group`, beside its code:
 *
 *   "map select": define(arrayMap, "(self: Array<T>, call f: (T, int) => U) -> Array<U>", Effect.MayFail),
 *
 * The comment above the row is its entry in the manual. All else is derived from its signature.
 */
import type { Value } from "@shapec/ir";
import type { Effects } from "./effects.ts";
import type { Host, ServiceName } from "./host.ts";
import type { Kind } from "./kind.ts";
import type { Signature, WordedOverload } from "./signature.ts";
import { type ArgumentUse, keepsElements, type SignatureSummary, summaryOf } from "./signature-summary.ts";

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
  readonly uses: readonly ArgumentUse[];
  readonly makesIterator: boolean;
}

export type Code = (host: Host, ...args: never[]) => Value;

type Extras = Partial<Pick<Definition, "service" | "dispatches" | "makesIterator">>;

/** What a signature says is worked out when it is first asked for, because a program uses few of the built-ins. */
export class Definition implements Behaviour {
  /**
   * Takes the arguments one by one, and `undefined` for an optional one that is missing.
   * If `maxArgs` is infinite it takes them as one fresh array instead. `invoke` hides the difference.
   */
  readonly run: (host: Host, ...args: (Value | undefined)[]) => Value;
  readonly dispatches: readonly string[];
  readonly makesIterator: boolean;
  /** The part of the outside world that it needs. */
  readonly service: ServiceName | undefined;
  /** For a method of series: `run` is this method of arrays, on the series as an array. */
  readonly viaList: Definition | undefined;
  /** For a method of natives: `run` is `callNativeMethod` with the method's name. */
  readonly passesName: boolean;
  /** @internal */
  parsed: SignatureSummary | undefined;

  constructor(
    run: Code,
    readonly signature: Signature,
    readonly effects: Effects,
    extras: Extras & Partial<Pick<Definition, "viaList" | "passesName" | "parsed">>,
  ) {
    this.run = run as Definition["run"];
    this.dispatches = extras.dispatches ?? [];
    this.makesIterator = extras.makesIterator ?? false;
    this.service = extras.service;
    this.viaList = extras.viaList;
    this.passesName = extras.passesName ?? false;
    this.parsed = extras.parsed;
  }

  get overloads(): readonly WordedOverload[] {
    return parsedOf(this).overloads;
  }

  get minArgs(): number {
    return parsedOf(this).minArgs;
  }

  get maxArgs(): number {
    return parsedOf(this).maxArgs;
  }

  get uses(): readonly ArgumentUse[] {
    return parsedOf(this).uses;
  }

  get callbacks(): readonly number[] {
    return parsedOf(this).callbacks;
  }

  /** The arguments whose elements it reads only as doubles: an int does the same as a number of equal value. */
  get numeric(): readonly number[] {
    return parsedOf(this).numeric;
  }

  get returns(): Kind | undefined {
    return parsedOf(this).returns;
  }

  /** The kinds that the result may have. Undefined stands for any. */
  get resultKinds(): readonly Kind[] | undefined {
    return parsedOf(this).resultKinds;
  }

  /** The same for its elements, if it is an array or a series. */
  get elementKinds(): readonly Kind[] | undefined {
    return parsedOf(this).elementKinds;
  }

  /** Whether the result is an array of the receiver's own elements. */
  get keepsElements(): boolean {
    return this.overloads.every(keepsElements);
  }
}

export function parsedOf(definition: Definition): SignatureSummary {
  definition.parsed ??= summaryOf(definition.signature);
  return definition.parsed;
}

export function define(run: Code, signature: Signature, effects: Effects, extras: Extras = {}): Definition {
  return new Definition(run, signature, effects, extras);
}

/** Definitions by name. A key may list several names, with spaces between them. */
export type Rows = Readonly<Record<string, Definition>>;

/** Built-ins that belong together. `table` runs when one of them is first looked up. */
export type Group = { readonly table: () => Rows } & (
  | {
      /** The paths of a `std::` module, with spaces between them. In IR, `std::core::set`'s `add` is `.set.add`. */
      readonly module: string;
      /** Whether every free function can be imported from it too. */
      readonly reexportsFree?: true;
    }
  | {
      /** The manual's heading for free functions. One whose name starts with a dot is only for lowering. */
      readonly title: string;
    }
  | {
      /** Whose methods these are: kinds, types of natives or "any", with spaces between them. */
      readonly receiver: string;
    }
);

export function isGroup(value: unknown): value is Group {
  return typeof value === "object" && value !== null && typeof (value as Group).table === "function";
}

const tables = /* @__PURE__ */ new Map<() => Rows, Map<string, Definition>>();

/** The table's definitions under each of their names. */
export function byName(table: () => Rows): ReadonlyMap<string, Definition> {
  let definitions = tables.get(table);
  if (definitions) return definitions;
  definitions = new Map();
  const rows = table();
  for (const names in rows) for (const name of names.split(" ")) definitions.set(name, rows[names]);
  tables.set(table, definitions);
  return definitions;
}

export function useOf(behaviour: Behaviour, position: number): ArgumentUse {
  return behaviour.uses[Math.min(position, behaviour.uses.length - 1)];
}

export function accepts(definition: Definition, count: number): boolean {
  return count >= definition.minArgs && count <= definition.maxArgs;
}

/** Runs a definition that `accepts` this many arguments. It may keep the array. */
export function invoke(definition: Definition, host: Host, args: Value[]): Value {
  return definition.maxArgs === Infinity ? definition.run(host, args) : definition.run(host, ...args);
}
