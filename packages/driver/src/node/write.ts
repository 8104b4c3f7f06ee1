import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";

export interface OutputFile<Text extends string | Uint8Array = string> {
  readonly path: string;
  readonly text: Text;
}

/** A write that failed, with the path that the user gave. */
export class WriteError extends Error {
  constructor(path: string, cause: unknown) {
    super(path, { cause });
  }
}

/**
 * Replaces files so that a reader sees the old content or the new, never a part. All are written beside their places
 * before any is renamed into its own, so a full disk leaves the old set. Links are followed and modes are kept.
 */
export function writeAtomically(outputs: readonly OutputFile<string | Uint8Array>[]): void {
  const staged: { path: string; target: string; temporary: string }[] = [];
  try {
    for (const { path, text } of outputs) {
      naming(path, () => {
        const existing = statSync(path, { throwIfNoEntry: false });
        // A device or a named pipe must not be replaced, and a folder fails here with the right words.
        if (existing && !existing.isFile()) return writeFileSync(path, text);
        const target = followLinks(resolve(path));
        const temporary = join(dirname(target), `.shapec-${process.pid}-${staged.length}.tmp`);
        mkdirSync(dirname(target), { recursive: true });
        staged.push({ path, target, temporary });
        writeFileSync(temporary, text);
        if (existing) chmodSync(temporary, existing.mode);
      });
    }
    for (const { path, target, temporary } of staged) naming(path, () => renameSync(temporary, target));
  } catch (cause) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    throw cause;
  }
}

function naming(path: string, write: () => void): void {
  try {
    write();
  } catch (cause) {
    throw new WriteError(path, cause);
  }
}

/** Unlike `realpath`, this follows a link to a file that does not exist yet. A cycle has already failed `stat`. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}
