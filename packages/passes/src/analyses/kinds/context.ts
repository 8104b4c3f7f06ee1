/** One instruction as the rules see it. They fill in its plan. */

import { type Block, type Func, type Inst, type Layout, type Operand, slotOf } from "@shapec/ir";
import { type Definition, Effect } from "@shapec/runtime";
import type { Copies } from "./copies.ts";
import { bitsOf, type Fact, factOf, fieldPart, K, layoutsOf, type Part, restrict, withKinds } from "./fact.ts";
import type { FunctionState } from "./function-state.ts";
import type { Candidate, CodeName, FunctionKinds, Passing, Plan } from "./plan.ts";
import { HeapClass, type KindSolver, KindVar, type Task } from "./solver.ts";

const NOTHING: never[] = [];

/** What rules need from the analysis of the whole module. */
export interface ModuleContext {
  readonly solver: KindSolver;
  infer(at: RuleContext): void;
  /** Passes arguments to a function and gives its result. */
  call(fn: Func, args: readonly Fact[]): Fact;
  /** Built-in code may look up the module's methods of this name. */
  dispatch(name: string): void;
  /** Decides how a value that is about to be shown reaches its `display` method, if it has one. */
  displayOf(fact: Fact): Passing | undefined;
  hasMethod(receiver: Fact, name: string): boolean;
  /** The program calls this built-in, and so may get the natives that it makes. */
  noteBuiltin(name: string): void;
  /** The value will be copied with its numbers boxed, or be exposed if it is not fit for that. */
  copy(fact: Fact, leaks?: boolean): void;
  readonly copies: Copies;
  /** What a reader makes of this type, if it is evident which type that is. */
  readBy(type: Operand): Fact | undefined;
  /** An iterator may hold this function, and call it whenever it is asked for an element. */
  mayCallLater(fn: Fact): void;
  runsOnce(fn: Func, block: Block): boolean;
}

export class RuleContext implements Plan, Task {
  queued = true;
  readonly inst: Inst;
  callee: FunctionKinds | undefined = undefined;
  field: KindVar | undefined = undefined;
  alwaysField = false;
  targets: Plan["targets"] = NOTHING;
  isLookedUp = false;
  readonly args: Fact[];
  candidates: readonly Candidate[] = NOTHING;
  passing: readonly (Passing | undefined)[] = NOTHING;
  /** The function values that it may call, and the names of the methods that it may look up. */
  calls: readonly (Fact | string)[] = NOTHING;
  source: KindVar | undefined = undefined;
  isIdle = false;
  inBounds = false;
  unboxesResult = false;
  /** Whether more than one of the candidates may run. */
  hasRivals = false;
  /** What the instruction makes, each after its key. */
  private made: unknown[] = NOTHING;

  constructor(
    readonly state: FunctionState,
    readonly block: Block,
    readonly position: number,
    readonly whole: ModuleContext,
  ) {
    this.inst = block.insts[position];
    this.args = new Array(this.inst.args.length);
  }

  run(): void {
    this.passing = NOTHING;
    this.calls = NOTHING;
    this.source = undefined;
    this.isIdle = false;
    this.unboxesResult = false;
    this.whole.infer(this);
  }

  get mayCall(): boolean {
    const { inst, targets, calls, passing } = this;
    return inst.op === "call" || targets.length + calls.length > 0 || passing.some((way) => way?.how === "displayed");
  }

  pass(position: number, way: Passing | undefined): void {
    if (this.passing === NOTHING) this.passing = new Array(this.args.length).fill(undefined);
    (this.passing as (Passing | undefined)[])[position] = way;
  }

  get runsOnce(): boolean {
    return this.whole.runsOnce(this.state.fn, this.block);
  }

  private madeFor(key: unknown): unknown {
    const at = this.made.indexOf(key);
    return at < 0 ? undefined : this.made[at + 1];
  }

  private remember<T>(key: unknown, value: T): T {
    this.made = this.made.concat([key, value]);
    return value;
  }

  /** The class of the containers that the instruction makes; `key` tells several apart. */
  fresh(kinds: number, key: unknown = 0): Fact {
    const heap = this.madeFor(key) ?? this.remember(key, new HeapClass(this.whole.solver, kinds === K.Cell));
    return factOf(kinds, (heap as HeapClass).root());
  }

  /** The same as `ModuleContext.readBy`, with classes of the instruction's own. */
  readAs(position: number): Fact | undefined {
    return (
      (this.madeFor("type") as Fact | undefined) ?? this.remember("type", this.whole.readBy(this.inst.args[position]))
    );
  }

  /** A place of the instruction's own. */
  placeFor(key: unknown): KindVar {
    return this.part(this.fresh(K.Array, key), "items");
  }

  /** A fresh array of just these elements, each of which stays known by its position. */
  tuple(
    elements: readonly Fact[],
    key: unknown,
    hold?: (element: Fact, items: KindVar) => void,
    length = elements.length,
  ): Fact {
    const isNew = !this.madeFor(key);
    const array = this.fresh(K.Array, key);
    const heap = array.heap as HeapClass;
    if (isNew) heap.length = length;
    elements.forEach((element, i) => {
      hold?.(element, heap.slot("items"));
      this.join(heap.slot(`#${i}`), { ...restrict(element, K.Any), origin: undefined });
    });
    return array;
  }

  record(layout: Layout, key: unknown = 0): Fact {
    const made = this.fresh(K.Record, key);
    (made.heap as HeapClass).layouts.add(layout);
    return restrict(made, K.Record, layout);
  }

  part({ kinds, heap }: Fact, key: Part): KindVar {
    if (!(kinds & K.Container)) return new KindVar();
    return heap ? (heap as HeapClass).part(key) : this.whole.solver.unknown;
  }

