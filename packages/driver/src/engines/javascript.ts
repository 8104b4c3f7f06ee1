/** Runs a module as JavaScript, in this process and against the runtime that is already loaded. */
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { onLargeStack, runtimeText, writeProgram } from "@shapec/backend-js";
import * as runtime from "@shapec/backend-js/support";
import { failureToDiagnostic, framesAt } from "@shapec/consteval";
import type { Diagnostic, Module, Value } from "@shapec/ir";
import type { Either } from "fp-ts/es6/Either.js";

export interface RunJsOptions {
  readonly print: (line: string) => void;
}

type Runtime = typeof runtime;

const FILE = "shape:program";

const RERUN = `
import("data:text/javascript," + encodeURIComponent(request.runtime)).then((runtime) => {
  runtime.traceFailures();
  try {
    const program = require("node:vm").compileFunction(request.code, ["runtime", "$print"], { filename: "${FILE}" });
    channel.finish({ value: runtime.pack(program(() => runtime, channel.print), runtime) });
  } catch (thrown) {
    channel.finish(runtime.stoppedBy(thrown, "${FILE}"));
  }
});
`;

export function runJs(module: Module, { print }: RunJsOptions): Either<Diagnostic, Value> {
  const { code, located } = writeProgram(module, {
    head: '"use strict";\n',
    tail: (_, start) => `host.print = $print;\nreturn ${start};\n`,
  });
  let printed = 0;
  let ending = attempt(code, (line) => {
    print(line);
    printed++;
  });
  if (runtime.isOverflow(ending)) ending = attemptOnLargeStack(code, printed, print) ?? ending;
  if ("value" in ending) return { _tag: "Right", right: ending.value };
  const stack = ending.positions.flatMap((position) => {
    const site = runtime.entryAt(located, position, ({ line, column }) => [line, column])?.site;
    return site ? framesAt(site.label, site) : [];
  });
  return { _tag: "Left", left: failureToDiagnostic({ ...ending, stack }) };
}

function attempt(code: string, print: RunJsOptions["print"]): runtime.Ending<Value> {
  const stopTracing = runtime.traceFailures();
  try {
    const program = compileFunction(code, ["runtime", "$print"], { filename: FILE });
    return { value: program((): Runtime => runtime, print) };
  } catch (thrown) {
    return runtime.stoppedBy(thrown, FILE);
  } finally {
    stopTracing();
  }
}

function attemptOnLargeStack(
  code: string,
  skip: number,
  print: RunJsOptions["print"],
): runtime.Ending<Value> | undefined {
  const threads = createRequire(import.meta.url)("node:worker_threads");
  const request = { code, runtime: runtimeText() };
  const ending = onLargeStack<typeof request, runtime.Parcel>(threads, { script: RERUN, request, skip, print });
  return ending && "value" in ending ? { value: runtime.unpack(ending.value, runtime) } : ending;
}
