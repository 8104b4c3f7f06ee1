/** One instruction as the rules see it. They fill in its plan. There is one context, which moves from one to the next. */

import type { Block, Inst, Layout } from "@shapec/ir";
import { type Definition, Effect } from "@shapec/runtime";
import { type ConstraintGraph, HeapClass, KindVar } from "./constraints.ts";
import {
  bitsOf,
  elementPart,
  factOf,
  fieldPartsOf,
  heldIn,
  K,
  type KindFact,
  NONE,
  type Part,
  recordOf,
  withKinds,
} from "./fact.ts";
import type { FunctionState } from "./function-state.ts";
import { isEmptyArray } from "./literals.ts";
import { COPIED, type CodeName, InstPlan, NO_ITEMS, type Passing, planWith } from "./plan.ts";
import type { ProgramKinds } from "./program.ts";

const UNDECIDED = planWith(NO_ITEMS);
const KEPT: Passing = { how: "copied", isKept: true };

export class RuleContext {
  readonly graph: ConstraintGraph;
  state!: FunctionState;
  block!: Block;
  position = 0;
  inst!: Inst;
  /** Valid until the context moves on. */
  args: KindFact[] = [];
  /** It may be shared, so only `ownPlan` is written to. */
  plan: InstPlan = UNDECIDED;
  /** Whether more than one of the candidates may run. */
  hasRivals = false;
  /** A list for `args` of each length. */
  private readonly lists = new Map<number, KindFact[]>();

  constructor(readonly program: ProgramKinds) {
    this.graph = program.graph;
  }

  /** Gives the facts of the instruction's operands, unless one has no value. */
  moveTo(state: FunctionState, block: Block, position: number): KindFact[] | undefined {
    const inst = block.insts[position];
    const count = inst.args.length;
    this.state = state;
    this.block = block;
    this.position = position;
    this.inst = inst;
    this.plan = state.plans[inst.id] ?? UNDECIDED;
    if (this.args.length !== count) {
      this.args = this.lists.get(count) ?? inst.args.map(() => NONE);
      this.lists.set(count, this.args);
    }
    const { args } = this;
    for (let i = 0; i < count; i++) {
      const arg = inst.args[i];
      args[i] = isEmptyArray(arg) ? NONE : state.at(arg, block, position);
      if (args[i].kinds === 0) return undefined;
    }
    for (let i = 0; i < count; i++)
      if (args[i] === NONE && isEmptyArray(inst.args[i])) args[i] = this.fresh(K.Array, -1 - i);
    return args;
  }

  ownPlan(): InstPlan {
    if (this.plan.isShared) this.state.plans[this.inst.id] = this.plan = new InstPlan(this.plan.candidates, false);
    return this.plan;
  }

  /** Takes the candidates of a shared plan. */
  choose(shared: InstPlan): void {
    if (this.plan.isShared) this.state.plans[this.inst.id] = this.plan = shared;
    else this.plan.candidates = shared.candidates;
  }

  pass(position: number, way: Passing | undefined): void {
    const plan = this.ownPlan();
    if (plan.passing === NO_ITEMS) plan.passing = new Array(this.args.length);
    plan.passing[position] = way;
  }

  /** It may call this function value, or look up methods of this name. */
  mayCall(called: KindFact | string): void {
    const plan = this.ownPlan();
    plan.calls = plan.calls.length === 0 ? [called] : [...plan.calls, called];
  }

  get runsOnce(): boolean {
    return this.program.runsOnce(this.state.fn, this.block);
  }

  private madeFor(key: unknown): unknown {
    for (let { made } = this.plan; made; made = made.next) if (made.key === key) return made.value;
    return undefined;
  }

  private remember<T>(key: unknown, value: T): T {
    const plan = this.ownPlan();
    plan.made = { key, value, next: plan.made };
    return value;
  }

  private classFor(key: unknown, isCell = false): HeapClass {
    return ((this.madeFor(key) ?? this.remember(key, new HeapClass(this.graph, isCell))) as HeapClass).root();
  }

  /** The class of the containers that the instruction makes; `key` tells several apart. */
  fresh(kinds: number, key: unknown = 0): KindFact {
    return factOf(kinds, this.classFor(key, kinds === K.Cell));
  }

  /** The same as `ProgramKinds.readBy`, with classes of the instruction's own. */
  readAs(position: number): KindFact | undefined {
    return (
      (this.madeFor("type") as KindFact | undefined) ??
      this.remember("type", this.program.readBy(this.inst.args[position]))
    );
  }

  /** A place of the instruction's own. */
  placeFor(key: unknown): KindVar {
    return this.classFor(key).part("items");
  }

  /** A fresh array whose elements stay known by their positions. The caller also puts them among its items. */
  tuple(elements: readonly KindFact[], key: unknown, length = elements.length): KindFact {
    const isNew = !this.madeFor(key);
    const heap = this.classFor(key);
    if (isNew) heap.length = length;
    for (let i = 0; i < elements.length; i++) this.join(heap.slot(elementPart(i)), heldIn(elements[i], undefined));
    return factOf(K.Array, heap.root());
  }

  record(layout: Layout, key: unknown = 0): KindFact {
    const heap = this.classFor(key);
    heap.addLayout(layout);
    return recordOf(heap, layout);
  }

