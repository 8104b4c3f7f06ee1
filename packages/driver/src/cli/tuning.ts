/**
 * While a large file compiles, V8 is still optimizing the compiler, and spends most of that time on inlining.
 * With less of it the fast code comes sooner, which saves a seventh of the work on 100,000 lines.
 * A running Shape program wants the usual amount. The figures are for Node 20's V8, so others are left alone.
 */
import { createRequire } from "node:module";

const LARGE_INPUT = 200_000;
const INLINED_BYTECODE = { compiling: 150, usual: 920 } as const;

let tuned = false;

export function tuneForCompiling(inputSize: number): void {
  if (tuned || inputSize < LARGE_INPUT || !process.versions.v8.startsWith("11.")) return;
  tuned = true;
  limitInlining(INLINED_BYTECODE.compiling);
}

export function tuneForRunning(): void {
  if (tuned) limitInlining(INLINED_BYTECODE.usual);
  tuned = false;
}

function limitInlining(size: number): void {
  createRequire(import.meta.url)("node:v8").setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${size}`);
}
