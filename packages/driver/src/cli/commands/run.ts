import { execute } from "../../engines/execute.ts";
import type { Job } from "../job.ts";
import { sayDiagnostics } from "../messages.ts";
import { Status } from "../status.ts";
import { stdout } from "../stream.ts";
import { tuneForRunning } from "../tuning.ts";

export function run(job: Job, paths: readonly string[]): number {
  const compiled = job.compile(paths);
  if (compiled) {
    tuneForRunning();
    const result = job.phase("run", () => execute(compiled.passes.module, job.flags.engine ?? "js", print));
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
