import { Option } from "commander";
import { summaryOf } from "../../reports/diagnostics.ts";
import { choiceOption } from "../flags.ts";
import { expandPaths } from "../inputs.ts";
import type { Job } from "../job.ts";
import { say } from "../messages.ts";
import type { Subcommand } from "../subcommand.ts";

interface CheckFlags {
  readonly format: "text" | "json";
  readonly portable?: boolean;
}

export const check: Subcommand<CheckFlags> = {
  name: "check",
  operand: "PATH...",
  about: "report errors and warnings",
  options: () => [
    choiceOption("--format <name>", "JSON goes to standard output", ["text", "json"]),
    new Option("--deny-warnings", "exit with status 1 on a warning"),
    new Option("--portable", "also warn of what Shape's own compiler refuses or reads differently"),
  ],
  perform,
};

function perform(job: Job, paths: readonly string[], own: CheckFlags): number {
  const files = expandPaths(paths);
  const asText = own.format === "text";
  job.checkEach(files, asText, { findMistakes: true, portable: own.portable });
  if (!asText) return job.finish([{ path: "-", text: `${JSON.stringify(job.diagnostics, null, 2)}\n` }]);
  if (job.diagnostics.length > 0) {
    const denied = job.flags.denyWarnings ? "; warnings are denied" : "";
    say(`checked ${files.length} ${files.length === 1 ? "file" : "files"}: ${summaryOf(job.diagnostics)}${denied}\n`);
  }
  return job.finish();
}
