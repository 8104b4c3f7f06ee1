import { summaryOf } from "../../reports/diagnostics.ts";
import { expandPaths } from "../inputs.ts";
import type { Job } from "../job.ts";
import { say } from "../messages.ts";

export function check(job: Job, paths: readonly string[]): number {
  const files = expandPaths(paths);
  const asText = job.flags.format === "text";
  job.analyzeEach(files, asText);
  if (!asText) return job.finish([{ path: "-", text: `${JSON.stringify(job.diagnostics, null, 2)}\n` }]);
  if (job.diagnostics.length > 0) {
    const denied = job.flags.denyWarnings ? "; warnings are denied" : "";
    say(`checked ${files.length} ${files.length === 1 ? "file" : "files"}: ${summaryOf(job.diagnostics)}${denied}\n`);
  }
  return job.finish();
}
