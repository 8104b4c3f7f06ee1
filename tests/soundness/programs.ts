/** The soundness check of a whole program, as far as it runs without services and within a budget. */
import { MAIN, type Module, sizeOf } from "@shapec/ir";
import type { PassManager } from "@shapec/passes";
import { CheckedMachine } from "./check.ts";

export interface Limits {
  readonly instructions: number;
  readonly steps: number;
}

/** Throws a `Breach`. `lowered` is the manager of a module that has yet to be optimized. */
export function checkProgram(module: Module, lowered: PassManager | undefined, { instructions, steps }: Limits): void {
  const size = [...module.functions.values()].reduce((sum, fn) => sum + sizeOf(fn), 0);
  if (size > instructions || !module.functions.has(MAIN)) return;
  const budgets = { steps, depth: 200, size: 20 * steps };
  const marks = lowered ? "interpreter" : "js";
  new CheckedMachine(module, { lowered, marks, budgets, print() {} }).call(MAIN, []);
}
