/** A thread that takes jobs from a busy caller, and may answer each many times. It never keeps the process alive. */
import { Failure } from "@shapec/runtime/code";
import { neededNodeModule, nodeModule } from "../node.ts";
import { Thread, threadData } from "./spawn.ts";

/** The cells that both sides share. The worker sleeps on the first, and the caller on the second. */
const JOBS_POSTED = 0;
const NEWS = 1;
const HAS_ENDED = 1;
const HAS_ANSWERED = 2;

/** Going to sleep and waking take longer than this. */
const SPIN_MILLISECONDS = 0.2;
/** A wait of this length gets a watcher. */
const UNWATCHED_MILLISECONDS = 1000;

/** How many threads can run at once: 1 where no more can be started. */
export function coresAvailable(): number {
  const canStart = typeof SharedArrayBuffer !== "undefined" && nodeModule("node:worker_threads");
  return (canStart && nodeModule("node:os")?.availableParallelism?.()) || 1;
}

export class JobWorker<Job, Answer> {
  private readonly cells = new Int32Array(new SharedArrayBuffer(8));
  private readonly thread: Thread;

  /** `script` is code that calls `serveJobs`. This returns long before the thread is ready, and throws if there is none. */
  constructor(script: string, stackMebibytes: number) {
    const { cells } = this;
    this.thread = new Thread(script, { cells }, { cells, index: NEWS, bit: HAS_ENDED }, stackMebibytes);
  }

  get hasEnded(): boolean {
    return (Atomics.load(this.cells, NEWS) & HAS_ENDED) !== 0;
  }

  post(job: Job): void {
    this.thread.port.postMessage(job);
    Atomics.add(this.cells, JOBS_POSTED, 1);
    Atomics.notify(this.cells, JOBS_POSTED);
  }

  /** Waits for the next answer, which the worker must owe. */
  nextAnswer(): Answer {
    const { cells, thread } = this;
    for (const start = performance.now(); ; ) {
      // The sign is taken down before the look, so no answer can slip between the two.
      const news = Atomics.and(cells, NEWS, ~HAS_ANSWERED);
      const answer = thread.receive();
      if (answer !== undefined) return answer as Answer;
      if (news & HAS_ENDED)
        throw new Failure(
          "limit",
          "a worker thread has died, most likely for want of memory (--threads 1 starts none)",
        );
      while (Atomics.load(cells, NEWS) === 0 && performance.now() - start < SPIN_MILLISECONDS);
      if (Atomics.wait(cells, NEWS, 0, UNWATCHED_MILLISECONDS) === "timed-out") thread.watch();
    }
  }

  stop(): void {
    this.thread.stop();
  }
}

/** The worker's side, which never returns. */
export function serveJobs<Job, Answer>(work: (job: Job, answer: (answer: Answer) => void) => void): never {
  const { cells, port } = threadData<{ cells: Int32Array }>();
  const { receiveMessageOnPort } = neededNodeModule("node:worker_threads");
  function answer(message: Answer): void {
    port.postMessage(message);
    Atomics.or(cells, NEWS, HAS_ANSWERED);
    Atomics.notify(cells, NEWS);
  }
  for (;;) {
    const posted = Atomics.load(cells, JOBS_POSTED);
    const job = receiveMessageOnPort(port);
    if (job) work(job.message, answer);
    else Atomics.wait(cells, JOBS_POSTED, posted);
  }
}

/** Each item that is there, in memory that all threads share. */
export function toSharedBytes(items: readonly unknown[]): (Uint8Array | undefined)[] {
  const pieces = items.map((item) => (item === undefined ? undefined : neededNodeModule("node:v8").serialize(item)));
  const size = pieces.reduce((sum, piece) => sum + (piece?.length ?? 0), 0);
  if (size === 0) return pieces;
  const all = new Uint8Array(new SharedArrayBuffer(size));
  let end = 0;
  return pieces.map((piece) => {
    if (!piece) return undefined;
    all.set(piece, end);
    end += piece.length;
    return all.subarray(end - piece.length, end);
  });
}

export function fromSharedBytes(bytes: Uint8Array): unknown {
  // Typed arrays in the result are views of what is read, so that must be this thread's own.
  return neededNodeModule("node:v8").deserialize(bytes.slice());
}
