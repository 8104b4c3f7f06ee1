import { looksLikeTerminal, writeToReader } from "@shapec/stdlib/launch";
import { WriteError } from "../node/write.ts";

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

  get isTerminal(): boolean {
    this.terminal ??= looksLikeTerminal(this.descriptor);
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

  /** Writes, and returns whether the reader is still there. */
  offer(text: string): boolean {
    this.write(text);
    return !this.closed;
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (this.closed || text === "") return;
    try {
      this.closed = !writeToReader(this.descriptor, text);
    } catch (cause) {
      this.closed = true;
      throw new WriteError(this.name, cause);
    }
  }
}

export const stdout: Stream = new Stream(1, "standard output");
export const stderr: Stream = new Stream(2, "standard error");
