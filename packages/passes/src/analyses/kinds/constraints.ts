/**
 * The places that hold values, and the constraints between them: slots that only grow, and heap classes that only merge.
 * Solving ends because there are few kinds, and an interval that keeps growing jumps to the next of a few thresholds.
 */
import { appended, type Inst, type Layout } from "@shapec/ir";
import { Worklist } from "../worklist.ts";
import {
  ANY_KIND,
  type ClosureTarget,
  type Heap,
  isMixed,
  K,
  type KindFact,
  MAX_INT,
  MIN_INT,
  NO_BOUND,
  type Part,
  restrict,
} from "./fact.ts";
import { NO_ITEMS } from "./plan.ts";

const THRESHOLDS = [0, 2 ** 8 - 1, 2 ** 15 - 1, 2 ** 23 - 1, 2 ** 31 - 1, 2 ** 32 - 1, MAX_INT];

/**
 * How often an interval may grow exactly: seldom where values merge, since every cycle passes through such a slot. Then it
 * goes to the next threshold once, and after that to 31 bits at least. A loop's counter goes there at once.
 */
export const WideningDelay = { Merge: 2, Result: 24, Counter: -1 } as const;

/** A place that holds values: a variable, a function's result, or a part of a heap class. */
export class KindVar implements KindFact {
  kinds = 0;
  low = NO_BOUND;
  high = NO_BOUND;
  /** Undefined once a container of unknown contents has arrived. */
  known: HeapClass | undefined = undefined;
  layout: Layout | undefined = undefined;
  /** Whether code that knows nothing of this analysis may look into the slot. */
  exposed = false;
  readers = 0;

  constructor(public delay: number = WideningDelay.Merge) {
    this.low = Infinity;
    this.high = -Infinity;
  }

  get heap(): HeapClass | undefined {
    return this.known?.root();
  }

  get unboxed(): boolean {
    return (this.kinds & K.Real) === K.Float && !this.exposed;
  }

  /** Widening takes the kind away and leaves the range. */
  get isWidened(): boolean {
    return !(this.kinds & K.Int) && this.low <= this.high;
  }

  get origin(): KindVar {
    return this;
  }
}

/** A list, since most classes have a part or two, for which a map would take twice the memory. */
interface PartList {
  readonly key: Part;
  readonly slot: KindVar;
  readonly next: PartList | undefined;
}

/** A class with more parts also keeps a map of them. */
const MAX_LISTED = 12;

export class HeapClass implements Heap {
  parent: HeapClass | undefined = undefined;
  layouts: Layout[] = NO_ITEMS;
  targets: ClosureTarget[] = NO_ITEMS;
  parts: PartList | undefined = undefined;
  private byKey: Map<Part, KindVar> | undefined = undefined;
  arity = 0;
  length = 0;
  size = 1;
  exposed = false;
  mayChange = false;
  isHeld = false;
  isFilled = false;
  readers = 0;

  constructor(
    private readonly graph: ConstraintGraph,
    public isCell = false,
  ) {
    graph.heaps.push(this);
  }

  root(): HeapClass {
    return this.parent ? this.parent.root() : this;
  }

  /** How many layouts and targets it has. Its readers are woken when this or its length changes. */
  get members(): number {
    return this.layouts.length + this.targets.length;
  }

  addLayout(layout: Layout): void {
    if (!this.layouts.includes(layout)) this.layouts = appended(this.layouts, layout);
  }

  /** Reading a part makes the running task depend on it. */
  part(key: Part): KindVar {
    return this.graph.work.read(this.slot(key));
  }

  slot(key: Part): KindVar {
    const root = this.root();
    let slot = root.find(key);
    if (!slot) {
      slot = new KindVar();
      root.add(key, slot);
      if (root.exposed) this.graph.exposePart(root, key, slot);
    }
    return slot;
  }

  slots(): KindVar[] {
    const slots: KindVar[] = [];
    for (let part = this.parts; part; part = part.next) slots.push(part.slot);
    return slots;
  }

  find(key: Part): KindVar | undefined {
    if (this.byKey) return this.byKey.get(key);
    let count = 0;
    for (let part = this.parts; part; part = part.next, count++) if (part.key === key) return part.slot;
    if (count < MAX_LISTED) return undefined;
    this.byKey = new Map();
    for (let part = this.parts; part; part = part.next) this.byKey.set(part.key, part.slot);
    return undefined;
  }

