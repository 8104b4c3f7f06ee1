import { statSync } from "node:fs";
import { readDescriptor, readPath, reasonOf } from "../files/reader.ts";
import type { Input } from "../files/sources.ts";
import { shapeFilesIn } from "../files/walk.ts";
import { UsageError } from "./status.ts";

export function isFolder(path: string): boolean {
  return path !== "-" && reading(path, () => statSync(path).isDirectory());
}

/** The files that PATH arguments stand for, each once. */
export function expandPaths(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) => {
    if (!isFolder(path)) return [path];
    const found = reading(path, () => shapeFilesIn(path));
    if (found.length === 0) throw new UsageError(`there is no .shape file in ${path}`);
    return found;
  });
  return [...new Set(files)];
}

export function readInput(path: string, limit: number): Input {
  if (path === "-") return { path: "<stdin>", content: reading("standard input", () => readDescriptor(0, limit)) };
  if (isFolder(path)) throw new UsageError(`${path} is a folder, but this command takes one file`);
  return { path, content: reading(path, () => readPath(path, limit)) };
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new UsageError(`cannot read ${(cause as NodeJS.ErrnoException).path ?? path}: ${reasonOf(cause)}`);
  }
}
