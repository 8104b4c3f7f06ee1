import { reasonOf } from "../files/file-system.ts";
import { WriteError } from "../node/write.ts";

export const Status = {
  fine: 0,
  /** At compile time or at run time. */
  programError: 1,
  /** Also a file that cannot be read or written, and a plugin that is broken. */
  usage: 2,
  ownFault: 70,
} as const;

/** Something the user asked for that cannot be done. Its message is all that they see. */
export class UsageError extends Error {}

export function messageOf(thrown: Error): string {
  return thrown instanceof WriteError ? `cannot write ${thrown.message}: ${reasonOf(thrown.cause)}` : thrown.message;
}

/** The signals that end a command, and that it must pass on to a process that it has started. */
export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
