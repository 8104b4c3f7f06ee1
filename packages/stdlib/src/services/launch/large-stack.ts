/**
 * Node's stack holds some ten thousand small frames and cannot grow. Code that may recurse is therefore run in a thread
 * with a large one, while its caller waits and prints its lines. The thread is kept for the next call.
 */
import type { MessagePort, Worker } from "node:worker_threads";
import { neededNodeModule, nodeModule } from "../node.ts";
import { heapLimitInFlags, inheritHeapLimit, outOfMemory } from "./heap.ts";
import { LineReader, LineWriter, newLineRing, signalCode, ThreadSignal } from "./lines.ts";
import type { LinePrinter } from "./printer.ts";

type Reply<Answer> = { readonly answer: Answer } | { readonly thrown: unknown };

/** How long a line may wait in the ring. */
const RELAY_MILLISECONDS = 10;

/** A call that lasts for this many of those gets a watcher. */
const RELAYS_UNWATCHED = 500;

const THREAD_DATA = 'const { ring, port, lifeline } = require("node:worker_threads").workerData;';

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
  private readonly threads = neededNodeModule("node:worker_threads");
  private readonly ring = newLineRing();
  private readonly lines = new LineReader(this.ring);
  private readonly port: MessagePort;
  private readonly worker: Worker;
  /** Closes when the thread ends, however that comes. Undefined once a watcher has it. */
  private lifeline: MessagePort | undefined;
  private hasStarted = false;

  constructor(script: string, stackSizeMb: number) {
    const [calls, life] = [new this.threads.MessageChannel(), new this.threads.MessageChannel()];
    this.port = calls.port1;
    this.lifeline = life.port1;
    const guarded = `try {\n${script}\n} catch { ${THREAD_DATA} ${signalCode(ThreadSignal.ended)} }`;
    this.worker = this.spawn(`"use strict"; ${guarded}`, { port: calls.port2, lifeline: life.port2 }, stackSizeMb);
  }

  call(request: unknown, printer: LinePrinter, milliseconds: number): unknown {
    // The time that a thread takes to start is not the program's.
    let deadline = Infinity;
    this.port.postMessage(request);
    for (let relays = 0; ; relays++) {
      const signals = this.lines.relay(printer, RELAY_MILLISECONDS);
      if (signals & ThreadSignal.started) {
        this.hasStarted = true;
        if (milliseconds < Infinity) deadline = performance.now() + milliseconds;
      }
      if (signals & ThreadSignal.answered) return this.threads.receiveMessageOnPort(this.port)?.message;
      if (signals & ThreadSignal.ended) {
        if (this.hasStarted) throw outOfMemory();
        return undefined;
      }
      if (deadline < Infinity && performance.now() > deadline) throw new TimeUp();
      if (relays === RELAYS_UNWATCHED) this.watch();
    }
  }

  stop(): void {
    this.port.close();
    void this.worker.terminate();
  }

  /** A caller that waits gets no events, so a third thread tells it if this one dies, as by running out of memory. */
  private watch(): void {
    const { lifeline } = this;
    this.lifeline = undefined;
    const script = `${THREAD_DATA} lifeline.on("message", () => {}).on("close", () => { ${signalCode(ThreadSignal.ended)} });`;
    if (lifeline) this.spawn(script, { lifeline });
  }

  private spawn(script: string, ports: Record<string, MessagePort>, stackSizeMb = 4): Worker {
    const worker = new this.threads.Worker(script, {
      eval: true,
      // The application's own preloads must not run again.
      execArgv: [],
      argv: process.argv.slice(2),
      env: this.threads.SHARE_ENV,
      workerData: { ring: this.ring, heapLimit: heapLimitInFlags(), ...ports },
      transferList: Object.values(ports),
      resourceLimits: { stackSizeMb },
    });
    worker.on("error", () => {}).unref();
    return worker;
  }
}

/** The thread's side: answers each request as it comes. */
export function serveLargeStack<Request, Answer>(answer: (request: Request, printer: LinePrinter) => Answer): void {
  const { ring, port, heapLimit } = neededNodeModule("node:worker_threads").workerData;
  inheritHeapLimit(heapLimit);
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
