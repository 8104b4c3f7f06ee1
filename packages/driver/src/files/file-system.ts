/** The one way by which the compiler reads files. Whoever drives it hands it one: the disk, or texts in memory. */
import { resolve } from "node:path";

export type FileContent = string | Uint8Array;

/** Paths are absolute. */
export interface FileSystem {
  /** It may stop one byte past the limit. Undefined if there is no such file; throws if there is, but it cannot be read. */
  read(path: string, limit: number): FileContent | undefined;
  /** The same string for all paths that lead to one file. */
  identify(path: string): string;
  /** A string that changes when the file is written, replaced, made or deleted. `ABSENT` if there is no such file. */
  state(path: string): string;
}

export const ABSENT = "absent";

/** Just these texts, as they are now. Relative paths start from the working folder. */
export function filesInMemory(texts: Readonly<Record<string, string>>): FileSystem {
  const byPath = new Map(Object.entries(texts).map(([path, text]) => [resolve(path), text]));
  return {
    read: (path) => byPath.get(path),
    identify: (path) => path,
    state: (path) => (byPath.has(path) ? "in memory" : ABSENT),
  };
}

/** The system's words for a failed file operation, without Node's code and call: "permission denied". */
export function reasonOf(cause: unknown): string {
  const message = cause instanceof Error ? cause.message : String(cause);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
