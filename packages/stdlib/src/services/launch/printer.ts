import { Exit } from "@shapec/runtime/code";
import { neededNodeModule } from "../node.ts";
import { looksLikeTerminal } from "./transfer.ts";

/** Where a program's lines go. After `flush`, none is held back. */
export interface LinePrinter {
  print(line: string): void;
  flush(): void;
}

const BUFFER_SIZE = 65_536;

/** A write takes some microseconds, so this many can never be a large part of a program's time. */
const FREE_WRITES = 200;
const WRITES_PER_MILLISECOND = 4;

/**
 * The standard output of a program that has the process to itself. A line is written at once, so that a reader sees
 * progress and a kill loses nothing, unless lines come so fast that a write for each would slow the program down.
 */
export class StandardPrinter implements LinePrinter {
  private pending = "";
  private freeWrites = FREE_WRITES;
  private refilledAt = 0;
  private isWatched: boolean | undefined = undefined;

  /** `write` returns false if the reader has gone. */
  constructor(private readonly write: (text: string) => boolean) {}

  print(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= BUFFER_SIZE || this.mayWrite()) this.flush();
  }

  /** Ends the program if nobody reads on, since it may never end by itself. */
  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (text !== "" && !this.write(text)) throw new Exit(0);
  }

  /** Runs a program that prints here. An interrupt ends the process as usual, but first the lines held back go out. */
  guard<T>(run: () => T): T {
    const key = "shapec: interruptible";
    let outcome: { value: T } | { thrown: unknown } | undefined;
    Reflect.set(globalThis, Symbol.for(key), () => {
      Reflect.deleteProperty(globalThis, Symbol.for(key));
      try {
        outcome = { value: run() };
      } catch (thrown) {
        outcome = { thrown };
      }
    });
    try {
      // A handler of the signal would wait for the event loop. Only `vm` can stop code that is running.
      neededNodeModule("node:vm").runInThisContext(`globalThis[Symbol.for("${key}")]()`, { breakOnSigint: true });
    } catch {
      outcome = undefined;
    }
    if (this.pending !== "") this.write(this.pending);
    this.pending = "";
    if (!outcome) return endByInterrupt();
    if ("thrown" in outcome) throw outcome.thrown;
    return outcome.value;
  }

  private mayWrite(): boolean {
    if (this.freeWrites === 0) {
      const now = Date.now();
      if (now !== this.refilledAt) {
        this.freeWrites = Math.min(FREE_WRITES, WRITES_PER_MILLISECOND * Math.abs(now - this.refilledAt));
        this.refilledAt = now;
      } else {
        this.isWatched ??= looksLikeTerminal(1);
        return this.isWatched;
      }
    }
    this.freeWrites--;
    return true;
  }
}

/** A shell stops a script's loop only if the child died of the signal. */
function endByInterrupt(): never {
  process.removeAllListeners("SIGINT");
  process.kill(process.pid, "SIGINT");
  return process.exit(130);
}
