/** One instruction as the rules see it, and the plan that they leave for a back end. */

import { type Func, type Inst, type Layout, slotOf } from "@shapec/ir";
import type { Definition } from "@shapec/runtime";
import * as runtimeCode from "@shapec/stdlib/code";
import { ANYTHING, BITS_OF_KIND, type Fact, factOf, fieldPart, K, layoutsOf, type Part, restrict } from "./fact.ts";
import { type Flow, HeapClass, Slot } from "./flow.ts";

export type CodeName = keyof typeof runtimeCode;

let codeNames: Map<unknown, CodeName> | undefined;

/** The name under which the runtime exports a definition's code. Aliases of a built-in share it. */
export function codeNameOf({ run }: Definition): CodeName {
  codeNames ??= new Map(Object.entries(runtimeCode).map(([name, code]) => [code, name as CodeName]));
  return codeNames.get(run) as CodeName;
}

/**
 * How built-in code gets an argument. Unless the plan says otherwise a `number` is boxed, and what it holds is left.
 *
 * - `stored`: as that place holds it, because the code only puts it there or hands it back.
 * - `copied`: with every `number` within it boxed, because the code reads it all.
 * - `displayed`: as the result of its `display` method.
 */
export type Passing =
  | { readonly how: "stored"; readonly place: Fact }
  | { readonly how: "copied" }
  | { readonly how: "displayed"; readonly by: Func };

/** A definition, for the receivers of these kinds. */
export interface Candidate {
  readonly kinds: number;
  readonly definition: Definition;
}

export interface Plan {
  /** The module's methods that take over, by the type of the first operand. */
  readonly targets: readonly (readonly [type: string, fn: Func])[];
  /** Whether the method, or a field that hides it, has to be looked up at run time. */
  readonly dynamic: boolean;
  /** The operands, of which the first lacks the kinds that `targets` take. */
  readonly args: readonly Fact[];
  readonly candidates: readonly Candidate[];
  readonly passing: readonly (Passing | undefined)[];
  /** The place from which built-in code takes the result, if it does not make one. */
  readonly source: Fact | undefined;
  /** Whether an index is known to lie within its array. */
  readonly inBounds: boolean;
}

/** What rules need from the analysis of the whole module. */
export interface Surroundings {
  readonly flow: Flow;
  /** Built-in code may look up the module's methods of this name. */
  dispatch(name: string): void;
  /** Decides how a value that is about to be shown reaches its `display` method, if it has one. */
  displayOf(fact: Fact): Passing | undefined;
  /** The value will be copied with its numbers boxed, or be exposed if it is not fit for that. */
  copy(fact: Fact): void;
}

export class Site implements Plan {
  targets: Plan["targets"] = [];
  dynamic = false;
  args: Fact[] = [];
  candidates: Candidate[] = [];
  passing: (Passing | undefined)[] = [];
  source: Slot | undefined = undefined;
  inBounds = false;
  private made: HeapClass[] | undefined = undefined;

  constructor(
    readonly inst: Inst,
    readonly around: Surroundings,
  ) {}

  /** The class of the holders that the instruction makes; `level` tells the inner ones apart. */
  fresh(kinds: number, level = 0): Fact {
    this.made ??= [];
    this.made[level] ??= new HeapClass(this.around.flow, kinds === K.Cell);
    return factOf(kinds, this.made[level].root());
  }

  record(layout: Layout): Fact {
    const made = this.fresh(K.Record);
    (made.heap as HeapClass).layouts.add(layout);
    return restrict(made, K.Record, layout);
  }

  part({ kinds, heap }: Fact, key: Part): Slot {
    if (!(kinds & K.Holder)) return new Slot();
    return heap ? (heap as HeapClass).part(key) : this.around.flow.unknown;
  }

  /** A place that holds, in the same way, whatever the field of this name does in any of the record's layouts. */
  field(record: Fact, key: string): Slot {
    const layouts = layoutsOf(record);
    if (!layouts) return this.around.flow.unknown;
    const having = [...layouts].filter(({ keys }) => keys.includes(key));
    const places = new Set(having.map((layout) => this.part(record, fieldPart(layout, slotOf(key)))));
    if (places.size === 1) return [...places][0];
    const any = this.part(this.fresh(K.Record, 2), "items");
    for (const place of places) this.move(place, any);
    return any;
  }

  join(place: Slot, fact: Fact): void {
    this.around.flow.join(place, fact);
  }

  move(from: Slot, to: Slot): void {
    this.around.flow.move(from, to);
  }

  /** A fresh array of what `from` holds. */
  arrayOf(from: Slot, level = 0): Fact {
    const array = this.fresh(K.Array, level);
    this.move(from, this.part(array, "items"));
    return array;
  }

  store(position: number, place: Slot): void {
    this.join(place, this.args[position]);
    this.passing[position] = { how: "stored", place };
  }

  /** The result comes from `place`, or is of the kinds `besides`, which must not be numeric. */
  take(place: Slot, besides = 0): Fact {
    this.source = place;
    const { kinds, low, high, heap, layout, bare } = place;
    return { kinds: kinds | besides, low, high, heap, layout, bare };
  }

  copy(position: number): void {
    this.around.copy(this.args[position]);
    this.passing[position] = { how: "copied" };
  }

  expose(position: number): void {
    this.around.flow.expose(this.args[position]);
  }

  /** The argument is called with these values, and None for any more that it takes. Gives the place of its results. */
  apply(position: number, given: readonly Fact[]): Slot {
    const fn = this.args[position];
    if (!(fn.kinds & K.Closure)) return new Slot();
    const count = Math.max(given.length, fn.heap?.arity ?? 0);
    for (let i = 0; i < count; i++) this.join(this.part(fn, i), given[i] ?? factOf(K.None));
    return this.part(fn, "result");
  }

  /** The same by built-in code, which passes what these places hold as it is. */
  callback(position: number, ...given: Fact[]): Slot {
    const fn = this.args[position];
    given.forEach((from, i) => {
      if (fn.kinds & K.Closure && from instanceof Slot) this.move(from, this.part(fn, i));
    });
    return this.apply(position, given);
  }

  /** What holds for any definition: it may look at everything, and give anything that it does not rule out. */
  unknown({ dispatches, returns }: Definition): Fact {
    for (let i = 0; i < this.args.length; i++) this.expose(i);
    for (const name of dispatches) this.around.dispatch(name);
    return returns ? factOf(BITS_OF_KIND[returns]) : ANYTHING;
  }
}

/** Gives the result of a definition at a site, or undefined if it knows no more than `Site.unknown`. */
export type Rule = (site: Site, args: readonly Fact[], definition: Definition) => Fact | undefined;
export type Rules = Readonly<Partial<Record<CodeName, Rule>>>;

/** One rule for several definitions. */
export function each(names: readonly CodeName[], rule: Rule): Rules {
  return Object.fromEntries(names.map((name) => [name, rule]));
}
