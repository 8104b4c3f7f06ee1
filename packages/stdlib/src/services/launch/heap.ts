/**
 * V8 aborts the process when its heap is full, and nothing can catch that. So a running program looks at the heap now
 * and then, and fails while there is still room to say so.
 */
import { Failure, MAX_ITEMS } from "@shapec/runtime/code";
import { neededNodeModule, nodeModule } from "../node.ts";

const MEBIBYTE = 1_048_576;

/** Every default limit is well above this, so a smaller program is spared the time to load `node:v8`. */
const SURELY_FREE = 134_217_728;

/** Past the first share of the limit, garbage is collected. V8 itself may give up once four fifths are live. */
const MOST_USED = 0.85;
const MOST_LIVE = 0.78;

/** The most that one small allocation is taken to hold on to. */
const BYTES_PER_ALLOCATION = 256;
const LEAST_INTERVAL = 2048;
const LONGEST_INTERVAL = 1_000_000;

let heapLimit: number | undefined;
let inheritedLimit: number | undefined;

/**
 * Fails if the heap cannot take `incoming` more elements. Returns how many small allocations may be made before the
 * next check.
 */
export function checkHeap(incoming: number): number {
  if (!nodeModule("node:fs")) return LONGEST_INTERVAL;
  // More than an array holds is text, or is about to be refused in plainer words.
  const wanted = incoming > MAX_ITEMS ? 0 : 8 * incoming;
  heapLimit ??= heapLimitInFlags();
  if (heapLimit === 0) {
    if (process.memoryUsage().heapUsed + wanted < SURELY_FREE) return SURELY_FREE / BYTES_PER_ALLOCATION;
    heapLimit = 0.95 * neededNodeModule("node:v8").getHeapStatistics().heap_size_limit;
  }
  let used = heapInUse();
  if (used + wanted > MOST_USED * heapLimit) {
    // One large array can take the heap past its limit, and then a collection would abort.
    if (heapInUse("new_space") < heapLimit) collectGarbage();
    used = heapInUse();
    if (used + wanted > MOST_LIVE * heapLimit) throw outOfMemory();
  }
  const interval = Math.floor((MOST_USED * heapLimit - used - wanted) / BYTES_PER_ALLOCATION);
  return Math.max(LEAST_INTERVAL, Math.min(interval, LONGEST_INTERVAL));
}

export function outOfMemory(): Failure {
  return new Failure("limit", "out of memory: Node's heap is full (NODE_OPTIONS=--max-old-space-size=MIB enlarges it)");
}

/** A thread is bound by its parent's flags, but cannot see them. */
export function inheritHeapLimit(limit: number): void {
  inheritedLimit = limit;
}

/** 0 if the limit is Node's default. The last flag counts. */
export function heapLimitInFlags(): number {
  if (inheritedLimit !== undefined) return inheritedLimit;
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const sizes = Array.from(flags.matchAll(/--max.old.space.size=(\d+)/g), ([, size]) => Number(size));
  return (sizes.at(-1) ?? 0) * MEBIBYTE;
}

/** What is young counts too, since it may all survive. */
function heapInUse(exceptSpace?: string): number {
  const spaces = neededNodeModule("node:v8").getHeapSpaceStatistics();
  return spaces.reduce((sum, space) => sum + (space.space_name === exceptSpace ? 0 : space.space_used_size), 0);
}

function collectGarbage(): void {
  const { setFlagsFromString } = neededNodeModule("node:v8");
  setFlagsFromString("--expose-gc");
  neededNodeModule("node:vm").runInNewContext("gc()");
  setFlagsFromString("--no-expose-gc");
}
