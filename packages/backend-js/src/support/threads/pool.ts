/**
 * Parallel maps. The caller goes through the elements in order, as it would alone, while workers take chunks from the
 * other end. Where they meet, it takes their results in place of running those elements.
 *
 *   caller ->  0 1 2 3 4 5 6 | 7 8 | 9 10 | 11 12  <- workers
 *
 * Nothing can tell, because the callback has no effect, and the caller only ever runs or waits for the lowest element that
 * is not done. A chunk in which a worker fails, writes to a captured variable or makes what cannot travel is run again by
 * the caller, so a failure is that of the lowest index and has its own place and calls.
 */
import type { Value } from "@shapec/ir";
import { fail, type Threads } from "@shapec/runtime/code";
import { coresAvailable, JobWorker } from "@shapec/stdlib/code";
import { COMPILED_STACK_MEBIBYTES } from "../failures.ts";
import type { CompiledClosure, CompiledHost, Entry } from "../host.ts";
import { type Parcel, unpack } from "../parcel.ts";
import { type Answer, CALLER, type Job, roomForResults, runElements } from "./job.ts";
import { LEAST_JOB, Pace } from "./pace.ts";
import type { PureCallback, ThreadPlan } from "./plan.ts";
import { type Packed, Shipping } from "./shipping.ts";
import { serveMaps } from "./worker.ts";

/** In milliseconds: each worker is started for this much work, done or foreseen, which is about what starting takes. */
const WORK_PER_WORKER = 50;
/** About how long a timed batch takes, and the least that a chunk should. */
const BATCH = 0.1;
const CHUNK = 0.25;
const LEAST_CHUNKS_PER_THREAD = 4;
const MOST_CHUNKS_PER_THREAD = 64;

/** One call, on its way. */
interface Call {
  readonly array: readonly Value[];
  readonly fn: CompiledClosure;
  readonly onlyTruth: boolean;
  readonly results: Value[];
  /** How many of those are there. */
  done: number;
  readonly callback: PureCallback;
  readonly pace: Pace;
}

export class ThreadPool implements Threads {
  private readonly callbacks = new Map<Entry, readonly [PureCallback, Pace]>();
  private readonly shipping: Shipping;
  private readonly workers: JobWorker<Job, Answer>[] = [];
  private most: number | undefined;
  private hasSharedCaches = false;
  /** The work so far that workers could have helped with. */
  private missed = 0;
  /** A map within a map that is shared out runs in order, and so does any in a worker. */
  private isBusy = false;

  constructor(
    private readonly host: CompiledHost,
    private readonly plan: ThreadPlan,
  ) {
    this.most = plan.most;
    this.shipping = new Shipping({ classes: plan.classes, fixed: plan.entries });
    const byName = new Map(plan.callbacks.map((callback) => [callback.name, callback]));
    for (const entry of plan.entries) {
      const callback = byName.get(entry.name);
      if (callback) this.callbacks.set(entry, [callback, new Pace()]);
    }
  }

  map(array: readonly Value[], given: Value, onlyTruth: boolean): Value[] | undefined {
    const fn = given as CompiledClosure;
    const known = this.callbacks.get(fn?.entry);
    if (!known) return undefined;
    const pace = known[1];
    const count = array.length;
    this.host.allocate(count);
    if (count <= pace.untimed) pace.untimed -= count;
    else if (!this.isBusy && this.most !== 1)
      return this.timed({ array, fn, onlyTruth, results: roomForResults(array), done: 0, callback: known[0], pace });
    return runElements(known[0], fn, array, 0, count, 0, onlyTruth, roomForResults(array));
  }

