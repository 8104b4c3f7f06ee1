import type { Host, Services } from "@shapec/runtime/code";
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
  if (services.repeatable) return repeatableClock(services);
  return {
    now: () => Date.now(),
    monotonic: () => performance.now(),
    zone: localZone,
    sleep(milliseconds: number): void {
      services.flush?.();
      pause(milliseconds);
    },
  };
}

/** Noon of 15 January 2025, UTC. */
const REPEATABLE_START = 1_736_942_400_000;

const elapsed = /* @__PURE__ */ new WeakMap<Services, number>();

/** Each reading takes a millisecond, so that a loop which waits for the time to pass ends. */
function repeatableClock(services: Services): Clock {
  const advance = (milliseconds: number): number => {
    const total = (elapsed.get(services) ?? 0) + milliseconds;
    elapsed.set(services, total);
    return total;
  };
  return {
    now: () => REPEATABLE_START + Math.floor(advance(1)),
    monotonic: () => advance(1),
    zone: localZone,
    sleep: (milliseconds) => void advance(milliseconds),
  };
}

function localZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

function pause(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  // A page's own thread may not block, so there this spins.
  const blocks = typeof SharedArrayBuffer === "function" && !("document" in globalThis);
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    if (blocks) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, left);
  }
}
