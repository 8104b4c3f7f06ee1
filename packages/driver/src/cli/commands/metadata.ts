import { dirname, resolve } from "node:path";
import type { SourceFile } from "@shapec/ir";
import { Option } from "commander";
import { contains } from "../../files/paths.ts";
import { MetadataReport } from "../../reports/metadata.ts";
import { renderReference } from "../../reports/reference.ts";
import { choiceOption, depfileOption, outputOption } from "../flags.ts";
import { expandPaths, isFolder } from "../inputs.ts";
import type { Job } from "../job.ts";
import { isStream } from "../outputs.ts";
import { Status } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";

interface MetadataFlags {
  readonly format: "json" | "markdown";
  readonly all?: boolean;
}

export const metadata: Subcommand<MetadataFlags> = {
  name: "metadata",
  operand: "PATH...",
  about: "print annotations' metadata, without running anything",
  options: () => [
    choiceOption("--format <name>", "data for tools, or a reference page", ["json", "markdown"]),
    new Option("--all", "list every function, with its inferred effects"),
    outputOption(),
    depfileOption(),
  ],
  perform,
};

function perform(job: Job, paths: readonly string[], { format, all = false }: MetadataFlags): number {
  const { output = "-" } = job.flags;
  const files = expandPaths(paths);
  const common = paths.map((path) => resolve(isFolder(path) ? path : dirname(path))).reduce(commonFolder);
  const report = new MetadataReport({ all });
  const pages: string[] = [];
  job.analyzeEach(files, true, (analyzed) => {
    const { sources, passes } = analyzed;
    const root = contains(sources.root, common) ? sources.root : common;
    const nameOf = (file: SourceFile): string => sources.stableName(file, root);
    if (format === "markdown") pages.push(renderReference(analyzed, nameOf(sources.entry), { all }));
    else report.add(sources.entry, passes, nameOf);
  });
  // What was found is printed despite errors, but a file that looks up to date would hide them from the next build.
  if (job.status !== Status.fine && !isStream(output)) return job.finish();
  return job.finish([{ path: output, text: format === "markdown" ? pages.join("\n") : report.render() }]);
}

function commonFolder(a: string, b: string): string {
  return contains(a, b) || dirname(a) === a ? a : commonFolder(dirname(a), b);
}
