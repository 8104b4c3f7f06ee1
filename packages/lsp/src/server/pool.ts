/** Runs jobs in threads, so that the server answers whatever the compiler does, and can stop it. */

import { Worker } from "node:worker_threads";
import type { ServerSettings } from "@shapec/driver/tooling";
import type { AnalysisJob, OpenText, Query, Reply } from "../messages.ts";

export interface PoolTask {
  /** The tasks of one owner run one at a time, so one slow file takes one thread. */
  readonly owner: object;
  /** Whether somebody is waiting for it. */
  readonly urgent: boolean;
  /** Whether it needs no pass, and so must not wait behind a job that runs them. */
  readonly isQuick: boolean;
  readonly uri: string;
  readonly query: Query;
  isWanted(): boolean;
}

export type TaskOutcome = Reply | { readonly kind: "superseded" | "timeout" };

interface Entry extends PoolTask {
  settle(outcome: TaskOutcome): void;
}

interface Thread {
  readonly worker: Worker;
  running: Entry | undefined;
  since: number;
  /** The texts that it has been sent, by URI. */
  readonly texts: Map<string, OpenText>;
}

const MAX_THREADS = 3;
/** How long jobs wait behind a slow one before another thread is started. */
const WAIT_MS = 250;
/** How long a job that nobody wants may go on. Killing its thread also discards the thread's compiled code. */
const GRACE_MS = 1000;
const SUPERVISE_MS = 50;
/** An analysis is mostly short-lived objects, so a large young generation spares it most collections. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 2048 };

export class Pool {
  private readonly threads = new Set<Thread>();
  /** Where each owner's analysis is cached. */
  private readonly homes = new WeakMap<object, Thread>();
  private waiting: Entry[] = [];
  private supervisor: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly script: string,
    private readonly settings: ServerSettings,
    /** The newest, by URI. */
    private readonly texts: ReadonlyMap<string, OpenText>,
  ) {
    this.start();
  }

  run(task: PoolTask): Promise<TaskOutcome> {
    return new Promise((settle) => {
      this.waiting.push({ ...task, settle });
      this.dispatch();
    });
  }

  private dispatch(): void {
    clearTimeout(this.supervisor);
    for (const thread of this.threads) this.enforceLimits(thread);
    const queue = this.waiting.sort((a, b) => Number(b.urgent) - Number(a.urgent));
    this.waiting = [];
    for (const entry of queue) {
      if (!entry.isWanted()) entry.settle({ kind: "superseded" });
      else if (!this.assign(entry)) this.waiting.push(entry);
    }
    if ([...this.threads].some(({ running }) => running)) {
      this.supervisor = setTimeout(() => this.dispatch(), SUPERVISE_MS);
    }
  }

  private enforceLimits(thread: Thread): void {
    if (!thread.running) return;
    const age = performance.now() - thread.since;
    if (age > (this.settings.timeoutSeconds || Infinity) * 1000) this.discard(thread, { kind: "timeout" });
    else if (age > GRACE_MS && !thread.running.isWanted()) this.discard(thread, { kind: "superseded" });
  }

  private assign(entry: Entry): boolean {
    const threads = [...this.threads];
    if (threads.some(({ running }) => running?.owner === entry.owner)) return false;
    const idle = threads.filter(({ running }) => !running);
    const now = performance.now();
    const mayGrow =
      threads.length < MAX_THREADS && (entry.isQuick || threads.every(({ since }) => now - since > WAIT_MS));
    const home = idle.find((thread) => thread === this.homes.get(entry.owner));
    const thread = home ?? idle.at(0) ?? (mayGrow ? this.start() : undefined);
    if (!thread) return false;
    this.homes.set(entry.owner, thread);
    thread.running = entry;
    thread.since = now;
    thread.worker.postMessage(this.jobFor(thread, entry));
    return true;
  }

  private jobFor({ texts: known }: Thread, { uri, query }: PoolTask): AnalysisJob {
    const closed = [...known.keys()].filter((each) => !this.texts.has(each));
    const changed = [...this.texts.values()].filter((text) => known.get(text.uri) !== text);
    for (const each of closed) known.delete(each);
    for (const text of changed) known.set(text.uri, text);
    return { uri, query, changed, closed };
  }

  private start(): Thread {
    const worker = new Worker(this.script, {
      workerData: this.settings,
      stdout: true,
      resourceLimits: RESOURCE_LIMITS,
    });
    // Standard output is the protocol's, and a plugin may log.
    worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
    const thread: Thread = { worker, running: undefined, since: 0, texts: new Map() };
    const lose = (message: string, stack?: string): void => {
      this.discard(thread, { kind: "fault", message, stack });
      this.dispatch();
    };
    worker.on("error", (cause) => lose(`the analysis was stopped: ${cause?.message ?? cause}`, cause?.stack));
    worker.on("exit", (status) => lose(`the analysis ended with status ${status}`));
    worker.on("message", (reply: Reply) => {
      thread.running?.settle(reply);
      thread.running = undefined;
      this.dispatch();
    });
    this.threads.add(thread);
    return thread;
  }

  private discard(thread: Thread, outcome: TaskOutcome): void {
    if (!this.threads.delete(thread)) return;
    thread.running?.settle(outcome);
    thread.running = undefined;
    thread.worker.terminate();
  }
}
