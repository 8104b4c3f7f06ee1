/**
 * V8's defaults suit a program that runs for long. A large compilation is over in seconds, keeps most of what it
 * allocates, and is still being optimized when it ends. These settings save a fifth of the work on 100,000 lines.
 * A running Shape program wants the usual ones. They are for Node 20's V8, so others are left alone.
 */
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";

const LARGE_INPUT = 200_000;

const FLAGS = [
  // Optimized code comes sooner.
  { compiling: "--no-turbo-inlining", usual: "--turbo-inlining" },
  { compiling: "--no-turbo-loop-peeling", usual: "--turbo-loop-peeling" },
  // Each guess that a kind of object is long-lived throws optimized code away, and the next phase belies it.
  { compiling: "--no-allocation-site-pretenuring", usual: "--allocation-site-pretenuring" },
  // Fewer, larger collections.
  { compiling: "--semi-space-growth-factor=32", usual: "--semi-space-growth-factor=2" },
  // Full collections find next to nothing. This takes effect after the first, so that is made while the heap is small.
  { compiling: "--heap-growing-percent=5000", usual: "--heap-growing-percent=0" },
  { compiling: "--expose-gc", usual: "--no-expose-gc" },
] as const;

let tuned = false;

export function tuneForCompiling(inputSize: number): void {
  if (tuned || inputSize < LARGE_INPUT || !process.versions.v8.startsWith("11.")) return;
  tuned = true;
  setFlags("compiling");
  runInNewContext("gc()");
}

export function tuneForRunning(): void {
  if (tuned) setFlags("usual");
  tuned = false;
}

function setFlags(purpose: "compiling" | "usual"): void {
  const { setFlagsFromString } = createRequire(import.meta.url)("node:v8");
  for (const flag of FLAGS) setFlagsFromString(flag[purpose]);
}
