/** The flags that several commands take, and the pieces from which a command makes its own. */
import { DEFAULT_BUDGETS } from "@shapec/consteval";
import { DEFAULT_FOLD_BUDGETS } from "@shapec/passes";
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_MAX_FILE_SIZE } from "../files/decode.ts";

export interface Flags {
  readonly optLevel: "0" | "1" | "2";
  readonly prelude?: readonly string[];
  readonly stdlib?: string;
  readonly trustPure?: boolean;
  readonly plugin?: readonly string[];
  readonly maxSteps: number;
  readonly maxDepth: number;
  readonly maxSize: number;
  readonly foldSteps: number;
  readonly foldDepth: number;
  readonly foldSize: number;
  readonly foldResult: number;
  readonly foldCode: number;
  readonly foldTotal: number;
  readonly maxFileSize: number;
  readonly passes?: readonly string[];
  readonly listPasses?: boolean;
  readonly printBefore?: readonly string[];
  readonly printAfter?: readonly string[];
  readonly printChanged?: boolean;
  readonly verifyEach?: boolean;
  readonly fuel?: number;
  readonly remarks?: boolean;
  readonly timePasses?: boolean;
  readonly trace?: string;
  readonly function?: string;
  readonly watch?: boolean;
  readonly denyWarnings?: boolean;
  readonly output?: string;
  readonly depfile?: string;
  readonly html?: string;
}

export function outputOption(about = "write to this file instead of standard output"): Option {
  return new Option("-o, --output <file>", about);
}

export function depfileOption(): Option {
  return new Option("--depfile <file>", "list the files that the output depends on, for Make");
}

/** The first choice is the default. */
export function choiceOption(flags: string, about: string, choices: string[]): Option {
  return new Option(flags, about).choices(choices).default(choices[0]);
}

export function addAnalysisOptions(command: Command): Command {
  return command
    .optionsGroup("Compilation:")
    .option("--prelude <file>", "make a file's definitions visible everywhere (repeatable)", repeated)
    .addOption(new Option("--stdlib <dir>", "the folder of the std:: modules").env("SHAPE_STDLIB_PATH"))
    .option("--trust-pure", "also use purity claims that cannot be verified")
    .option("--plugin <file>", "add the passes of a .ts or .mjs file (repeatable)", repeated)
    .optionsGroup("Limits (past one is an error):")
    .option("--max-steps <n>", "steps of a metadata() or comptime block", count, DEFAULT_BUDGETS.steps)
    .option("--max-depth <n>", "its nested calls", count, DEFAULT_BUDGETS.depth)
    .option("--max-size <n>", "the elements that it allocates", count, DEFAULT_BUDGETS.size)
    .option("--max-file-size <n>", "bytes of a source file", count, DEFAULT_MAX_FILE_SIZE);
}

/** The flags that watch one compilation are only for the commands that make just one. */
export function addSharedOptions(command: Command, isWatchable: boolean): Command {
  command
    .optionsGroup("Compilation:")
    .addOption(new Option("-O, --opt-level <level>", "how much to optimize").choices(["0", "1", "2"]).default("2"));
  addAnalysisOptions(command)
    .optionsGroup("Budgets of folding (past one, the call is left to run time):")
    .option("--fold-steps <n>", "steps of one call", count, DEFAULT_FOLD_BUDGETS.steps)
    .option("--fold-depth <n>", "its nested calls", count, DEFAULT_FOLD_BUDGETS.depth)
    .option("--fold-size <n>", "the elements that it allocates", count, DEFAULT_FOLD_BUDGETS.size)
    .option("--fold-result <n>", "the parts of its result", count, DEFAULT_FOLD_BUDGETS.result)
    .option("--fold-total <n>", "steps of all calls together", count, DEFAULT_FOLD_BUDGETS.total)
    .option("--fold-code <n>", "the instructions that a loop or call unfolds into", count, DEFAULT_FOLD_BUDGETS.code)
    .optionsGroup("Pipeline (reports go to standard error):")
    .option("--passes <a,b>", "run just these optional passes, in this order", listed)
    .option("--list-passes", "list the passes and exit")
    .option("--verify-each", "verify the IR after each pass")
    .option("--fuel <n>", "make only the first n rewrites", count);
  if (!isWatchable) return command.optionsGroup("Options:");
  return command
    .option("--print-before <pass>", "print the IR before a pass, or before `all`", listed)
    .option("--print-after <pass>", "print the IR after a pass, or after `all`", listed)
    .option("--print-changed", "print a diff of each function that a pass changes")
    .option("--function <name>", "print only this function's IR", (name) => name.replace(/^@/, ""))
    .option("--remarks", "say what was folded, inlined or cached, and why not")
    .option("--time-passes", "print the time of each phase and pass")
    .option("--trace <file>", "write those times in Chrome's trace format")
    .optionsGroup("Options:");
}

function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function listed(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(/[, ]+/).filter((name) => name !== "")];
}

export function count(value: string): number {
  const digits = value.replaceAll("_", "");
  if (!/^\d{1,15}$/.test(digits)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(digits);
}

/** Gives milliseconds. */
export function seconds(value: string): number {
  if (!/^\d{1,9}(\.\d+)?$/.test(value) || Number(value) === 0)
    throw new InvalidArgumentError("It must be a number of seconds, more than 0.");
  return 1000 * Number(value);
}
