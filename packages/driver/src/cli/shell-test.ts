/** The command of `reduce --while`. It gets each try as a file and on standard input; no text is pasted into it. */

import type * as ChildProcess from "node:child_process";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
import { ENDING_SIGNALS } from "./status.ts";

export interface ShellOutcome {
  readonly holds: boolean;
  /** Completes "it ...". */
  readonly ending: string;
  readonly milliseconds: number;
}

const MAX_COMPLAINT = 500;

export class ShellTest {
  private child: ChildProcess.ChildProcess | undefined = undefined;

  constructor(
    private readonly command: string,
    private readonly path: string,
  ) {}

  run(text: string, timeLimit: number): Promise<ShellOutcome> {
    const { spawn }: typeof ChildProcess = createRequire(import.meta.url)("node:child_process");
    const start = performance.now();
    const isPosix = process.platform !== "win32";
    const script = isPosix ? `set -- "$SHAPEC_TRY"; ${this.command}` : this.command;
    const argument = this.namesNoFile() ? (isPosix ? ' "$1"' : ' "%SHAPEC_TRY%"') : "";
    const child = spawn(script + argument, {
      shell: true,
      // A group of its own, so that all that it starts can be stopped with it.
      detached: isPosix,
      stdio: ["pipe", "ignore", "pipe"],
      env: { ...process.env, SHAPEC_TRY: resolve(this.path) },
    });
    this.child = child;
    let complaint = "";
    child.stderr.on("data", (chunk) => {
      complaint = (complaint + chunk).slice(0, MAX_COMPLAINT);
    });
    child.stdin.on("error", () => {}).end(text);
    return new Promise((settle) => {
      const end = (holds: boolean, ending: string): void => {
        clearTimeout(timer);
        if (this.child === child) this.stop();
        settle({ holds, ending: `${ending}\n${complaint}`.trimEnd(), milliseconds: performance.now() - start });
      };
      const timer = setTimeout(
        () => end(false, `does not end within ${timeLimit / 1000} s`),
        Math.min(timeLimit, 2 ** 31 - 1),
      );
      child.on("error", (cause) => end(false, `cannot be started: ${cause.message}`));
      child.on("exit", (status, signal) =>
        end(status === 0, signal ? `is ended by ${signal}` : `exits with status ${status}`),
      );
    });
  }

  /** Gives the function that stops listening. */
  onInterruption(tidy: () => void): () => void {
    const release = (): void => {
      for (const signal of ENDING_SIGNALS) process.off(signal, interrupted);
    };
    const interrupted = (signal: NodeJS.Signals): void => {
      this.stop();
      tidy();
      release();
      process.kill(process.pid, signal);
    };
    for (const signal of ENDING_SIGNALS) process.on(signal, interrupted);
    return release;
  }

  /** A plain command, such as a script, that says nowhere where the try is. */
  private namesNoFile(): boolean {
    const words = this.command.split(/[\s"']+/);
    const isTry = (word: string): boolean => word === "-" || basename(word) === basename(this.path);
    const unquoted = this.command.replace(/'[^']*'|"[^"]*"/g, "");
    return !/[|&;<>\n]/.test(unquoted) && !/\$\{?[1@*]|SHAPEC_TRY/.test(this.command) && !words.some(isTry);
  }

  private stop(): void {
    const { child } = this;
    this.child = undefined;
    if (child?.pid === undefined) return;
    try {
      if (process.platform === "win32") child.kill();
      else process.kill(-child.pid, "SIGKILL");
    } catch {
      // Nothing of the group is left.
    }
  }
}
