/** Runs a program once. Each engine chooses its stack before it starts. */
import type { Exited } from "@shapec/backend-js/support";
import type { CacheReport } from "@shapec/caching";
import { failureToDiagnostic } from "@shapec/consteval";
import { type Diagnostic, error, type Module, NO_SPAN, UNIT, type Value } from "@shapec/ir";
import type { LinePrinter } from "@shapec/stdlib/launch";
import { type Either, left, right } from "fp-ts/es6/Either.js";
import { interpret } from "./interpreter.ts";
import { runAsJavaScript } from "./javascript.ts";
import type { RunSettings } from "./tasks.ts";

/** Both give the same output, value and failure. */
export type Engine = "js" | "interpreter";

/** There is no report of caches if the program has none. */
export type RunResult = { readonly caches?: CacheReport; readonly milliseconds?: number } & (
  | { readonly value: Value }
  | { readonly failure: Diagnostic }
  | Exited
);

export function runProgram(module: Module, engine: Engine, printer: LinePrinter, settings: RunSettings): RunResult {
  if (engine !== "js" && engine !== "interpreter")
    throw new TypeError(`there is no engine ${JSON.stringify(engine)}; the engines are "js" and "interpreter"`);
  const ending = (engine === "js" ? runAsJavaScript : interpret)(module, settings, printer);
  if (!("positions" in ending)) return ending;
  return { failure: failureToDiagnostic({ ...ending, stack: ending.positions }), caches: ending.caches };
}

/** For a caller whose own process goes on: `exit(0)` gives unit, and any other status is a failure. */
export function execute(
  module: Module,
  engine: Engine,
  print: (line: string) => void,
  settings: RunSettings = {},
  takeReport?: (caches: CacheReport) => void,
): Either<Diagnostic, Value> {
  const result = runProgram(module, engine, { print, flush() {} }, settings);
  takeReport?.(result.caches ?? { stats: [], warnings: [] });
  if ("value" in result) return right(result.value);
  if ("failure" in result) return left(result.failure);
  if (result.status === 0) return right(UNIT);
  return left(error("exit", `the program exited with status ${result.status}`, NO_SPAN));
}
