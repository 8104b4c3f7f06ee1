import type { Option } from "commander";
import type { Job } from "./job.ts";

/** A command that compiles. `Own` has the values of its own options. */
export interface Subcommand<Own = unknown> {
  readonly name: string;
  readonly operand: "FILE" | "PATH...";
  /** Whether the words after `--` are for the program. */
  readonly takesArguments?: true;
  /** Whether it compiles a program many times over. */
  readonly repeats?: true;
  readonly about: string;
  /** Besides those that all take. */
  options(): Option[];
  /** Gives the exit status. */
  perform(job: Job, paths: readonly string[], own: Own, args: readonly string[]): number | Promise<number>;
}
