/** Runs a module as JavaScript, against the runtime that is already loaded. */
import { functionsToExpose, writeCacheSetup, writeProgram } from "@shapec/backend-js";
import { lastAt, type Position } from "@shapec/backend-js/support";
import { deepCallers, framesAt } from "@shapec/consteval";
import { MAIN, type Module, NO_SPAN, type StackFrame, type Value } from "@shapec/ir";
import type { LinePrinter } from "@shapec/stdlib/launch";
import { type RunEnding, type RunSettings, runCode } from "./tasks.ts";
import { runOnLargeStack } from "./thread.ts";

export function runAsJavaScript(
  module: Module,
  settings: RunSettings,
  printer: LinePrinter,
): RunEnding<Value, StackFrame> {
  const { caching = {} } = settings;
  let mayRecurse = false;
  const { code, sites } = writeProgram(module, {
    exposed: functionsToExpose(module, caching),
    head: '"use strict";\n',
    tail(unit, start) {
      mayRecurse = deepCallers([unit.functionNamed(MAIN)], (fn) => unit.kinds.callees(fn)).size > 0;
      const { setup, caches } = writeCacheSetup(unit, caching, () => "$warn");
      return `${setup}return { host, caches: ${caches}, topLevel: () => ${start} };\n`;
    },
  });
  const ending =
    ((mayRecurse || settings.timeLimit !== undefined) &&
      runOnLargeStack<Position>({ engine: "js", text: code, settings }, printer)) ||
    runCode(code, settings, printer);
  if (!("positions" in ending)) return ending;
  const positions = ending.positions.flatMap((position) => {
    const at = lastAt(sites.lines.subarray(0, sites.origins.length), sites.columns, position);
    const origin = sites.origins[at];
    if (!origin) return [];
    const { label, file, inlinedAt } = origin;
    const span = file === NO_SPAN.file ? NO_SPAN : { file, start: sites.starts[at], end: sites.ends[at] };
    return framesAt(label, { span, inlinedAt });
  });
  return { ...ending, positions };
}
