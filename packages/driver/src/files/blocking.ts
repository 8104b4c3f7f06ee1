import { writeSync } from "node:fs";

/** Waits out EAGAIN: whoever shares a pipe or terminal with us may have made it non-blocking. */
export function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== "EAGAIN") throw cause;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) done += retrying(() => writeSync(descriptor, bytes, done));
}
