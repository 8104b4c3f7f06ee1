import { describeCaches } from "@shapec/caching";
import type { Module } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import { StandardPrinter } from "@shapec/stdlib/launch";
import { Option } from "commander";
import type { PipelineOptions } from "../../compile/pipeline.ts";
import { appendCall, readArguments } from "../../engines/call.ts";
import { type Engine, type RunResult, runProgram } from "../../engines/execute.ts";
import { interfaceOf } from "../../engines/signatures.ts";
import { type ThreadOptions, threadSettings } from "../../engines/thread-settings.ts";
import { type CacheFlags, cacheOptions, cacheSettingsOf } from "../caching.ts";
import { choiceOption } from "../flags.ts";
import type { Job } from "../job.ts";
import { say, sayDiagnostics } from "../messages.ts";
import { UsageError } from "../status.ts";
import { stdout } from "../stream.ts";
import type { Subcommand } from "../subcommand.ts";
import { threadsOption } from "../threads.ts";
import { tuneForRunning } from "../tuning.ts";

interface RunFlags extends CacheFlags, ThreadOptions {
  readonly engine: Engine;
  readonly call?: string;
}

export const run: Subcommand<RunFlags> = {
  name: "run",
  operand: "FILE",
  takesArguments: true,
  about: "run a program",
  options: () => [
    choiceOption("--engine <name>", "what runs it", ["js", "interpreter"]),
    new Option("--call <name>", "then call this function with each ARG as JSON, and print its result"),
    threadsOption(),
    ...cacheOptions(),
  ],
  perform,
};

function perform(job: Job, paths: readonly string[], own: RunFlags, args: readonly string[]): number {
  const { engine, call } = own;
  const caching = cacheSettingsOf(own);
  const compiled = job.compile(paths, entryOptions(call, args));
  if (!compiled) return job.finish();
  tuneForRunning();
  const printer = new StandardPrinter((text) => stdout.offer(text));
  const services = { program: paths[0], args: call === undefined ? args : [] };
  const start = (): RunResult =>
    runProgram(compiled.passes.module, engine, printer, {
      services,
      caching,
      threads: threadSettings(own),
      discardsValue: true,
    });
  const result = job.phase("run", () => printer.guard(start));
  if ("failure" in result) sayDiagnostics(job.record([result.failure]));
  for (const message of result.caches?.warnings ?? []) say(`warning: ${message}\n`);
  if (own.cacheStats) say(describeCaches(result.caches?.stats ?? []));
  const status = job.finish();
  return "status" in result ? result.status : status;
}

/** For a program that runs from its top level, and then perhaps calls a function. */
export function entryOptions(call: string | undefined, args: readonly string[]): PipelineOptions {
  if (call === undefined) return { entries: "top level" };
  return { entries: "exports", alsoExport: call, edit: (module, lowered) => addCall(module, lowered, call, args) };
}

function addCall(module: Module, lowered: Lowered | undefined, name: string, args: readonly string[]): void {
  const fn = module.functions.get(name);
  // IR text has no declarations, so any of its functions will do.
  if (fn && !lowered) fn.exported = true;
  const { signatures, named, defaults } = interfaceOf(module, lowered);
  const signature = signatures.find((each) => each.fn === fn);
  if (!signature) throw new UsageError(`--call: the file has no function \`${name}\` at its top level`);
  try {
    appendCall(module, signature, readArguments(signature, named, args), defaults);
  } catch (thrown) {
    throw thrown instanceof TypeError ? new UsageError(thrown.message) : thrown;
  }
}
