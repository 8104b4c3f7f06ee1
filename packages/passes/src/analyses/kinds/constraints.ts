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
  isWidened = false;
  /** How often it has grown. */
  growth = 0;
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

  get origin(): KindVar {
    return this;
  }
}

export class HeapClass implements Heap {
  parent: HeapClass | undefined = undefined;
  layouts: Layout[] = NO_ITEMS;
  targets: ClosureTarget[] = NO_ITEMS;
  readonly parts = new Map<Part, KindVar>();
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

  addLayout(layout: Layout): void {
    if (!this.layouts.includes(layout)) this.layouts = appended(this.layouts, layout);
  }

  /** Reading a part makes the running task depend on it. */
  part(key: Part): KindVar {
    return this.graph.work.read(this.slot(key));
  }

  slot(key: Part): KindVar {
    const root = this.root();
    let slot = root.parts.get(key);
    if (!slot) {
      slot = new KindVar();
      root.parts.set(key, slot);
      if (root.exposed) this.graph.exposePart(root, key, slot);
    }
    return slot;
  }
}

export class ConstraintGraph {
  readonly work: Worklist = new Worklist();
  /** Any part of a container that nothing is known about. */
  readonly unknown = new KindVar();
  readonly heaps: HeapClass[] = [];
  /** The slots that hold both ints and `number`s, each with the slots that its values go to. */
  readonly mixed = new Map<KindVar, Set<KindVar>>();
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
      for (const { kinds, heap: held } of heap.parts.values()) {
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
    this.heaps.length = this.moves.length = 0;
    this.mixed.clear();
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
    if ((fact.kinds & K.Real) !== 0 && fact.origin && (fact.origin.kinds & K.Real) === K.Real) {
      this.mixed.get(fact.origin as KindVar)?.add(slot);
    }
    if (!changed) return false;
    if ((slot.kinds & K.Real) !== K.Real && ((slot.kinds | fact.kinds) & K.Real) === K.Real)
      this.mixed.set(slot, new Set());
    slot.kinds |= fact.kinds;
    slot.growth++;
    if (slot.readers !== 0) this.work.wake(slot);
    return true;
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
    for (const [key, slot] of heap.parts) this.exposePart(heap, key, slot);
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
    const before = large.layouts.length + large.targets.length;
    const becomesCell = large.isCell !== small.isCell;
    small.parent = large;
    large.size += small.size;
    large.isFilled ||= small.isFilled;
    large.isCell ||= small.isCell;
    large.mayChange ||= small.mayChange;
    large.arity = Math.max(large.arity, small.arity);
    for (const layout of small.layouts) large.addLayout(layout);
    for (const target of small.targets) large.targets = appended(large.targets, target);
    for (const [key, slot] of small.parts) {
      const other = large.parts.get(key);
      if (other) this.tie(other, slot);
      else large.parts.set(key, slot);
    }
    if (becomesCell && large.exposed) this.exposeContents(large);
    this.work.wake(small);
    if (large.layouts.length + large.targets.length > before) this.work.wake(large);
    if (large.length !== small.length) this.forgetLength(large);
  }
}

function widenHigh(high: number): number {
  return THRESHOLDS.find((threshold) => threshold >= high) as number;
}

function widenLow(low: number): number {
  return low >= 0 ? Math.min(low, 1) : Math.max(MIN_INT, -1 - widenHigh(-1 - low));
}
