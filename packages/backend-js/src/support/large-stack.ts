/**
 * Node's stack holds some ten thousand small frames and cannot grow. A program that overflows it is run again, from its
 * start, in a thread with a large one. Programs are deterministic, so skipping the lines already printed hides that.
 */
import type * as Threads from "node:worker_threads";
import type { Ending } from "./failures.ts";

/** What the script in the thread finds in its variable `channel`. */
export interface Channel<Request> {
  readonly request: Request;
  print(line: string): void;
  finish(ending: Ending<unknown>): void;
}

interface Rerun<Request> {
  readonly script: string;
  readonly request: Request;
  /** How many lines the first attempt has printed. */
  readonly skip: number;
  print(line: string): void;
}

const STACK_MEGABYTES = 64;

const PRELUDE = `
let { port, signal, skip, request } = require("node:worker_threads").workerData;
const send = (message) => (port.postMessage(message), Atomics.or(signal, 0, 1), Atomics.notify(signal, 0));
const channel = { request, print: (line) => skip-- > 0 || send(line), finish: send };
`;

/** The caller is blocked and gets no events, so a second thread tells it if the first dies, as by running out of memory. */
const SUPERVISOR = `
const { Worker, workerData } = require("node:worker_threads");
const { script, port, signal } = workerData;
const options = { eval: true, workerData, transferList: [port], resourceLimits: { stackSizeMb: ${STACK_MEGABYTES} } };
const end = () => (Atomics.or(signal, 0, 2), Atomics.notify(signal, 0));
try { new Worker(script, options).on("error", end).on("exit", end); } catch { end(); }
`;

/** Waits for the script's ending. There is none if the thread could not start or finish. */
export function onLargeStack<Request, T>(threads: typeof Threads, rerun: Rerun<Request>): Ending<T> | undefined {
  const { port1, port2: port } = new threads.MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { script: PRELUDE + rerun.script, request: rerun.request, skip: rerun.skip, port, signal };
  let supervisor: Threads.Worker;
  try {
    supervisor = new threads.Worker(SUPERVISOR, { eval: true, execArgv: [], workerData, transferList: [port] });
  } catch {
    return undefined;
  }
  supervisor.unref();
  try {
    for (let hasEnded = false; !hasEnded; ) {
      Atomics.wait(signal, 0, 0);
      hasEnded = Atomics.exchange(signal, 0, 0) > 1;
      for (let next = threads.receiveMessageOnPort(port1); next; next = threads.receiveMessageOnPort(port1)) {
        if (typeof next.message !== "string") return next.message;
        rerun.print(next.message);
      }
    }
    return undefined;
  } finally {
    port1.close();
    void supervisor.terminate();
  }
}