  add(key: Part, slot: KindVar): void {
    this.parts = { key, slot, next: this.parts };
    this.byKey?.set(key, slot);
  }
}

export class ConstraintGraph {
  readonly work: Worklist = new Worklist();
  /** Any part of a container that nothing is known about. */
  readonly unknown = new KindVar();
  readonly heaps: HeapClass[] = [];
  /** The slots that hold both ints and `number`s. */
  readonly mixed: KindVar[] = [];
  /** The slots where the difference between the two shows. */
  readonly sharp = new Set<KindVar>();
  /** For each slot, the mixed ones whose values go to it. */
  readonly mixedSources = new Map<KindVar, KindVar[]>();
  /** Where built-in code moves a `number` as it is. */
  readonly moves: [from: KindVar, to: KindVar][] = [];
  /** The instruction that led to each exposure, where one did. */
  readonly causes = new Map<KindVar | HeapClass, Inst | undefined>();

  /** `onExposed` is told of each layout whose records unknown code may get. */
  constructor(private readonly onExposed: (layout: Layout) => void) {
    this.join(this.unknown, ANY_KIND);
    this.unknown.exposed = true;
  }

  /** Spreads `mayChange` from the classes that are updated, or may be, to all that hold them. */
  spreadChanges(): void {
    const changing: HeapClass[] = [];
    const holders = new Map<HeapClass, HeapClass[]>();
    for (const heap of this.heaps) {
      if (heap.parent) continue;
      for (let part = heap.parts; part; part = part.next) {
        const { kinds, heap: held } = part.slot;
        if (held) holders.set(held, appended(holders.get(held), heap));
        if (held) held.isHeld = true;
        else if (kinds & K.Container) heap.mayChange = true;
      }
      heap.mayChange ||= heap.exposed;
      if (heap.mayChange) changing.push(heap);
    }
    for (const heap of changing) {
      for (const holder of holders.get(heap) ?? NO_ITEMS) {
        if (!holder.mayChange) changing.push(holder);
        holder.mayChange = true;
      }
    }
  }

  /** Lets go of what only solving needs. */
  close(): void {
    this.heaps.length = this.moves.length = this.mixed.length = 0;
    this.mixedSources.clear();
    this.sharp.clear();
    this.work.close();
  }

  /** From now on `to` holds whatever `from` does. */
  connect(from: KindVar, to: KindVar): void {
    this.work.addFlow(() => this.join(to, this.work.read(from)));
  }

  /** Gives whether the slot has grown. */
  join(slot: KindVar, fact: KindFact): boolean {
    let changed = (fact.kinds & ~slot.kinds) !== 0;
    if (fact.kinds & K.Container)
      changed = this.joinHeap(slot, (fact.heap as HeapClass | undefined)?.root()) || changed;
    if (fact.kinds & K.Record && slot.layout !== fact.layout) {
      changed ||= slot.layout !== undefined;
      slot.layout = slot.kinds & K.Record ? undefined : fact.layout;
    }
    if (fact.kinds & K.Int && (fact.low < slot.low || fact.high > slot.high)) {
      const delay = slot.delay--;
      if (fact.low < slot.low) slot.low = delay > 0 ? fact.low : widenLow(fact.low);
      if (fact.high > slot.high)
        slot.high = delay > 0 ? fact.high : widenHigh(Math.max(fact.high, delay < 0 ? 2 ** 31 - 1 : 0));
      changed = true;
    }
    const origin = fact.kinds & K.Real ? fact.origin : undefined;
    if (origin && isMixed(origin.kinds)) this.noteMixedFlow(origin as KindVar, slot);
    if (!changed) return false;
    if (!isMixed(slot.kinds) && isMixed(slot.kinds | fact.kinds)) this.mixed.push(slot);
    slot.kinds |= fact.kinds;
    if (slot.readers !== 0) this.work.wake(slot);
    return true;
  }

  /** The current site will look at the layouts that the value may have. */
  watchLayouts({ kinds, heap, layout }: KindFact): void {
    if (kinds & K.Record && !layout && heap) this.work.read((heap as HeapClass).root());
  }

  noteMixedFlow(from: KindVar, to: KindVar): void {
    const sources = this.mixedSources.get(to);
    if (sources?.at(-1) !== from) this.mixedSources.set(to, appended(sources, from));
  }

  /** Lets unknown code see all that the value holds, call its closures and write to its cells. */
  expose({ kinds, heap }: KindFact): void {
    if (kinds & K.Container && heap) this.exposeHeap(heap as HeapClass);
  }

