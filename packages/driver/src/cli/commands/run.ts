import { type Engine, execute } from "../../engines/execute.ts";
import { choiceOption } from "../flags.ts";
import type { Job } from "../job.ts";
import { sayDiagnostics } from "../messages.ts";
import { Status } from "../status.ts";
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
  if (compiled) {
    tuneForRunning();
    const result = job.phase("run", () => execute(compiled.passes.module, own.engine, print));
    stdout.flush();
    if (result._tag === "Left") sayDiagnostics(job.record([result.left]));
  }
  return job.finish();
}

function print(line: string): void {
  stdout.queue(`${line}\n`);
  // Nobody reads on, and the program may never end by itself.
  if (stdout.closed) process.exit(Status.fine);
}
