import type { ThreadSettings } from "@shapec/backend-js/support";

export interface ThreadOptions {
  /** The most threads that a parallel map uses, the caller's among them. By default, one for each core. */
  readonly threads?: number;
}

export const MAX_THREADS = 1024;

export function threadSettings({ threads }: ThreadOptions): ThreadSettings {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS))
    throw new TypeError(`threads must be a whole number from 1 to ${MAX_THREADS}, but is ${String(threads)}`);
  return { most: threads };
}
