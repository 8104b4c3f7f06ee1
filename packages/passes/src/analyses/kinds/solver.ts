/**
 * The solver: slots that only grow, heap classes that only merge, and tasks that run again when what they read changes.
 * It ends because there are few kinds, and an interval that keeps growing jumps to the next of a few thresholds.
 */
import type { Inst, Layout } from "@shapec/ir";
import {
  ANYTHING,
  type Fact,
  type Heap,
  K,
  MAX_INT,
  MIN_INT,
  NO_BOUND,
  type Part,
  restrict,
  type Target,
} from "./fact.ts";

export interface Task {
  queued: boolean;
  /** What is to blame for whatever it exposes. */
  readonly inst?: Inst | undefined;
  run(): void;
}

/** A list of tasks. Most have one or two, for which an array would take several times the memory. */
interface Reader {
  readonly task: Task;
  readonly next: Reader | undefined;
}

const THRESHOLDS = [0, 2 ** 8 - 1, 2 ** 15 - 1, 2 ** 23 - 1, 2 ** 31 - 1, 2 ** 32 - 1, MAX_INT];

/**
 * How often an interval may grow exactly: seldom where values merge, since every cycle passes through such a slot. Then it
 * goes to the next threshold once, and after that to 31 bits at least. A loop's counter goes there at once.
 */
export const WideningDelay = { Merge: 2, Result: 24, Counter: -1 } as const;

/** A place that holds values: a variable, a function's result, or a part of a heap class. */
export class KindVar implements Fact {
  kinds = 0;
  low = NO_BOUND;
  high = NO_BOUND;
  /** Undefined once a container of unknown contents has arrived. */
  known: HeapClass | undefined = undefined;
  layout: Layout | undefined = undefined;
  /** Whether code that knows nothing of this analysis may look into the slot. */
  exposed = false;
  isWidened = false;
  readers: Reader | undefined = undefined;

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
  readonly layouts = new Set<Layout>();
  readonly targets: Target[] = [];
  readonly parts = new Map<Part, KindVar>();
  arity = 0;
  length = 0;
  size = 1;
  exposed = false;
  mayChange = false;
  isHeld = false;
  isFilled = false;
  readers: Reader | undefined = undefined;

  constructor(
    private readonly solver: KindSolver,
    public isCell = false,
  ) {
    solver.heaps.push(this);
  }

  root(): HeapClass {
    return this.parent ? this.parent.root() : this;
  }

  /** Reading a part makes the running task depend on it. */
  part(key: Part): KindVar {
    return this.solver.read(this.slot(key));
  }

  slot(key: Part): KindVar {
    const root = this.root();
    let slot = root.parts.get(key);
    if (!slot) {
      slot = new KindVar();
      root.parts.set(key, slot);
      if (root.exposed) this.solver.exposePart(root, key, slot);
    }
    return slot;
  }
}

export class KindSolver {
  /** Any part of a container that nothing is known about. */
  readonly unknown = new KindVar();
  readonly heaps: HeapClass[] = [];
  /** The slots that hold both ints and `number`s, each with the slots that its values go to. */
  readonly mixed = new Map<KindVar, Set<KindVar>>();
  /** Where built-in code moves a `number` as it is. */
  readonly moves: [from: KindVar, to: KindVar][] = [];
  /** The instruction that led to each exposure, where one did. */
  readonly causes = new Map<KindVar | HeapClass, Inst | undefined>();
  private running: Task | undefined = undefined;
  private queue: Task[] = [];

  /** `onExposed` is told of each layout whose records unknown code may get. */
  constructor(private readonly onExposed: (layout: Layout) => void) {
    this.join(this.unknown, ANYTHING);
    this.unknown.exposed = true;
  }

  solve(): void {
    while (this.queue.length > 0) {
      const round = this.queue;
      this.queue = [];
      for (const task of round) {
        task.queued = false;
        this.running = task;
        task.run();
      }
    }
    this.running = undefined;
  }

  /** Spreads `mayChange` from the classes that are updated, or may be, to all that hold them. */
  spreadChanges(): void {
    const containers = new Map<HeapClass, HeapClass[]>(
      this.heaps.filter(({ parent }) => !parent).map((heap) => [heap, []]),
    );
    for (const heap of containers.keys()) {
      heap.mayChange ||= heap.exposed;
      for (const part of heap.parts.values()) {
        if (part.heap) containers.get(part.heap)?.push(heap);
        else if (part.kinds & K.Container) heap.mayChange = true;
      }
    }
    for (const [heap, holders] of containers) heap.isHeld = holders.length > 0;
    const changing = new Set([...containers.keys()].filter(({ mayChange }) => mayChange));
    for (const heap of changing) {
      heap.mayChange = true;
      for (const container of containers.get(heap) ?? []) changing.add(container);
    }
  }

  /** Gives a function that has the running task run again. */
  postpone(): () => void {
    const waiting = this.read(new KindVar());
    return () => this.wake(waiting);
  }

