import { fstatSync, statSync } from "node:fs";
import { writeAll } from "../files/blocking.ts";
import { WriteError } from "../files/write.ts";

const BUFFER_SIZE = 1 << 16;

/**
 * A standard stream, written synchronously, so that all output is out, in order, when the process ends.
 * `process.stdout` would queue a fast program's output in memory, and takes longer to set up than a small compilation.
 */
export class Stream {
  /** Whether the reader has gone, as `head` does. What is written after that is dropped. */
  closed = false;
  private pending = "";
  private terminal: boolean | undefined = undefined;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
  ) {}

  /** A device other than the null one. `tty.isatty` would be exact, but loading it adds a tenth to the start-up. */
  get isTerminal(): boolean {
    if (this.terminal === undefined) {
      const stats = fstatSync(this.descriptor);
      this.terminal =
        stats.isCharacterDevice() && stats.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
    }
    return this.terminal;
  }

  /** Holds text back until there is a buffer's worth, unless somebody is watching. */
  queue(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFER_SIZE || this.isTerminal) this.flush();
  }

  write(text: string): void {
    this.pending += text;
    this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (this.closed || text === "") return;
    try {
      writeAll(this.descriptor, text);
    } catch (cause) {
      this.closed = true;
      const { code } = cause as NodeJS.ErrnoException;
      if (code !== "EPIPE" && code !== "ECONNRESET") throw new WriteError(this.name, cause);
    }
  }
}

export const stdout: Stream = new Stream(1, "standard output");
export const stderr: Stream = new Stream(2, "standard error");
