/** What `bench`, `bisect` and `reduce` share: one program, compiled and run many times under the same conditions. */
import { locate, type Module } from "@shapec/ir";
import { NO_INPUT, READ_ONLY } from "@shapec/stdlib/launch";
import { Option } from "commander";
import { analyze, type PipelineOptions } from "../compile/pipeline.ts";
import type { Engine } from "../engines/execute.ts";
import { reasonOf } from "../files/file-system.ts";
import { readDescriptor } from "../node/disk.ts";
import type { Input } from "../project/sources.ts";
import { escapeControls } from "../reports/excerpt.ts";
import { type Behaviour, type Difference, describeEnding, differenceOf, isConclusive } from "../trials/behaviour.ts";
import {
  type Attempt,
  attempt,
  describeFault,
  type Fault,
  narrow,
  type Recompile,
  rewriteAt,
} from "../trials/bisect.ts";
import { trial } from "../trials/trial.ts";
import { entryOptions } from "./commands/run.ts";
import { choiceOption, seconds } from "./flags.ts";
import type { Job } from "./job.ts";
import { Progress } from "./progress.ts";
import { UsageError } from "./status.ts";

export interface ExperimentFlags {
  readonly engine: Engine;
  readonly call?: string;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly allowWrite?: boolean;
}

export function experimentOptions(): Option[] {
  return [
    choiceOption("--engine <name>", "what runs it", ["js", "interpreter"]),
    new Option("--call <name>", "then call this function with each ARG as JSON"),
    new Option("--timeout <seconds>", "the time for each try (default: from the unoptimized run's)").argParser(seconds),
    new Option("--allow-write", "let the program change files, in every run"),
  ].map((option) => option.helpGroup("Running:"));
}

const FIRST_LIMIT = 60_000;
const MAX_INPUT = 1 << 28;

/** How long a try may take, if the unoptimized program took this long. */
export function limitAfter(milliseconds = 0, grace = 2000): number {
  return Math.round(10 * milliseconds + grace);
}

export class Experiment {
  readonly progress: Progress = new Progress();
  /** For each run, in milliseconds. */
  timeLimit: number;
  private readonly entry: PipelineOptions;
  private standardInput: Uint8Array | undefined = undefined;

  constructor(
    private readonly job: Job,
    private readonly path: string,
    private readonly own: ExperimentFlags,
    private readonly args: readonly string[],
  ) {
    // A reduced program is full of likely mistakes, and they are beside the point.
    this.entry = { ...entryOptions(own.call, args), findMistakes: false };
    this.timeLimit = own.timeout ?? FIRST_LIMIT;
  }

  /** Reads the program, and says what is wrong with it. Undefined if it has errors. */
  open(): Input | undefined {
    const file = this.job.open(this.path, this.entry)?.sources.entry;
    return file && { path: file.path, content: file.text };
  }

  recompiler(input: Input): Recompile {
    const shared = { ...this.job.quietOptions, ...this.entry, entries: undefined };
    return (options) => analyze(input, { ...shared, ...options });
  }

  run(module: Module): Behaviour {
    const { engine, call, allowWrite } = this.own;
    const services = {
      program: this.path,
      args: call === undefined ? this.args : [],
      terminal: false,
      readOnly: !allowWrite,
      repeatable: true,
      detached: { input: this.standardInput },
    };
    const behaviour = trial(module, { engine, timeLimit: this.timeLimit, services, caching: {} });
    if (this.standardInput || !failsWith(behaviour, NO_INPUT)) return behaviour;
    // Only now, since a terminal or an idle pipe would keep a program that reads nothing waiting.
    this.standardInput = readStandardInput();
    return this.run(module);
  }

  /** Whatever goes wrong in the back end is also something that the program does. */
  behaviourOf(attempted: Attempt): Behaviour {
    if ("crash" in attempted) return attempted.crash;
    try {
      return this.run(attempted.module);
    } catch (thrown) {
      if (thrown instanceof UsageError || !(thrown instanceof Error)) throw thrown;
      return { output: [], ending: { kind: "crashes", message: thrown.message, pass: undefined } };
    }
  }

  /** What the program does as it was written, which sets the time limit. Throws if nothing can be held to that. */
  reference(recompile: Recompile): Behaviour {
    this.progress.show("running the program as it was written");
    const { module } = recompile({}).passes;
    const behaviour = this.run(module);
    const { ending } = behaviour;
    if (ending.kind === "fails" && failsWith(behaviour, READ_ONLY)) {
      const { file, line } = ending.failure;
      throw new UsageError(
        `${file}:${line}: the program changes files, and would do so in each of many runs; --allow-write permits that`,
      );
    }
    if (!isConclusive(behaviour)) {
      const mend = ending.kind === "overruns" ? "; --timeout gives it longer" : "";
      throw new UsageError(`even unoptimized, the program ${describeEnding(ending).slice(0, 200)}${mend}`);
    }
    this.timeLimit = this.own.timeout ?? limitAfter(behaviour.milliseconds);
    return behaviour;
  }

  /** A difference says nothing of the optimizer unless the program itself does the same each time. */
  expectRepeatable(recompile: Recompile, reference: Behaviour): void {
    const difference = differenceOf(reference, this.run(recompile({}).passes.module));
    if (!difference) return;
    const { expected, actual } = difference;
    throw new UsageError(
      `the program does not do the same twice, even unoptimized: first it ${expected}, then it ${actual}`,
    );
  }

  /** The report of `bisect`, given that the program is wrong after all of its rewrites. */
  blame(recompile: Recompile, reference: Behaviour, whole: Fault): string {
    const judge = (fuel: number): Difference | undefined => {
      this.progress.show(`bisecting: trying ${fuel} of ${whole.fuel} rewrites`);
      return differenceOf(reference, this.behaviourOf(attempt(recompile, { fuel })));
    };
    const { fuel, difference } = narrow(-1, whole, judge);
    if (fuel === 0)
      return escapeControls(`the program goes wrong before any rewrite is counted\n${describeFault(difference, "")}`);
    const { pass, functions, span, diff } = rewriteAt(recompile, fuel);
    const place = span && locate(span);
    const names = functions.slice(0, 3).map((name) => `\`${name}\``);
    const where = names.length === 0 ? "" : ` in ${names.join(", ")}${functions.length > 3 ? " and others" : ""}`;
    const lines = [
      `rewrite ${fuel} of ${whole.fuel}, by pass \`${pass}\`${where}, changes what the program does`,
      ...(place ? [`  --> ${place.file}:${place.line}:${place.column}`] : []),
      describeFault(difference, diff),
      `The program is right with --fuel ${fuel - 1}, and wrong with --fuel ${fuel}.\n`,
    ];
    return escapeControls(lines.join("\n"));
  }
}

export function failsWith({ ending }: Behaviour, message: string): boolean {
  return ending.kind === "fails" && ending.failure.message === message;
}

function readStandardInput(): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = readDescriptor(0, MAX_INPUT);
  } catch (cause) {
    throw new UsageError(`cannot read standard input: ${reasonOf(cause)}`);
  }
  if (bytes.length > MAX_INPUT)
    throw new UsageError(`standard input has more than ${MAX_INPUT} bytes to keep for each run`);
  return bytes;
}
