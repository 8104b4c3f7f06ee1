/** The commands, as `--help` shows them. Each declares its own flags. */

import { Command, Option } from "commander";
import { bench } from "./commands/bench.ts";
import { bisect } from "./commands/bisect.ts";
import { build } from "./commands/build.ts";
import { check } from "./commands/check.ts";
import { addFormatCommand } from "./commands/fmt.ts";
import { lsp } from "./commands/lsp.ts";
import { metadata } from "./commands/metadata.ts";
import { opt } from "./commands/opt.ts";
import { playground, portNumber, USUAL_PORT } from "./commands/playground.ts";
import { reduce } from "./commands/reduce.ts";
import { run } from "./commands/run.ts";
import { test } from "./commands/test.ts";
import { addAnalysisOptions, addSharedOptions, count, type Flags } from "./flags.ts";
import { pathsInProject } from "./inputs.ts";
import type { Job } from "./job.ts";
import { UsageError } from "./status.ts";
import { stderr, stdout } from "./stream.ts";
import type { Subcommand } from "./subcommand.ts";
import { inChildProcess, inThisProcess, watch } from "./watch.ts";

/** Set by the build. */
declare const SHAPEC_VERSION: string;

const SUBCOMMANDS: readonly Subcommand[] = [run, check, metadata, opt, build, test, bench, bisect, reduce];
const WATCHING: readonly Subcommand[] = [run, check, build, test];

/** Does a command's work on the paths that were given, and gives the exit status. */
type Action = (job: Job, paths: readonly string[]) => number | Promise<number>;

const EPILOGUE = `
A path is a file, or - for standard input; fmt, metadata, check and test also take folders.
Without one, a command takes the project of the nearest shape.toml.
Exit status: 0 fine, 1 an error in the program, 2 wrong usage or an unreadable file, 70 a fault of shapec.
Run \`shapec COMMAND --help\` for a command's options.`;

export function defineProgram(
  args: readonly string[],
  perform: (action: Action, paths: string[], flags: Flags) => Promise<void>,
  finish: (status: number) => void,
): Command {
  const program = new Command("shapec")
    .description("An optimizing compiler for the Shape language.")
    .version(SHAPEC_VERSION)
    .addHelpText("after", EPILOGUE)
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage().replace(" [options]", "")}` })
    .showHelpAfterError("(add --help for usage)")
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();

  // Only help and mistakes need the commands that are not given.
  const first = SUBCOMMANDS.find(({ name }) => name === args[0]);
  for (const subcommand of first ? [first] : SUBCOMMANDS) {
    const { name, operand, about, takesArguments } = subcommand;
    const command = program.command(name).argument(`[${operand}]`).description(about);
    command
      .usage(`[${operand}] [options]${takesArguments ? " [-- ARG...]" : ""}`)
      .allowExcessArguments(takesArguments ?? false);
    // Options take time to define, and a command that is not named needs none.
    if (!args.includes(name)) continue;
    for (const option of subcommand.options()) command.addOption(option);
    if (WATCHING.includes(subcommand)) command.option("--watch", "do it again whenever a file changes");
    const action: Action = (job, operands) => {
      const [given, own] = takesArguments ? splitOperands(operands, args) : [operands, []];
      // In a project, the manifest names the entry, and may come to name another.
      const locate = (each: Job): readonly string[] => pathsInProject(given, operand === "FILE", each.project);
      const once = (each: Job, paths: readonly string[]): number | Promise<number> =>
        subcommand.perform(each, paths, each.flags, own);
      if (!job.flags.watch) return once(job, locate(job));
      return watch(job, locate, subcommand === run ? inChildProcess(args) : inThisProcess(once));
    };
    addSharedOptions(command, !subcommand.repeats).action(() => perform(action, command.args, command.opts<Flags>()));
  }
  if (first) return program;
  addFormatCommand(program, finish);
  program
    .command("playground")
    .description("serve a page in which to try the compiler, to this machine alone")
    .option("--port <n>", `0 for any that is free (default: ${USUAL_PORT}, if that is)`, portNumber)
    .action(playground);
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

/** The file to run, if one is named, and the program's own arguments. */
function splitOperands(operands: readonly string[], args: readonly string[]): [string[], string[]] {
  let count = operands.length - (args.includes("--") ? args.length - args.indexOf("--") - 1 : 0);
  // `run -- FILE` protects a name that begins with a dash.
  if (count === 0 && /^-$|\.(shape|sir)$/.test(operands[0] ?? "")) count = 1;
  if (count > 1)
    throw new UsageError(`too many arguments; the program's own go after \`--\`, as in \`-- ${operands[1]}\``);
  return [operands.slice(0, count), operands.slice(count)];
}
