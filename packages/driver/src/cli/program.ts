/** The commands and their flags, as `--help` shows them. */
import { DEFAULT_BUDGETS } from "@shapec/consteval";
import { DEFAULT_FOLD_BUDGETS } from "@shapec/passes";
import { Command, InvalidArgumentError, Option } from "commander";
import type { Engine } from "../engines/execute.ts";
import { DEFAULT_MAX_FILE_SIZE } from "../files/decode.ts";
import { build } from "./commands/build.ts";
import { check } from "./commands/check.ts";
import { lsp } from "./commands/lsp.ts";
import { metadata } from "./commands/metadata.ts";
import { opt } from "./commands/opt.ts";
import { run } from "./commands/run.ts";
import type { Job } from "./job.ts";
import { stderr, stdout } from "./stream.ts";

/** Set by the build. */
declare const SHAPEC_VERSION: string;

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
  readonly format?: "text" | "json" | "markdown";
  readonly denyWarnings?: boolean;
  readonly engine?: Engine;
  readonly output?: string;
  readonly depfile?: string;
  readonly html?: string;
}

/** Does a command's work on the paths that were given, and gives the exit status. */
type Action = (job: Job, paths: readonly string[]) => number;

const EPILOGUE = `
A path is a file, or - for standard input; metadata and check also take folders.
Exit status: 0 fine, 1 an error in the program, 2 wrong usage or an unreadable file, 70 a fault of shapec.
Run \`shapec COMMAND --help\` for a command's options.`;

export function defineProgram(
  args: readonly string[],
  perform: (action: Action, paths: string[], flags: Flags) => Promise<void>,
): Command {
  const program = new Command("shapec")
    .description("An optimizing compiler for the Shape language.")
    .version(SHAPEC_VERSION)
    .addHelpText("after", EPILOGUE)
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage().replace("[options]", "")}` })
    .showHelpAfterError("(add --help for usage)")
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();

  // The paths are optional to commander only because --list-passes needs none.
  const define = (name: string, operand: "FILE" | "PATH...", about: string, action: Action, own: Option[]): void => {
    const command = program.command(name).argument(`[${operand}]`).usage(`${operand} [options]`).description(about);
    // Options take time to define, and a command that is not named needs none.
    if (!args.includes(name)) return;
    for (const option of own) command.addOption(option);
    addSharedOptions(command).action(() => perform(action, command.args, command.opts<Flags>()));
  };
  const output = (what: string): Option => new Option("-o, --output <file>", what);
  const depfile = (): Option => new Option("--depfile <file>", "list the files that the output depends on, for Make");
  const choice = (flags: string, about: string, choices: string[]): Option =>
    new Option(flags, about).choices(choices).default(choices[0]);

  define("run", "FILE", "run a program", run, [choice("--engine <name>", "what runs it", ["js", "interpreter"])]);
  define("check", "PATH...", "report errors and warnings", check, [
    choice("--format <name>", "JSON goes to standard output", ["text", "json"]),
    new Option("--deny-warnings", "exit with status 1 on a warning"),
  ]);
  define("metadata", "PATH...", "print annotations' metadata, without running anything", metadata, [
    choice("--format <name>", "data for tools, or a reference page", ["json", "markdown"]),
    output("write to this file instead of standard output"),
    depfile(),
  ]);
  define("opt", "FILE", "print the optimized IR", opt, [
    output("write to this file instead of standard output"),
    new Option("--html <file>", "also write a page that shows each function after each pass"),
    depfile(),
  ]);
  define("build", "FILE", "write an ES module, with declarations and a source map", build, [
    output("the module to write, such as out.mjs (required)"),
    depfile(),
  ]);
  const server = program
    .command("lsp")
    .description("serve an editor on standard input and output")
    .option("--stdio", "changes nothing; many editors pass it")
    .addOption(new Option("--clientProcessId <pid>").hideHelp());
  addAnalysisOptions(server)
    .option("--timeout <seconds>", "the time for analyzing one file; 0 for no limit", count, 30)
    .action((flags) => lsp(flags, SHAPEC_VERSION));
  return program;
}

function addAnalysisOptions(command: Command): Command {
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

function addSharedOptions(command: Command): Command {
  command
    .optionsGroup("Compilation:")
    .addOption(new Option("-O, --opt-level <level>", "how much to optimize").choices(["0", "1", "2"]).default("2"));
  return addAnalysisOptions(command)
    .optionsGroup("Budgets of folding (past one, the call is left to run time):")
    .option("--fold-steps <n>", "steps of one call", count, DEFAULT_FOLD_BUDGETS.steps)
    .option("--fold-depth <n>", "its nested calls", count, DEFAULT_FOLD_BUDGETS.depth)
    .option("--fold-size <n>", "the elements that it allocates", count, DEFAULT_FOLD_BUDGETS.size)
    .option("--fold-result <n>", "the parts of its result", count, DEFAULT_FOLD_BUDGETS.result)
    .option("--fold-total <n>", "steps of all calls together", count, DEFAULT_FOLD_BUDGETS.total)
    .optionsGroup("Pipeline (reports go to standard error):")
    .option("--passes <a,b>", "run just these optional passes, in this order", listed)
    .option("--list-passes", "list the passes and exit")
    .option("--print-before <pass>", "print the IR before a pass, or before `all`", listed)
    .option("--print-after <pass>", "print the IR after a pass, or after `all`", listed)
    .option("--print-changed", "print a diff of each function that a pass changes")
    .option("--function <name>", "print only this function's IR")
    .option("--verify-each", "verify the IR after each pass")
    .option("--fuel <n>", "make only the first n rewrites, to bisect a fault", count)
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

function count(value: string): number {
  const digits = value.replaceAll("_", "");
  if (!/^\d{1,15}$/.test(digits)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(digits);
}
