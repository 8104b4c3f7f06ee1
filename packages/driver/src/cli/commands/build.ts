import { Option } from "commander";
import { buildModule } from "../../engines/build.ts";
import { type ThreadOptions, threadSettings } from "../../engines/thread-settings.ts";
import { type CacheFlags, cacheOptions, cacheSettingsOf } from "../caching.ts";
import { depfileOption, outputOption } from "../flags.ts";
import type { Job } from "../job.ts";
import { sayDiagnostics } from "../messages.ts";
import { UsageError } from "../status.ts";
import type { Subcommand } from "../subcommand.ts";
import { threadsOption } from "../threads.ts";

interface BuildFlags extends CacheFlags, ThreadOptions {
  readonly richResults?: boolean;
}

export const build: Subcommand<BuildFlags> = {
  name: "build",
  operand: "FILE",
  about: "write an ES module, with declarations and a source map",
  options: () => [
    outputOption("the module to write, such as out.mjs (required)"),
    depfileOption(),
    new Option(
      "--rich-results",
      "exports give a date as a Date, a decimal as its digits, and an int beyond 2^53 as a bigint",
    ),
    threadsOption(),
    ...cacheOptions(),
  ],
  perform,
};

function perform(job: Job, paths: readonly string[], own: BuildFlags): number {
  const { output } = job.flags;
  if (output === undefined || !/\.m?js$/.test(output)) {
    throw new UsageError("build needs -o with the name of a module, such as -o out.mjs");
  }
  const options = {
    caching: cacheSettingsOf(own),
    threads: threadSettings(own),
    printsCacheStats: own.cacheStats,
    richResults: own.richResults,
  };
  const compiled = job.compile(paths, { entries: "exports" });
  if (!compiled) return job.finish();
  const { code, map, declarations, warnings } = job.phase("emit", () =>
    buildModule(compiled, compiled.passes.module, output, options),
  );
  sayDiagnostics(job.record(warnings));
  return job.finish([
    { path: output, text: code },
    { path: `${output}.map`, text: map },
    { path: output.replace(/\.(m?)js$/, ".d.$1ts"), text: declarations },
  ]);
}
