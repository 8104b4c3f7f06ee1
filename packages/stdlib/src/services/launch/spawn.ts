/** Starting a thread for a caller that never returns to its event loop, and so gets none of the thread's events. */
import type { MessagePort, Worker } from "node:worker_threads";
import { neededNodeModule } from "../node.ts";
import { heapLimitInFlags, inheritHeapLimit } from "./heap.ts";

/** A bit of shared memory that is set, and waited for, as a thread's last sign. */
export interface Alarm {
  readonly cells: Int32Array;
  readonly index: number;
  readonly bit: number;
}

const RING_ALARM =
  'const { cells, index, bit } = require("node:worker_threads").workerData.alarm; Atomics.or(cells, index, bit); Atomics.notify(cells, index);';

export class Thread {
  readonly port: MessagePort;
  private readonly worker: Worker;
  /** Closes when the thread ends, however that comes. Undefined once a watcher has it. */
  private lifeline: MessagePort | undefined;

  /** The script can use `require`, and finds `shared` by `threadData`. The alarm rings if it throws. */
  constructor(
    script: string,
    shared: object,
    private readonly alarm: Alarm,
    stackSizeMb: number,
  ) {
    const { MessageChannel } = neededNodeModule("node:worker_threads");
    const [calls, life] = [new MessageChannel(), new MessageChannel()];
    this.port = calls.port1;
    this.lifeline = life.port1;
    const guarded = `"use strict"; try {\n${script}\n} catch { ${RING_ALARM} }`;
    this.worker = spawn(guarded, { ...shared, alarm }, { port: calls.port2, lifeline: life.port2 }, stackSizeMb);
  }

  /** The next message, if one has come. */
  receive(): unknown {
    return neededNodeModule("node:worker_threads").receiveMessageOnPort(this.port)?.message;
  }

  /** From now on a third thread rings the alarm if this one dies, as by running out of memory. */
  watch(): void {
    const { lifeline, alarm } = this;
    this.lifeline = undefined;
    const script = `require("node:worker_threads").workerData.lifeline.on("message", () => {}).on("close", () => { ${RING_ALARM} });`;
    if (lifeline) spawn(script, { alarm }, { lifeline }, 4);
  }

  stop(): void {
    this.port.close();
    void this.worker.terminate();
  }
}

function spawn(script: string, shared: object, ports: Record<string, MessagePort>, stackSizeMb: number): Worker {
  const threads = neededNodeModule("node:worker_threads");
  const worker = new threads.Worker(script, {
    eval: true,
    // The application's own preloads must not run again.
    execArgv: [],
    argv: process.argv.slice(2),
    env: threads.SHARE_ENV,
    workerData: { ...shared, ...ports, heapLimit: heapLimitInFlags() },
    transferList: Object.values(ports),
    resourceLimits: { stackSizeMb },
  });
  worker.on("error", () => {}).unref();
  return worker;
}

/** The thread's side: what it was started with, and its end of the port. */
export function threadData<Shared>(): Shared & { readonly port: MessagePort } {
  const { workerData } = neededNodeModule("node:worker_threads");
  inheritHeapLimit(workerData.heapLimit);
  return workerData;
}
