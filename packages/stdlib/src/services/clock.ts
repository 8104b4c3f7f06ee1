import type { Host } from "@shapec/runtime/code";
import { granted } from "./grant.ts";

export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Milliseconds, with a fraction, since some moment. It never goes back. */
  monotonic(): number;
  /** The IANA name of the local time zone. */
  zone(): string;
  sleep(milliseconds: number): void;
}

export function clock(host: Host): Clock {
  const services = granted(host, "clock");
  return {
    now: () => Date.now(),
    monotonic: () => performance.now(),
    zone: () => Intl.DateTimeFormat().resolvedOptions().timeZone,
    sleep(milliseconds: number): void {
      services.flush?.();
      pause(milliseconds);
    },
  };
}

function pause(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  // A page's own thread may not block, so there this spins.
  const blocks = typeof SharedArrayBuffer === "function" && !("document" in globalThis);
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    if (blocks) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, left);
  }
}