  part({ kinds, heap }: KindFact, key: Part): KindVar {
    if (!(kinds & K.Container)) return new KindVar();
    return heap ? (heap as HeapClass).part(key) : this.graph.unknown;
  }

  /** A place that holds, in the same way, whatever the field of this name does in any of the record's layouts. */
  fieldOf(record: KindFact, key: string): KindVar {
    const { layout, heap } = record;
    if (!(record.kinds & K.Record)) return this.placeFor("fields");
    const position = layout ? layout.keys.indexOf(key) : -1;
    if (layout) return position < 0 ? this.placeFor("fields") : this.part(record, fieldPartsOf(layout)[position]);
    if (!heap) return this.graph.unknown;
    const having = heap.layouts.filter(({ keys }) => keys.includes(key));
    const places = having.map((each) => this.part(record, fieldPartsOf(each)[each.keys.indexOf(key)]));
    if (places.length > 0 && places.every((place) => place === places[0])) return places[0];
    const any = this.placeFor("fields");
    for (const place of places) this.move(place, any);
    return any;
  }

  join(place: KindVar, fact: KindFact): void {
    this.graph.join(place, fact);
  }

  move(from: KindVar, to: KindVar, kinds?: number): void {
    this.graph.move(from, to, kinds);
  }

  /** The place of a list's elements. Built-in code reads a series as an array of boxed values. */
  itemsOf(list: KindFact): KindVar {
    const { graph } = this;
    if (!(list.kinds & (K.Series | K.Native))) return this.part(list, "items");
    if (list.kinds & K.Native) {
      graph.expose(list);
      return graph.unknown;
    }
    const items = list.kinds & K.Container ? this.part(list, "items") : this.placeFor("series");
    if (list.kinds & K.Container && list.heap) graph.update(list.heap as HeapClass);
    graph.exposeVar(items);
    this.join(items, factOf(list.kinds & K.WholeSeries ? K.Real | K.Bool : K.Float));
    return items;
  }

  /** A fresh array of what `from` holds. */
  arrayOf(from: KindVar): KindFact {
    const array = this.fresh(K.Array);
    this.move(from, this.part(array, "items"));
    return array;
  }

  store(position: number, place: KindVar, values = this.args[position]): void {
    this.join(place, values);
    this.pass(position, { how: "stored", place });
  }

  /** The result comes from `place`, or is of the kinds `besides`, which must not be numeric. */
  take(place: KindVar, besides = 0): KindFact {
    this.ownPlan().source = place;
    return withKinds(place, place.kinds | besides);
  }

  /** With `leaks`, parts of the copy may come back as values of which nothing is known. */
  copy(position: number, leaks = false): void {
    this.program.copies.add(this.args[position], leaks);
    this.pass(position, leaks ? KEPT : COPIED);
  }

  unboxResult(result: KindVar): void {
    this.program.copies.addResult(result);
    this.ownPlan().unboxesResult = true;
  }

  /** Several definitions or overloads get their arguments in one way, which has to be the boxed one. */
  exposePlaces(): void {
    const { graph, plan } = this;
    if (plan.source) graph.exposeVar(plan.source as KindVar);
    for (const way of plan.passing) if (way?.how === "stored") graph.exposeVar(way.place as KindVar);
  }

  expose(position: number): void {
    this.graph.expose(this.args[position]);
  }

  /** A fresh array of boxed values. */
  arrayHolding(fact: KindFact): KindFact {
    const array = this.fresh(K.Array);
    this.join(this.part(array, "items"), fact);
    if (fact.kinds & K.Float) this.graph.exposeVar(this.part(array, "items"));
    return array;
  }

  dispatch(name: string): void {
    this.mayCall(name);
    this.program.lookups.addName(name);
  }

  /** The function is called with these values, and None for any more that it takes. Gives the place of its results. */
  apply(fn: KindFact, given: readonly KindFact[]): KindVar {
    if (!(fn.kinds & K.Closure)) return new KindVar();
    this.mayCall(fn);
    if (fn.heap) this.graph.work.read((fn.heap as HeapClass).root());
    const count = Math.max(given.length, fn.heap?.arity ?? 0);
    for (let i = 0; i < count; i++) this.join(this.part(fn, i), given[i] ?? NONE);
    return this.part(fn, "result");
  }

  /** What its declaration says of the result. */
  declared({ resultKinds, elementKinds }: Definition): KindFact {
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
    if (runsHeld) this.mayCall(factOf(K.Closure));
  }

  /** What holds for any definition: it may look at all that it does not declare to read only as doubles. */
  unknown(definition: Definition): KindFact {
    const { args } = this;
    const { callbacks, numeric } = definition;
    for (let i = 0; i < args.length; i++)
      if (!numeric.includes(i) || args[i].kinds & K.Container & ~K.Array) this.expose(i);
    for (const position of callbacks) if (args[position]?.kinds & K.Closure) this.mayCall(args[position]);
    this.noteCalls(definition);
    return this.declared(definition);
  }
}

/** Gives the result of a definition for one instruction, or undefined if it knows no more than the signature says. */
export type KindRule = (at: RuleContext, args: readonly KindFact[], definition: Definition) => KindFact | undefined;
export type KindRules = Readonly<Partial<Record<CodeName, KindRule>>>;

/** One rule for several definitions. */
export function each(names: readonly CodeName[], rule: KindRule): KindRules {
  return Object.fromEntries(names.map((name) => [name, rule]));
}
