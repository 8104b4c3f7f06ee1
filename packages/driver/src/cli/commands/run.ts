import { StandardPrinter } from "@shapec/stdlib/launch";
import { type Engine, type RunResult, runProgram } from "../../engines/execute.ts";
import { choiceOption } from "../flags.ts";
import type { Job } from "../job.ts";
import { sayDiagnostics } from "../messages.ts";
import { stdout } from "../stream.ts";
import type { Subcommand } from "../subcommand.ts";
import { tuneForRunning } from "../tuning.ts";

interface RunFlags {
  readonly engine: Engine;
}

export const run: Subcommand<RunFlags> = {
  name: "run",
  operand: "FILE",
  about: "run a program",
  options: () => [choiceOption("--engine <name>", "what runs it", ["js", "interpreter"])],
  perform,
};

function perform(job: Job, paths: readonly string[], own: RunFlags): number {
  const compiled = job.compile(paths);
  if (!compiled) return job.finish();
  tuneForRunning();
  const printer = new StandardPrinter((text) => stdout.offer(text));
  const settings = { services: { program: paths[0], args: [] }, discardsValue: true };
  const start = (): RunResult => runProgram(compiled.passes.module, own.engine, printer, settings);
  const result = job.phase("run", () => printer.guard(start));
  if ("failure" in result) sayDiagnostics(job.record([result.failure]));
  const status = job.finish();
  return "status" in result ? result.status : status;
}
