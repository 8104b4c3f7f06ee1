/** The solver of kinds and of effects across functions: what has to be done again when something changes, and in which order. */
import type { Inst } from "@shapec/ir";

/** Such as a version of a function, a summary, or a flow between places. */
export interface Task {
  /** From `Worklist.add`. */
  readonly id: number;
  isQueued: boolean;
  /** Something that this site has read has changed. A task numbers its sites as it likes. */
  wake(block: number, site: number): void;
  run(): void;
}

/** Something that tasks read. */
export interface Watched {
  /** Where the list of its readers starts, or 0. */
  readers: number;
}

/** The ints of one reader. As objects, readers would be a tenth of all that the analysis allocates. */
const Reader = { Next: 0, Task: 1, Block: 2, Site: 3, Size: 4 } as const;

/** Callees are solved within their callers to this depth, and wait their turn beyond it. */
const MAX_DEPTH = 50;

/** A constraint between places, which runs again whenever something that it read has changed. */
class Flow implements Task {
  readonly id: number;
  isQueued = false;

  constructor(
    private readonly work: Worklist,
    private readonly flows: Flow[],
    private readonly apply: () => void,
    private readonly cause: Inst | undefined,
  ) {
    this.id = work.add(this);
  }

  wake(): void {
    if (!this.isQueued) this.flows.push(this);
    this.isQueued = true;
  }

  run(): void {
    this.isQueued = false;
    this.work.moveTo(this, 0, 0, this.cause);
    this.apply();
  }
}

export class Worklist {
  /** What is to blame for whatever is exposed now. */
  cause: Inst | undefined = undefined;
  /** Who reads: the running task, or -1, and its site. */
  private task = -1;
  private block = 0;
  private site = 0;
  private depth = 0;
  private readonly tasks: Task[] = [];
  private readonly flows: Flow[] = [];
  /** The functions that are new or have got new arguments, for which their caller waits. */
  private readonly callees: Task[] = [];
  private readonly queue: Task[] = [];
  private links = new Int32Array(64 * Reader.Size);
  private end: number = Reader.Size;
  private free = 0;

  get hasWork(): boolean {
    return this.flows.length + this.queue.length > 0;
  }

  add(task: Task): number {
    return this.tasks.push(task) - 1;
  }

  enqueue(task: Task, isCallee: boolean): void {
    if (isCallee) this.callees.push(task);
    if (!task.isQueued) this.queue.push(task);
    task.isQueued = true;
  }

  /** Runs `apply` soon, and again whenever something that it read has changed. */
  addFlow(apply: () => void, cause?: Inst): void {
    new Flow(this, this.flows, apply, cause).wake();
  }

  moveTo({ id }: Task, block: number, site: number, cause: Inst | undefined): void {
    this.task = id;
    this.block = block;
    this.site = site;
    this.cause = cause;
  }

  /** Makes the current site depend on it. */
  read<T extends Watched>(source: T): T {
    if (this.task >= 0) this.subscribe(source, this.task, this.block, this.site);
    return source;
  }

  /** The site is woken once, at the next change. */
  subscribe(source: Watched, task: number, block: number, site: number): void {
    const first = source.readers;
    let { links } = this;
    if (first !== 0 && links[first + Reader.Site] === site && links[first + Reader.Task] === task) return;
    let at = this.free;
    if (at !== 0) this.free = links[at + Reader.Next];
    else {
      at = this.end;
      this.end += Reader.Size;
      if (at === links.length) {
        links = new Int32Array(2 * at);
        links.set(this.links);
        this.links = links;
      }
    }
    links[at + Reader.Next] = first;
    links[at + Reader.Task] = task;
    links[at + Reader.Block] = block;
    links[at + Reader.Site] = site;
    source.readers = at;
  }

  wake(source: Watched): void {
    const { links } = this;
    for (let at = source.readers; at !== 0; at = source.readers) {
      source.readers = links[at + Reader.Next];
      links[at + Reader.Next] = this.free;
      this.free = at;
      this.tasks[links[at + Reader.Task]].wake(links[at + Reader.Block], links[at + Reader.Site]);
    }
  }

  /** The readers of one become readers of the other. */
  handOver(from: Watched, to: Watched): void {
    const { links } = this;
    let last = from.readers;
    if (last === 0) return;
    while (links[last + Reader.Next] !== 0) last = links[last + Reader.Next];
    links[last + Reader.Next] = to.readers;
    to.readers = from.readers;
    from.readers = 0;
  }

  /** Runs the flows and the callees that are pending, so that what follows a call is evaluated once, with its result. */
  catchUp(): void {
    const { flows, callees } = this;
    if (flows.length + callees.length === 0) return;
    const { task, block, site, cause } = this;
    this.depth++;
    for (let next = this.urgent(); next; next = this.urgent()) next.run();
    this.depth--;
    this.moveTo(this.tasks[task], block, site, cause);
  }

  solve(): void {
    const { queue } = this;
    for (let at = 0; at <= queue.length; at++) {
      for (let next = this.urgent(); next; next = this.urgent()) next.run();
      if (at === queue.length) break;
      queue[at].isQueued = false;
      queue[at].run();
    }
    queue.length = 0;
    this.task = -1;
    this.cause = undefined;
  }

  /** Lets go of what only solving needs. */
  close(): void {
    this.tasks.length = 0;
    this.links = new Int32Array(0);
  }

  private urgent(): Task | undefined {
    if (this.depth >= MAX_DEPTH) this.callees.length = 0;
    return this.flows.pop() ?? this.callees.pop();
  }
}
