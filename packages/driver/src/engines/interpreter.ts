import { framesAt, mayRecurseThroughBuiltins } from "@shapec/consteval";
import { type Module, printModule, type StackFrame, type Value } from "@shapec/ir";
import type { LinePrinter } from "@shapec/stdlib/launch";
import { type RunEnding, type RunSettings, runMachine, sitesOf } from "./tasks.ts";
import { runOnLargeStack } from "./thread.ts";

/** Recursion through a callback, an overload or `Display` uses JavaScript's stack, so such a module moves, as text. */
export function interpret(module: Module, settings: RunSettings, printer: LinePrinter): RunEnding<Value, StackFrame> {
  const ending =
    (settings.timeLimit !== undefined || mayRecurseThroughBuiltins(module)) &&
    runOnLargeStack<number>({ engine: "interpreter", text: printModule(module), settings }, printer);
  if (!ending) return runMachine(module, settings, printer);
  if (!("positions" in ending)) return ending;
  const sites = sitesOf(module);
  return { ...ending, positions: ending.positions.flatMap((index) => framesAt(...sites[index])) };
}