  exposeVar(slot: KindVar, cause = this.work.cause): void {
    if (slot.exposed) return;
    this.causes.set(slot, cause);
    slot.exposed = true;
    this.work.wake(slot);
    this.work.addFlow(() => this.expose(this.work.read(slot)), cause);
  }

  exposePart(heap: HeapClass, key: Part, slot: KindVar): void {
    this.exposeVar(slot, this.causes.get(heap));
    if (typeof key === "number" || (key === "items" && heap.isCell)) this.join(slot, ANY_KIND);
  }

  /** Unknown code may get one of the class, though none that holds an unboxed number, a closure or a cell. */
  reveal(heap: HeapClass): void {
    heap.mayChange = true;
    for (const layout of heap.layouts) this.onExposed(layout);
  }

  /** One of the class is updated. */
  update(member: HeapClass): void {
    member.root().mayChange = true;
    this.forgetLength(member.root());
  }

  private forgetLength(heap: HeapClass): void {
    if (heap.length === 0) return;
    heap.length = 0;
    this.work.wake(heap);
  }

  /** Built-in code moves values from one slot to the other without converting them. */
  move(from: KindVar, to: KindVar, kinds: number = K.Any): void {
    this.work.read(from);
    this.join(to, from.kinds & ~kinds ? restrict(from, kinds) : from);
    if (!(from.kinds & kinds & K.Float)) return;
    if (from.unboxed !== this.work.read(to).unboxed) this.exposeVar(from.unboxed ? from : to);
    if (to.kinds & K.Int) this.moves.push([from, to]);
  }

  /** Makes two slots hold the same, in the same way. */
  private tie(a: KindVar, b: KindVar): void {
    if (a === b) return;
    this.work.addFlow(() => {
      this.join(b, this.work.read(a));
      this.join(a, this.work.read(b));
      if (a.exposed || b.exposed) for (const slot of [a, b]) this.exposeVar(slot, this.causes.get(a.exposed ? a : b));
    });
  }

  private exposeHeap(member: HeapClass, cause = this.work.cause): void {
    const heap = member.root();
    if (heap.exposed) return;
    heap.exposed = true;
    this.causes.set(heap, cause);
    this.exposeContents(heap);
  }

  private exposeContents(heap: HeapClass): void {
    for (let part = heap.parts; part; part = part.next) this.exposePart(heap, part.key, part.slot);
    for (const layout of heap.layouts) this.onExposed(layout);
  }

  /** A known container that meets an unknown one is exposed, but stays known where it came from. */
  private joinHeap(slot: KindVar, heap: HeapClass | undefined): boolean {
    const present = slot.heap;
    if (!(slot.kinds & K.Container)) slot.known = heap;
    else if (present && heap) this.merge(present, heap);
    else if (heap) this.exposeHeap(heap);
    else if (present) {
      slot.known = undefined;
      this.exposeHeap(present);
      return true;
    }
    return false;
  }

  private merge(a: HeapClass, b: HeapClass): void {
    if (a === b) return;
    const [large, small] = a.size >= b.size ? [a, b] : [b, a];
    if (large.exposed || small.exposed)
      for (const heap of [a, b]) this.exposeHeap(heap, this.causes.get(a.exposed ? a : b));
    const before = large.members;
    const becomesCell = large.isCell !== small.isCell;
    small.parent = large;
    large.size += small.size;
    large.isFilled ||= small.isFilled;
    large.isCell ||= small.isCell;
    large.mayChange ||= small.mayChange;
    large.arity = Math.max(large.arity, small.arity);
    for (const layout of small.layouts) large.addLayout(layout);
    for (const target of small.targets) large.targets = appended(large.targets, target);
    for (let part = small.parts; part; part = part.next) {
      const other = large.find(part.key);
      if (other) this.tie(other, part.slot);
      else large.add(part.key, part.slot);
    }
    if (becomesCell && large.exposed) this.exposeContents(large);
    // Those who read a part go on reading the same slot, which is now tied to the other.
    if (large.members > before) this.work.wake(large);
    if (large.length !== small.length) this.forgetLength(large);
    if (large.members > small.members || large.length !== small.length) this.work.wake(small);
    else this.work.handOver(small, large);
  }
}

function widenHigh(high: number): number {
  return THRESHOLDS.find((threshold) => threshold >= high) as number;
}

function widenLow(low: number): number {
  return low >= 0 ? Math.min(low, 1) : Math.max(MIN_INT, -1 - widenHigh(-1 - low));
}