  /** A place that holds, in the same way, whatever the field of this name does in any of the record's layouts. */
  fieldOf(record: Fact, key: string): KindVar {
    const { layout } = record;
    if (record.kinds & K.Record && layout?.keys.includes(key)) return this.part(record, fieldPart(layout, slotOf(key)));
    const layouts = layoutsOf(record);
    if (!layouts) return this.whole.solver.unknown;
    const having = [...layouts].filter(({ keys }) => keys.includes(key));
    const places = new Set(having.map((each) => this.part(record, fieldPart(each, slotOf(key)))));
    if (places.size === 1) return [...places][0];
    const any = this.placeFor("fields");
    for (const place of places) this.move(place, any);
    return any;
  }

  join(place: KindVar, fact: Fact): void {
    this.whole.solver.join(place, fact);
  }

  move(from: KindVar, to: KindVar, kinds?: number): void {
    this.whole.solver.move(from, to, kinds);
  }

  /** The place of a list's elements. Built-in code reads a series as an array of boxed values. */
  itemsOf(list: Fact): KindVar {
    const { solver } = this.whole;
    if (!(list.kinds & (K.Series | K.Native))) return this.part(list, "items");
    if (list.kinds & K.Native) {
      solver.expose(list);
      return solver.unknown;
    }
    const items = list.kinds & K.Container ? this.part(list, "items") : this.placeFor("series");
    if (list.kinds & K.Container && list.heap) solver.update(list.heap as HeapClass);
    solver.exposeVar(items);
    this.join(items, factOf(list.kinds & K.WholeSeries ? K.Real | K.Bool : K.Float));
    return items;
  }

  /** A fresh array of what `from` holds. */
  arrayOf(from: KindVar): Fact {
    const array = this.fresh(K.Array);
    this.move(from, this.part(array, "items"));
    return array;
  }

  store(position: number, place: KindVar, values = this.args[position]): void {
    this.join(place, values);
    this.pass(position, { how: "stored", place });
  }

  /** The result comes from `place`, or is of the kinds `besides`, which must not be numeric. */
  take(place: KindVar, besides = 0): Fact {
    this.source = place;
    return withKinds(place, place.kinds | besides);
  }

  /** With `leaks`, parts of the copy may come back as values of which nothing is known. */
  copy(position: number, leaks = false): void {
    this.whole.copy(this.args[position], leaks);
    this.pass(position, { how: "copied", isKept: leaks });
  }

  unboxResult(result: KindVar): void {
    this.whole.copies.addResult(result);
    this.unboxesResult = true;
  }

  /** Several definitions or overloads get their arguments in one way, which has to be the boxed one. */
  exposePlaces(): void {
    const { solver } = this.whole;
    if (this.source) solver.exposeVar(this.source);
    for (const way of this.passing) if (way?.how === "stored") solver.exposeVar(way.place as KindVar);
  }

  expose(position: number): void {
    this.whole.solver.expose(this.args[position]);
  }

  /** A fresh array of boxed values. */
  arrayHolding(fact: Fact): Fact {
    const array = this.fresh(K.Array);
    this.join(this.part(array, "items"), fact);
    if (fact.kinds & K.Float) this.whole.solver.exposeVar(this.part(array, "items"));
    return array;
  }

  dispatch(name: string): void {
    this.calls = [...this.calls, name];
    this.whole.dispatch(name);
  }

  /** The function is called with these values, and None for any more that it takes. Gives the place of its results. */
  apply(fn: Fact, given: readonly Fact[]): KindVar {
    if (!(fn.kinds & K.Closure)) return new KindVar();
    this.calls = [...this.calls, fn];
    if (fn.heap) this.whole.solver.read(fn.heap as HeapClass);
    const count = Math.max(given.length, fn.heap?.arity ?? 0);
    for (let i = 0; i < count; i++) this.join(this.part(fn, i), given[i] ?? factOf(K.None));
    return this.part(fn, "result");
  }

  /** What its declaration says of the result. */
  declared({ resultKinds, elementKinds }: Definition): Fact {
    const kinds = bitsOf(resultKinds);
    if (kinds === K.Series && bitsOf(elementKinds) === K.Float) return factOf(K.FloatSeries);
    return kinds === K.Array && elementKinds ? this.arrayHolding(factOf(bitsOf(elementKinds))) : factOf(kinds);
  }

  /** What the definition may run besides its callbacks. */
  noteCalls({ dispatches, effects }: Definition): void {
    for (const name of dispatches) this.dispatch(name);
    const runsHeld =
      effects & Effect.Unknown ||
      (effects & Effect.Iterates && this.args.some(({ kinds }) => kinds & (K.Iterator | K.Native)));
    if (runsHeld) this.calls = [...this.calls, factOf(K.Closure)];
  }

  /** What holds for any definition: it may look at all that it does not declare to read only as doubles. */
  unknown(definition: Definition): Fact {
    const { args } = this;
    const { callbacks, numeric } = definition;
    for (let i = 0; i < args.length; i++)
      if (!numeric.includes(i) || args[i].kinds & K.Container & ~K.Array) this.expose(i);
    this.calls = [...this.calls, ...args.filter(({ kinds }, i) => kinds & K.Closure && callbacks.includes(i))];
    this.noteCalls(definition);
    return this.declared(definition);
  }
}

/** Gives the result of a definition for one instruction, or undefined if it knows no more than the signature says. */
export type Rule = (at: RuleContext, args: readonly Fact[], definition: Definition) => Fact | undefined;
export type Rules = Readonly<Partial<Record<CodeName, Rule>>>;

/** One rule for several definitions. */
export function each(names: readonly CodeName[], rule: Rule): Rules {
  return Object.fromEntries(names.map((name) => [name, rule]));
}
