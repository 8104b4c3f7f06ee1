/** Runs a module as JavaScript, against the runtime that is already loaded. */
import { writeProgram } from "@shapec/backend-js";
import { entryAt, type Position } from "@shapec/backend-js/support";
import { deepCallers, framesAt, looseCallees } from "@shapec/consteval";
import { MAIN, type Module, type StackFrame, type Value } from "@shapec/ir";
import type { Printer } from "@shapec/stdlib/launch";
import { type Ending, type RunSettings, runCode } from "./tasks.ts";
import { runOnLargeStack } from "./thread.ts";

export function runAsJavaScript(module: Module, settings: RunSettings, printer: Printer): Ending<Value, StackFrame> {
  let mayRecurse = false;
  const { code, located } = writeProgram(module, {
    head: '"use strict";\n',
    tail(unit, start) {
      mayRecurse = deepCallers([unit.functionNamed(MAIN)], looseCallees(module)).size > 0;
      return `return { host, topLevel: () => ${start} };\n`;
    },
  });
  const ending =
    (mayRecurse && runOnLargeStack<Position>({ engine: "js", text: code, settings }, printer)) ||
    runCode(code, settings, printer);
  if (!("positions" in ending)) return ending;
  const positions = ending.positions.flatMap((position) => {
    const site = entryAt(located, position, ({ line, column }) => [line, column])?.site;
    return site ? framesAt(site.label, site) : [];
  });
  return { ...ending, positions };
}

/** @deprecated Use `execute`. */
export function runJs(module: Module, { print }: Pick<Printer, "print">): unknown {
  const ending = runAsJavaScript(module, {}, { print, flush() {} });
  return "value" in ending ? { _tag: "Right", right: ending.value } : { _tag: "Left", left: ending };
}