  /** Runs `run` soon, and again whenever something that it read has changed. */
  schedule(run: () => void, inst?: Inst): void {
    this.enqueue({ queued: true, inst, run });
  }

  enqueue(task: Task): void {
    this.queue.push(task);
  }

  /** Lets go of what only solving needs. */
  forgetTasks(): void {
    for (const heap of this.heaps.splice(0)) {
      heap.readers = undefined;
      for (const part of heap.parts.values()) part.readers = undefined;
    }
    this.mixed.clear();
  }

  read<T extends KindVar | HeapClass>(source: T): T {
    const { running } = this;
    if (running && source.readers?.task !== running) source.readers = { task: running, next: source.readers };
    return source;
  }

  /** From now on `to` holds whatever `from` does. */
  connect(from: KindVar, to: KindVar): void {
    this.schedule(() => this.join(to, this.read(from)));
  }

  join(slot: KindVar, fact: Fact): void {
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
    if (!changed) return;
    if ((slot.kinds & K.Real) !== K.Real && ((slot.kinds | fact.kinds) & K.Real) === K.Real)
      this.mixed.set(slot, new Set());
    slot.kinds |= fact.kinds;
    this.wake(slot);
  }

  /** Lets unknown code see all that the value holds, call its closures and write to its cells. */
  expose({ kinds, heap }: Fact): void {
    if (kinds & K.Container && heap) this.exposeHeap(heap as HeapClass);
  }

  exposeVar(slot: KindVar, cause = this.running?.inst): void {
    if (slot.exposed) return;
    this.causes.set(slot, cause);
    slot.exposed = true;
    this.wake(slot);
    this.schedule(() => this.expose(this.read(slot)), cause);
  }

  exposePart(heap: HeapClass, key: Part, slot: KindVar): void {
    this.exposeVar(slot, this.causes.get(heap));
    if (typeof key === "number" || (key === "items" && heap.isCell)) this.join(slot, ANYTHING);
  }

  /** Unknown code may get one of the class, though none that holds an unboxed number, a closure or a cell. */
  reveal(heap: HeapClass): void {
    heap.mayChange = true;
    for (const layout of heap.layouts) this.onExposed(layout);
  }

  get hasWork(): boolean {
    return this.queue.length > 0;
  }

  /** One of the class is updated. */
  update(member: HeapClass): void {
    member.root().mayChange = true;
    this.forgetLength(member.root());
  }

  private forgetLength(heap: HeapClass): void {
    if (heap.length === 0) return;
    heap.length = 0;
    this.wake(heap);
  }

  /** Built-in code moves values from one slot to the other without converting them. */
  move(from: KindVar, to: KindVar, kinds: number = K.Any): void {
    this.read(from);
    this.join(to, from.kinds & ~kinds ? restrict(from, kinds) : from);
    if (!(from.kinds & kinds & K.Float)) return;
    if (from.unboxed !== this.read(to).unboxed) this.exposeVar(from.unboxed ? from : to);
    if (to.kinds & K.Int) this.moves.push([from, to]);
  }

  /** Makes two slots hold the same, in the same way. */
  private tie(a: KindVar, b: KindVar): void {
    if (a === b) return;
    this.schedule(() => {
      this.join(b, this.read(a));
      this.join(a, this.read(b));
      if (a.exposed || b.exposed) for (const slot of [a, b]) this.exposeVar(slot, this.causes.get(a.exposed ? a : b));
    });
  }

  private exposeHeap(member: HeapClass, cause = this.running?.inst): void {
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
    const before = large.layouts.size + large.targets.length;
    const becomesCell = large.isCell !== small.isCell;
    small.parent = large;
    large.size += small.size;
    large.isFilled ||= small.isFilled;
    large.isCell ||= small.isCell;
    large.mayChange ||= small.mayChange;
    large.arity = Math.max(large.arity, small.arity);
    for (const layout of small.layouts) large.layouts.add(layout);
    for (const target of small.targets) large.targets.push(target);
    for (const [key, slot] of small.parts) {
      const other = large.parts.get(key);
      if (other) this.tie(other, slot);
      else large.parts.set(key, slot);
    }
    if (becomesCell && large.exposed) this.exposeContents(large);
    this.wake(small);
    if (large.layouts.size + large.targets.length > before) this.wake(large);
    if (large.length !== small.length) this.forgetLength(large);
  }

  private wake(source: KindVar | HeapClass): void {
    for (let reader = source.readers; reader; reader = reader.next) {
      if (!reader.task.queued) this.queue.push(reader.task);
      reader.task.queued = true;
    }
    source.readers = undefined;
  }
}

function widenHigh(high: number): number {
  return THRESHOLDS.find((threshold) => threshold >= high) as number;
}

function widenLow(low: number): number {
  return low >= 0 ? Math.min(low, 1) : Math.max(MIN_INT, -1 - widenHigh(-1 - low));
}
