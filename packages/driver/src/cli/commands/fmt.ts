import { type Command, InvalidArgumentError } from "commander";
import { disk } from "../../node/disk.ts";
import { loadFormatter } from "../../node/formatter.ts";
import type { OutputFile } from "../../node/write.ts";
import { Project } from "../../project/project.ts";
import { count } from "../flags.ts";
import { expandPaths, pathsInProject, readInput } from "../inputs.ts";
import { say, sayDiagnostics, sayError } from "../messages.ts";
import { writeOutputs } from "../outputs.ts";

interface FormatFlags {
  readonly check?: boolean;
  readonly width?: number;
}

const MIN_WIDTH = 20;

/** It compiles nothing, so it takes none of the other commands' options. */
export function addFormatCommand(program: Command, finish: (status: number) => void): void {
  program
    .command("fmt")
    .argument("[PATH...]")
    .description("format files in place")
    .usage("[PATH...] [options]")
    .option("--check", "change nothing, and exit with status 1 if a file is not formatted")
    .option("--width <columns>", "the longest line to aim for", width, 100)
    .action((paths: string[], flags: FormatFlags) => finish(formatFiles(paths, flags)));
}

function width(value: string): number {
  if (count(value) < MIN_WIDTH) throw new InvalidArgumentError(`It must be at least ${MIN_WIDTH}.`);
  return count(value);
}

/** A file that cannot be formatted is left as it is, and does not hold up the others. */
function formatFiles(paths: readonly string[], own: FormatFlags): number {
  const format = loadFormatter();
  const project = new Project(disk);
  const outputs: OutputFile[] = [];
  let status = 0;
  for (const path of expandPaths(pathsInProject(paths, false, project))) {
    const { path: name, content } = readInput(path, project);
    const { fault } = project.source(name, content);
    const original = Buffer.from(content).toString();
    const isUtf16 = !fault && original.includes("\0") && !project.source(name, content).file.text.includes("\0");
    const formatted = fault ? { diagnostics: [fault] } : isUtf16 ? undefined : format(name, original, own.width);
    if (!formatted || "diagnostics" in formatted) {
      if (formatted) sayDiagnostics(formatted.diagnostics);
      else sayError(`${name} is UTF-16, and fmt writes UTF-8: save it as UTF-8 first`);
      status = 1;
    } else if (own.check && formatted.text !== original) {
      say(`${name} is not formatted\n`);
      status = 1;
    } else if (!own.check && (path === "-" || formatted.text !== original))
      outputs.push({ path, text: formatted.text });
  }
  writeOutputs(outputs, []);
  return status;
}
