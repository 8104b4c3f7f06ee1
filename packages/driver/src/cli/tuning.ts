/**
 * V8's defaults suit a program that runs for long. A large compilation is over in seconds, keeps most of what it
 * allocates, and is still being optimized when it ends. These settings save a fifth of the work on 100,000 lines.
 * A running Shape program wants the usual ones. A version of V8 gets them only if they were measured on it.
 *
 * Three likely settings do not pay. With a larger nursery, fresh pages cost more than the copying that is saved. Letting the
 * heap grow further saves a few percent, for a sixth more memory. Helper threads of a lower priority save 4% on an idle
 * machine, but on a busy one the collector would wait for them.
 */
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";

const LARGE_INPUT = 200_000;

/** Each flag as it is wanted, and as it usually is. */
type Flags = readonly (readonly [wanted: string, usual: string])[];

const COMPILING: Flags = [
  // Optimized code comes sooner.
  ["--no-turbo-inlining", "--turbo-inlining"],
  ["--no-turbo-loop-peeling", "--turbo-loop-peeling"],
  // Without inlining these find next to nothing.
  ["--no-turbo-escape", "--turbo-escape"],
  ["--no-turbo-load-elimination", "--turbo-load-elimination"],
  ["--no-turbo-store-elimination", "--turbo-store-elimination"],
  // Each guess that a kind of object is long-lived throws optimized code away, and the next phase belies it.
  ["--no-allocation-site-pretenuring", "--allocation-site-pretenuring"],
  // Fewer, larger collections.
  ["--semi-space-growth-factor=32", "--semi-space-growth-factor=2"],
  // Once the heap is large enough to be collected, it may not quadruple before the next time.
  ["--heap-growing-percent=25", "--heap-growing-percent=0"],
];

/** By V8's major version: those of Node 20, 24 and 26. */
const SETTINGS: Readonly<Record<string, Flags | undefined>> = {
  // It has no tier between the baseline and the optimizing compiler.
  11: [["--interrupt-budget=40000", "--interrupt-budget=67584"], ...COMPILING],
  13: COMPILING,
  14: COMPILING,
};

/** Full collections find next to nothing. One now, of a heap of 10 MB, puts the next off until it has 250. */
const FIRST_COLLECTION: Flags = [
  ["--heap-growing-percent=2500", "--heap-growing-percent=25"],
  ["--expose-gc", "--no-expose-gc"],
];

let untune: (() => void) | undefined;

export function tuneForCompiling(inputSize: number): void {
  const settings = SETTINGS[process.versions.v8.split(".")[0]];
  if (untune || inputSize < LARGE_INPUT || !settings) return;
  untune = setFlags(settings);
  const restore = setFlags(FIRST_COLLECTION);
  runInNewContext("gc()");
  restore();
}

export function tuneForRunning(): void {
  untune?.();
  untune = undefined;
}

/** Gives the function that sets them back. */
function setFlags(flags: Flags): () => void {
  const { setFlagsFromString } = createRequire(import.meta.url)("node:v8");
  for (const [wanted] of flags) setFlagsFromString(wanted);
  return () => {
    for (const [, usual] of flags) setFlagsFromString(usual);
  };
}
