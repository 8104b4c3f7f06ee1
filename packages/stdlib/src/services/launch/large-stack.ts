/**
 * Node's stack holds some ten thousand small frames and cannot grow. Code that may recurse is therefore run in a thread
 * with a large one, while its caller waits and prints its lines. The thread is kept for the next call.
 */

import { nodeModule } from "../node.ts";
import { outOfMemory } from "./heap.ts";
import { alarmOf, LineReader, LineWriter, newLineRing, ThreadSignal } from "./lines.ts";
import type { LinePrinter } from "./printer.ts";
import { Thread, threadData } from "./spawn.ts";

type Reply<Answer> = { readonly answer: Answer } | { readonly thrown: unknown };

/** How long a line may wait in the ring. */
const RELAY_MILLISECONDS = 10;

/** A call that lasts for this many of those gets a watcher. */
const RELAYS_UNWATCHED = 500;

/** What a call throws when it has run for longer than it may. */
export class TimeUp {}

export class LargeStack<Request, Answer> {
  private idle: StackThread | undefined = undefined;

  /** `script` gives code that calls `serveLargeStack`. It can use `require`. */
  constructor(
    private readonly script: () => string,
    private readonly mebibytes: number,
  ) {}

  /** Returns undefined if no thread can be started here. Nothing has run then. */
  call(request: Request, printer: LinePrinter, milliseconds = Infinity): Answer | undefined {
    const thread = this.idle ?? this.start();
    if (!thread) return undefined;
    // The printer may call again.
    this.idle = undefined;
    let reply: Reply<Answer> | undefined;
    try {
      reply = thread.call(request, printer, milliseconds) as Reply<Answer> | undefined;
    } finally {
      if (reply && !this.idle) this.idle = thread;
      else thread.stop();
    }
    if (reply && "thrown" in reply) throw reply.thrown;
    return reply?.answer;
  }

  private start(): StackThread | undefined {
    if (!nodeModule("node:worker_threads")) return undefined;
    const script = this.script();
    try {
      return new StackThread(script, this.mebibytes);
    } catch {
      return undefined;
    }
  }
}

class StackThread {
  private readonly ring = newLineRing();
  private readonly lines = new LineReader(this.ring);
  private readonly thread: Thread;
  private hasStarted = false;

  constructor(script: string, mebibytes: number) {
    this.thread = new Thread(script, { ring: this.ring }, alarmOf(this.ring), mebibytes);
  }

  call(request: unknown, printer: LinePrinter, milliseconds: number): unknown {
    // The time that a thread takes to start is not the program's.
    let deadline = Infinity;
    this.thread.port.postMessage(request);
    for (let relays = 0; ; relays++) {
      const signals = this.lines.relay(printer, RELAY_MILLISECONDS);
      if (signals & ThreadSignal.started) {
        this.hasStarted = true;
        if (milliseconds < Infinity) deadline = performance.now() + milliseconds;
      }
      if (signals & ThreadSignal.answered) return this.thread.receive();
      if (signals & ThreadSignal.ended) {
        if (this.hasStarted) throw outOfMemory();
        return undefined;
      }
      if (deadline < Infinity && performance.now() > deadline) throw new TimeUp();
      if (relays === RELAYS_UNWATCHED) this.thread.watch();
    }
  }

  stop(): void {
    this.thread.stop();
  }
}

/** The thread's side: answers each request as it comes. */
export function serveLargeStack<Request, Answer>(answer: (request: Request, printer: LinePrinter) => Answer): void {
  const { ring, port } = threadData<{ ring: SharedArrayBuffer }>();
  const lines = new LineWriter(ring);
  port.on("message", (request: Request) => {
    lines.signal(ThreadSignal.started);
    try {
      port.postMessage({ answer: answer(request, lines) });
    } catch (thrown) {
      port.postMessage({ thrown });
    }
    lines.signal(ThreadSignal.answered);
  });
}
