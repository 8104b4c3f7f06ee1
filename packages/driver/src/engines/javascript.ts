/** Runs a module as JavaScript, against the runtime that is already loaded. */

import {
  functionsToExpose,
  runtimeFunction,
  writeCacheSetup,
  writeProgram,
  writeThreadSetup,
} from "@shapec/backend-js";
import { lastAt, type Position } from "@shapec/backend-js/support";
import { framesAt } from "@shapec/consteval";
import { MAIN, type Module, NO_SPAN, type StackFrame, type Value } from "@shapec/ir";
import type { LinePrinter } from "@shapec/stdlib/launch";
import { runtimeSource } from "./runtime-source.ts";
import { type RunEnding, type RunSettings, runCode } from "./tasks.ts";
import { runOnLargeStack } from "./thread.ts";

export function runAsJavaScript(
  module: Module,
  settings: RunSettings,
  printer: LinePrinter,
): RunEnding<Value, StackFrame> {
  const { caching = {} } = settings;
  let mayRecurse = false;
  const { code, sites, used } = writeProgram(module, {
    exposed: functionsToExpose(module, caching),
    head: '"use strict";\n',
    tail(unit, start) {
      mayRecurse = unit.calls.isDeep(unit.functionNamed(MAIN));
      const { setup, caches } = writeCacheSetup(unit, caching, () => "$warn");
      const threads = writeThreadSetup(unit, caches, () => "$threads");
      return `${setup}${threads}return { host, caches: ${caches}, topLevel: () => ${start} };\n`;
    },
  });
  // A worker gets only the parts of the runtime that the program uses, which load far sooner than the compiler does.
  const linked = used.has("ThreadPool")
    ? runtimeFunction(runtimeSource(), new Set([...used, "runtimeClasses"]))
    : undefined;
  const ending =
    ((mayRecurse || settings.timeLimit !== undefined) &&
      runOnLargeStack<Position>({ engine: "js", text: code, linked, settings }, printer)) ||
    runCode({ text: code, linked, settings }, printer);
  if (!("positions" in ending)) return ending;
  const positions = ending.positions.flatMap((position) => {
    const at = lastAt(sites.lines.subarray(0, sites.count), sites.columns, position);
    const origin = sites.originAt(at);
    if (!origin) return [];
    const { label, file, inlinedAt } = origin;
    const span = file === NO_SPAN.file ? NO_SPAN : { file, start: sites.starts[at], end: sites.ends[at] };
    return framesAt(label, { span, inlinedAt });
  });
  return { ...ending, positions };
}
