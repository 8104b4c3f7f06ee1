import type { Module } from "@shapec/ir";
import type { OptLevel } from "@shapec/passes";
import { InvalidArgumentError, Option } from "commander";
import { differenceOf } from "../../trials/behaviour.ts";
import { type Figures, measure, renderFigures } from "../../trials/bench.ts";
import { Experiment, type ExperimentFlags, experimentOptions } from "../experiment.ts";
import { choiceOption, count } from "../flags.ts";
import type { Job } from "../job.ts";
import { sayDiagnostics, sayError } from "../messages.ts";
import { Status } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";

interface BenchFlags extends ExperimentFlags {
  readonly runs: number;
  readonly format: "text" | "json";
}

export const bench: Subcommand<BenchFlags> = {
  name: "bench",
  operand: "FILE",
  takesArguments: true,
  repeats: true,
  about: "time each pass, and the program at each level",
  options: () => [
    new Option("--runs <n>", "how many times to measure").argParser(positive).default(5),
    choiceOption("--format <name>", "of the figures", ["text", "json"]),
    ...experimentOptions(),
  ],
  perform,
};

function positive(value: string): number {
  if (!/^\d/.test(value) || count(value) === 0) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return count(value);
}

/** The time of a program that does something else is no gain. */
class Miscompiled extends Error {}

function perform(job: Job, paths: readonly string[], own: BenchFlags, args: readonly string[]): number {
  const experiment = new Experiment(job, paths[0], own, args);
  const input = experiment.open();
  if (!input) return job.finish();
  const { progress } = experiment;
  const recompile = experiment.recompiler(input);
  let figures: Figures;
  try {
    const reference = experiment.reference(recompile);
    if (reference.ending.kind === "fails") {
      progress.clear();
      sayDiagnostics(job.record([reference.ending.failure]));
      return job.finish();
    }
    const time = (module: Module, variant: string): number => {
      const behaviour = experiment.run(module);
      const difference = differenceOf(reference, behaviour);
      if (!difference) return behaviour.milliseconds ?? 0;
      experiment.expectRepeatable(recompile, reference);
      const { expected, actual } = difference;
      throw new Miscompiled(
        `at ${variant} the program ${actual}, but as written it ${expected}\n\`shapec bisect\` finds the rewrite.`,
      );
    };
    figures = measure({
      recompile,
      level: Number(job.flags.optLevel) as OptLevel,
      hasPlugins: job.plugins.length > 0,
      runs: own.runs,
      time,
      onStep: (done, total) => progress.show(`[${done + 1}/${total}] measuring`),
    });
  } catch (thrown) {
    if (!(thrown instanceof Miscompiled)) throw thrown;
    progress.clear();
    sayError(thrown.message);
    return Status.programError;
  } finally {
    progress.clear();
  }
  const added = new Set(job.plugins.flatMap(({ passes }) => passes.map(({ pass }) => pass.name)));
  const text = own.format === "json" ? `${JSON.stringify(figures, null, 2)}\n` : renderFigures(figures, added);
  return job.finish([{ path: "-", text }]);
}
