/** Reading and writing descriptors without the event loop, which a running program never returns to. */
import { neededNodeModule } from "../node.ts";

/** Waits out EAGAIN: whoever shares a pipe or terminal with us may have made it non-blocking. */
export function retryingTransfer(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== "EAGAIN") throw cause;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Returns once the reader has taken all of the text, or false if the reader has gone. */
export function writeToReader(descriptor: number, text: string): boolean {
  const { writeSync } = neededNodeModule("node:fs");
  const bytes = Buffer.from(text);
  try {
    for (let done = 0; done < bytes.length; ) done += retryingTransfer(() => writeSync(descriptor, bytes, done));
    return true;
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== "EPIPE" && code !== "ECONNRESET") throw cause;
    return false;
  }
}

/** A device other than the null one. `tty.isatty` would be exact, but loading it adds a tenth to the start-up. */
export function looksLikeTerminal(descriptor: number): boolean {
  const { fstatSync, statSync } = neededNodeModule("node:fs");
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
}
