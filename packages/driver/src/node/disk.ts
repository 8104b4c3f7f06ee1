import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { retryingTransfer } from "@shapec/stdlib/launch";
import { ABSENT, type FileSystem } from "../files/file-system.ts";

export const disk: FileSystem = { read: readIfThere, identify, state: diskState };

const NO_SUCH_FILE = ["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG"];

function readIfThere(path: string, limit: number): Uint8Array | undefined {
  try {
    return readPath(path, limit);
  } catch (cause) {
    if (NO_SUCH_FILE.includes((cause as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw cause;
  }
}

export function identify(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

export function diskState(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ABSENT;
  } catch {
    return "unreachable";
  }
}

export function readPath(path: string, limit: number): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    return readDescriptor(descriptor, limit);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads to the end, or to one byte past the limit: a pipe or a device does not say how long it is. */
export function readDescriptor(descriptor: number, limit: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  let chunk = Buffer.allocUnsafe(Math.min(fstatSync(descriptor).size, limit) + 1);
  let total = 0;
  while (total <= limit) {
    if (chunk.length === 0) chunk = Buffer.allocUnsafe(Math.min(1 << 16, limit + 1 - total));
    const count = retryingTransfer(() => readSync(descriptor, chunk));
    if (count === 0) break;
    chunks.push(chunk.subarray(0, count));
    chunk = chunk.subarray(count);
    total += count;
  }
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}