  /** Ends the workers. Another map would start new ones. */
  close(): void {
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  /** What a worker does with its copy of the program. */
  serve(claim: number, shareOfCaches: number): never {
    this.isBusy = true;
    const refuse = (): never => fail("a worker must have no effect");
    Object.assign(this.host, { print: refuse, services: refuse });
    this.plan.caches?.keepShare(shareOfCaches);
    return serveMaps(this.plan, claim);
  }

  /** Runs batches against the clock, until the rest is worth sharing out. */
  private timed(call: Call): Value[] {
    const { array, results, pace } = call;
    const count = array.length;
    const { lastShared } = pace;
    pace.lastShared = 0;
    const mayTry = this.plan.isForced || (count > 1 && pace.pays(lastShared, count));
    let hasTried = mayTry && this.tryToShare(call, lastShared);
    const start = performance.now();
    pace.startCall(count);
    for (let [now, batch] = [start, 1]; !hasTried && call.done < count; ) {
      runUpTo(call, Math.min(count, call.done + batch));
      const took = performance.now() - now;
      now += took;
      const [each, left] = [pace.estimate(batch, took), count - call.done];
      if (pace.pays(each, count)) this.missed += took;
      if (left > 1 && pace.pays(each, left)) hasTried = this.tryToShare(call, each);
      if (took < BATCH && batch < count / 16) batch *= 2;
      else if (took > 8 * BATCH) batch = Math.ceil(batch / 2);
      if (left === 0 && now - start < LEAST_JOB) pace.noteCheapCall(count);
    }
    runUpTo(call, count);
    return results;
  }

  /** `each` is what an element is expected to take. Returns false if it is worth asking again later in the call. */
  private tryToShare(call: Call, each: number): boolean {
    const { array, pace, onlyTruth } = call;
    const left = array.length - call.done;
    const work = each * left;
    const { isForced } = this.plan;
    this.startWorkers(isForced ? left : Math.min(left - 1, Math.floor((this.missed + work) / WORK_PER_WORKER)));
    if (this.workers.length === 0) return this.most === 1;
    const budgets = isForced ? { contextBudget: Infinity, elementBudget: Infinity } : pace.budgetsFor(work);
    if (!budgets) return true;

    const start = performance.now();
    const threads = this.workers.length + 1;
    const chunks = Math.min(
      Math.max(work / CHUNK, LEAST_CHUNKS_PER_THREAD * threads),
      MOST_CHUNKS_PER_THREAD * threads,
    );
    const chunkSize = isForced ? 1 : Math.ceil(left / chunks);
    const context = [call.fn, ...call.callback.variables()];
    const packed = this.shipping.pack({ context, array, start: call.done, chunkSize, onlyTruth, ...budgets });
    pace.notePacking(packed !== undefined, performance.now() - start);
    if (packed) this.share(call, packed, start);
    return true;
  }

  private startWorkers(wanted: number): void {
    if (wanted <= this.workers.length) return;
    this.most ??= coresAvailable();
    const { workers, plan, most } = this;
    try {
      while (workers.length < Math.min(wanted, most - 1)) {
        // The caller keeps half of the caches' budget.
        const serve = `loaded.host.threads.serve(${workers.length + 1}, ${0.5 / (most - 1)});`;
        workers.push(new JobWorker(`${plan.script()}\n${serve}`, COMPILED_STACK_MEBIBYTES));
        if (!this.hasSharedCaches) plan.caches?.keepShare(0.5);
        this.hasSharedCaches = true;
      }
    } catch {
      this.most = workers.length + 1;
    }
  }

  private share(call: Call, { job, common }: Packed, start: number): void {
    const { results, pace, array } = call;
    const { claims, ends } = job;
    const { workers } = this;
    const answers = new Map<number, Parcel | undefined>();
    const first = call.done;
    for (const worker of workers) worker.post(job);
    const posted = performance.now();
    let [overhead, taken, ownTime] = [posted - start, 0, 0];
    let chunk = ends.length - 2;
    this.isBusy = true;
    try {
      if (this.plan.isForced) this.awaitClaims(job);
      runUpTo(call, ends[chunk + 1]);
      for (; chunk >= 0 && Atomics.compareExchange(claims, chunk, 0, CALLER) === 0; chunk--) runUpTo(call, ends[chunk]);
      ownTime = performance.now() - posted;
      const own = call.done - first;
      for (; chunk >= 0; chunk--) {
        // A worker may have drawn the number of a chunk, and not yet have claimed it.
        const worker = workers[Atomics.compareExchange(claims, chunk, 0, CALLER) - 1];
        while (worker && !answers.has(chunk)) {
          const answer = worker.nextAnswer();
          answers.set(answer.chunk, answer.results);
        }
        const parcel = answers.get(chunk);
        answers.delete(chunk);
        if (parcel) {
          this.host.allocate(parcel.words.length);
          for (const result of unpack(parcel, common)) results[call.done++] = result;
          overhead += parcel.cost / 2e6;
          taken += ends[chunk] - ends[chunk + 1];
        } else runUpTo(call, ends[chunk]);
      }
      pace.lastShared = own > 0 ? ownTime / own : 0;
      pace.noteJob(taken * (own > 0 ? pace.lastShared : Infinity), overhead);
      this.missed += pace.lastShared * (array.length - first);
    } finally {
      this.isBusy = false;
      // After a failure, a worker may be in an element that never ends.
      if (chunk >= 0) this.close();
    }
    if (workers.some(({ hasEnded }) => hasEnded)) {
      this.close();
      this.most = 1;
    }
  }

  /** Leaves the first chunk, and so all the others, to the workers, unless they get stuck before it. */
  private awaitClaims({ claims, ends }: Job): void {
    for (let turns = 0; turns < 2000 && !this.workers.some(({ hasEnded }) => hasEnded); turns++) {
      if (Atomics.wait(claims, ends.length - 2, 0, 1) === "not-equal") return;
    }
  }
}

function runUpTo(call: Call, end: number): void {
  runElements(call.callback, call.fn, call.array, call.done, end, 0, call.onlyTruth, call.results);
  call.done = end;
}
