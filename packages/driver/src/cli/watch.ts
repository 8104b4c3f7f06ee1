/** `--watch`: does a command's work again whenever something that it read, or looked for, has changed. */
import type * as ChildProcess from "node:child_process";
import { createRequire } from "node:module";
import { diskState } from "../node/disk.ts";
import { WriteError } from "../node/write.ts";
import { expandPaths } from "./inputs.ts";
import type { Job } from "./job.ts";
import { say, sayError } from "./messages.ts";
import { ENDING_SIGNALS, messageOf, UsageError } from "./status.ts";
import { stdout } from "./stream.ts";

/** Polling sees what notifications miss: files that do not exist yet, editors that save by renaming, network mounts. */
const POLL_MS = 150;

type Round = (job: Job, paths: readonly string[]) => void | Promise<void>;

/** Ends with the process. `locate` gives the paths to work on, as the files now have it. */
export async function watch(first: Job, locate: (job: Job) => readonly string[], round: Round): Promise<never> {
  let paths = locate(first);
  if (paths.includes("-")) throw new UsageError("--watch needs files; standard input can be read only once");
  expandPaths(paths);
  for (let job = first; ; job = job.next()) {
    let failed = false;
    // A round that could not read its paths has no result to go stale.
    const outline = (): string => [listing(() => locate(job)), ...(failed ? paths.map(diskState) : [])].join("\n");
    let before = outline();
    try {
      paths = locate(job);
      await round(job, paths);
    } catch (thrown) {
      if (!(thrown instanceof UsageError || thrown instanceof WriteError)) throw thrown;
      sayError(messageOf(thrown));
      failed = true;
      before = outline();
    }
    do await new Promise((wake) => setTimeout(wake, POLL_MS));
    while (!job.results.refresh() && outline() === before);
    say("\n[a file has changed]\n");
  }
}

function listing(locate: () => readonly string[]): string {
  try {
    return expandPaths(locate()).join("\n");
  } catch (thrown) {
    return String(thrown);
  }
}

export function inThisProcess(perform: (job: Job, paths: readonly string[]) => number | Promise<number>): Round {
  return async (job, paths) => {
    sayWaiting(await perform(job, paths));
  };
}

/** A program may exit or never end, so each run is a process of its own, which the next change stops. */
export function inChildProcess(args: readonly string[]): Round {
  const { spawn }: typeof ChildProcess = createRequire(import.meta.url)("node:child_process");
  const flag = args.indexOf("--watch");
  const command = [...process.execArgv, process.argv[1], ...args.filter((_, i) => i !== flag)];
  let child: ChildProcess.ChildProcess | undefined;
  let ended: Promise<unknown> | undefined;
  for (const signal of ENDING_SIGNALS) {
    process.once(signal, () => {
      child?.kill(signal);
      process.kill(process.pid, signal);
    });
  }
  return async (job, [path]) => {
    child?.kill("SIGKILL");
    await ended;
    job.followImports(path);
    const started = spawn(process.execPath, command, { stdio: "inherit" });
    started.on("error", (cause) => sayError(`cannot start the program: ${cause.message}`));
    started.on("exit", (status) => status !== null && sayWaiting(status));
    ended = new Promise((end) => started.on("close", end));
    child = started;
  };
}

function sayWaiting(status: number): void {
  say(`[${status === 0 ? "done" : `failed with status ${status}`}; waiting for a change]\n`);
  if (stdout.closed) process.exit(status);
}
