import { readFileSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { hasErrors, SourceFile } from "@shapec/ir";
import { PassCrash } from "@shapec/passes";
import { READ_ONLY } from "@shapec/stdlib/launch";
import { parseFile } from "@shapec/syntax";
import { Option } from "commander";
import { isIrText } from "../../compile/pipeline.ts";
import { WriteError, writeAtomically } from "../../node/write.ts";
import { importRoutes } from "../../project/imports.ts";
import { Sources } from "../../project/sources.ts";
import { irStages } from "../../reduce/ir.ts";
import { shrink } from "../../reduce/search.ts";
import { sourceStages } from "../../reduce/source.ts";
import { type Behaviour, differenceOf, isConclusive } from "../../trials/behaviour.ts";
import { attempt } from "../../trials/bisect.ts";
import { Experiment, type ExperimentFlags, experimentOptions, failsWith, limitAfter } from "../experiment.ts";
import { outputOption } from "../flags.ts";
import { readInput } from "../inputs.ts";
import type { Job } from "../job.ts";
import { say, sayDiagnostics, sayError } from "../messages.ts";
import { checkOutputs, isStream, writeOutputs } from "../outputs.ts";
import { Progress } from "../progress.ts";
import { ShellTest } from "../shell-test.ts";
import { Status, UsageError } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";

interface ReduceFlags extends ExperimentFlags {
  readonly while?: string;
}

export const reduce: Subcommand<ReduceFlags> = {
  name: "reduce",
  operand: "FILE",
  takesArguments: true,
  repeats: true,
  about: "shrink a program that is compiled wrongly",
  options: () => [
    outputOption("the smaller program (required)"),
    new Option("--while <command>", "keep what this shell command exits 0 for; $1 is the file to try"),
    ...experimentOptions(),
  ],
  perform(job, paths, own, args): Promise<number> {
    const { output } = job.flags;
    if (output === undefined) throw new UsageError("reduce needs -o with a name for the smaller program");
    if (own.while === undefined) return whileMiscompiled(job, new Experiment(job, paths[0], own, args), own, output);
    if (own.while.trim() === "") throw new UsageError("--while needs a command");
    return whileCommandHolds(job, paths[0], new ShellTest(own.while, output), own, output);
  },
};

/** Many cuts make a loop endless, so little time is allowed for noise. */
const GRACE = 200;

async function whileMiscompiled(job: Job, experiment: Experiment, own: ReduceFlags, output: string): Promise<number> {
  const input = experiment.open();
  if (!input) return job.finish();
  const { progress } = experiment;
  const file = new SourceFile(input.path, input.content as string);
  checkOutputs([output], job.inputPaths);
  try {
    const original = experiment.recompiler(input);
    const reference = experiment.reference(original);
    const wrong = experiment.behaviourOf(attempt(original, {}));
    if (!differenceOf(reference, wrong)) {
      progress.clear();
      sayError(
        "there is nothing to keep: optimized, the program does the same\nGive the flags that make it go wrong, or a test of your own with --while.",
      );
      return Status.programError;
    }
    experiment.expectRepeatable(original, reference);
    const patient = experiment.timeLimit;
    const hasty = own.timeout ?? limitAfter(reference.milliseconds, GRACE);
    const isInteresting = (content: string): boolean => {
      const recompile = experiment.recompiler({ path: input.path, content });
      experiment.timeLimit = hasty;
      try {
        const { diagnostics, passes } = recompile({});
        if (hasErrors(diagnostics)) return false;
        const expected = experiment.behaviourOf({ rewrites: 0, module: passes.module });
        // A cut that makes the program itself fail would lead away to another fault.
        if (!isConclusive(expected) || failsWith(expected, READ_ONLY) || expected.ending.kind !== reference.ending.kind)
          return false;
        const actual = experiment.behaviourOf(attempt(recompile, {}));
        return differenceOf(expected, actual) !== undefined && symptomOf(actual) === symptomOf(wrong);
      } catch (thrown) {
        // The function of `--call` has gone, or a plugin's check cannot bear the cut.
        if (thrown instanceof UsageError || thrown instanceof PassCrash) return false;
        throw thrown;
      }
    };
    const keep = (text: string): void => writeOutputs(isStream(output) ? [] : [{ path: output, text }], job.inputPaths);
    const content = await search(file, progress, isInteresting, keep);
    experiment.timeLimit = patient;
    const small = experiment.recompiler({ path: input.path, content });
    const expected = experiment.reference(small);
    const whole = attempt(small, {});
    const difference = differenceOf(expected, experiment.behaviourOf(whole));
    const report = difference && experiment.blame(small, expected, { fuel: whole.rewrites, difference });
    progress.clear();
    job.finish([{ path: output, text: content }]);
    say(summary(file.text, content, output));
    if (report) say(`In it, ${report.split("\n")[0]}.\n`);
    else say("warning: the difference came and went, perhaps with the machine's load; try a longer --timeout\n");
    const { sources, lowered } = small({});
    const imports = lowered?.files.some(
      (each) => each !== sources.entry && sources.files.includes(each) && !sources.preludes.includes(each),
    );
    if (imports && dirname(resolve(output)) !== dirname(resolve(input.path)))
      say(
        `It still imports other files, which are found from ${dirname(input.path)}. \`shapec opt -O0\` makes one file of them.\n`,
      );
    return Status.fine;
  } finally {
    progress.clear();
  }
}

/** One fault must not be traded for another on the way. */
function symptomOf({ ending }: Behaviour): string {
  if (ending.kind === "crashes") return `crashes in ${ending.pass}`;
  return ending.kind === "overruns" ? ending.kind : "ends";
}

/** The program is not compiled here, since the fault to keep may be the compiler's own crash. */
async function whileCommandHolds(
  job: Job,
  path: string,
  test: ShellTest,
  own: ReduceFlags,
  output: string,
): Promise<number> {
  const input = readInput(path, job.project);
  const { file, fault } = job.project.source(input.path, input.content);
  if (fault) {
    sayDiagnostics(job.record([fault]));
    return job.finish();
  }
  const inputs = [...job.inputPaths, ...filesOf(new Sources(input, job.quietOptions))];
  checkOutputs([output], inputs);
  const write = (text: string | Uint8Array): void => writeAtomically([{ path: output, text }]);
  let best: string | Uint8Array | undefined = contentOf(output);
  const restore = (): void => (best === undefined ? rmSync(output, { force: true }) : write(best));
  const mustParse = !isIrText(file) && !hasErrors(parseFile(file).diagnostics);
  const progress = new Progress();
  write(file.text);
  const release = test.onInterruption(restore);
  try {
    const first = await test.run(file.text, own.timeout ?? 60_000);
    if (!first.holds) throw new UsageError(`--while must exit 0 for the program as it is, but it ${first.ending}`);
    const timeLimit = own.timeout ?? limitAfter(first.milliseconds);
    const isInteresting = async (text: string): Promise<boolean> => {
      if (mustParse && hasErrors(parseFile(new SourceFile(file.path, text)).diagnostics)) return false;
      write(text);
      return (await test.run(text, timeLimit)).holds;
    };
    best = file.text;
    const small = await search(file, progress, isInteresting, (text) => {
      best = text;
    });
    progress.clear();
    say(summary(file.text, small, output));
    return Status.fine;
  } finally {
    progress.clear();
    restore();
    release();
  }
}

/** What the output holds now, to put back if the reduction cannot start. */
function contentOf(output: string): Uint8Array | undefined {
  try {
    if (!isStream(output) && statSync(output).isFile()) return readFileSync(output);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw new WriteError(output, cause);
  }
  throw new UsageError("--while needs -o FILE, where the command finds each try");
}

function filesOf(sources: Sources): string[] {
  if (!isIrText(sources.entry)) importRoutes(sources, sources.entry);
  return sources.files.map(({ path }) => path);
}

function search(
  file: SourceFile,
  progress: Progress,
  isInteresting: (text: string) => boolean | Promise<boolean>,
  keep: (text: string) => void,
): Promise<string> {
  let tries = 0;
  let size = file.text.length;
  return shrink(file.text, isIrText(file) ? irStages() : sourceStages(), async (text) => {
    progress.show(`reducing: ${size} of ${file.text.length} characters left, after ${tries++} tries`);
    if (!(await isInteresting(text))) return false;
    size = text.length;
    keep(text);
    return true;
  });
}

function summary(original: string, small: string, output: string): string {
  const lines = (text: string): number => text.trimEnd().split("\n").length;
  return `${isStream(output) ? "The result" : output} has ${lines(small)} of ${lines(original)} lines, and ${small.length} of ${original.length} characters.\n`;
}
