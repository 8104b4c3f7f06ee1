import { listPasses, PassCrash, PipelineError } from "@shapec/passes";
import { CommanderError } from "commander";
import { type ImportModule, loadPlugins } from "../node/plugins/load.ts";
import { WriteError } from "../node/write.ts";
import { renderPasses } from "../reports/passes.ts";
import { Job } from "./job.ts";
import { sayError } from "./messages.ts";
import { defineProgram } from "./program.ts";
import { messageOf, Status, UsageError } from "./status.ts";
import { stdout } from "./stream.ts";

/** Runs `shapec ARGS`, and gives its exit status. */
export async function main(words: readonly string[], importModule: ImportModule): Promise<number> {
  const args = words[0] === "--list-passes" ? ["opt", ...words] : words;
  let status: number = Status.fine;
  const program = defineProgram(
    args,
    async (action, paths, flags) => {
      const plugins = await loadPlugins(flags.plugin ?? [], importModule);
      if (flags.listPasses) return stdout.write(renderPasses(listPasses(plugins)));
      try {
        status = await action(new Job(flags, plugins), paths);
      } finally {
        stdout.flush();
      }
    },
    (given) => {
      status = given;
      stdout.flush();
    },
  );
  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? Status.fine : Status.usage;
    const { message, status } = explain(thrown);
    sayError(message);
    if (process.env.SHAPEC_BACKTRACE) console.error(thrown);
    return status;
  }
}

function explain(thrown: unknown): { message: string; status: number } {
  if (thrown instanceof UsageError || thrown instanceof PipelineError || thrown instanceof WriteError) {
    return { message: messageOf(thrown), status: Status.usage };
  }
  const cause = (thrown instanceof Error ? thrown.message : String(thrown)).slice(0, 1000);
  const blame =
    thrown instanceof PassCrash && thrown.plugin !== undefined
      ? `${cause}\nThis is a fault of the plugin.`
      : `internal error: ${cause}\nThis is a fault of shapec, not of your program. Please report it.`;
  return { message: `${blame} Set SHAPEC_BACKTRACE=1 to see where it arose.`, status: Status.ownFault };
}
