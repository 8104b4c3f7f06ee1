import { escapeControls } from "../../reports/excerpt.ts";
import { describeEnding, differenceOf } from "../../trials/behaviour.ts";
import { attempt } from "../../trials/bisect.ts";
import { Experiment, type ExperimentFlags, experimentOptions } from "../experiment.ts";
import type { Job } from "../job.ts";
import { Status } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";

export const bisect: Subcommand<ExperimentFlags> = {
  name: "bisect",
  operand: "FILE",
  takesArguments: true,
  repeats: true,
  about: "find the rewrite that changes what a program does",
  options: experimentOptions,
  perform,
};

function perform(job: Job, paths: readonly string[], own: ExperimentFlags, args: readonly string[]): number {
  const experiment = new Experiment(job, paths[0], own, args);
  const input = experiment.open();
  if (!input) return job.finish();
  const recompile = experiment.recompiler(input);
  let report: string;
  let status: number = Status.fine;
  try {
    const reference = experiment.reference(recompile);
    const whole = attempt(recompile, {});
    const difference = differenceOf(reference, experiment.behaviourOf(whole));
    if (difference) {
      experiment.expectRepeatable(recompile, reference);
      report = experiment.blame(recompile, reference, { fuel: whole.rewrites, difference });
      status = Status.programError;
    } else {
      const { output, ending } = reference;
      const isIdle = output.length === 0 && ending.kind === "gives" && ending.value === null;
      report = `the program does the same after its ${whole.rewrites} ${whole.rewrites === 1 ? "rewrite" : "rewrites"}\n`;
      // What comes after a failure has not been tried.
      if (ending.kind === "fails") report += `Both times it ${escapeControls(describeEnding(ending).slice(0, 300))}\n`;
      if (isIdle) report += "But it prints and gives nothing. To try one of its functions, add --call NAME -- ARG...\n";
    }
  } finally {
    experiment.progress.clear();
  }
  job.finish([{ path: "-", text: report }]);
  return status;
}
