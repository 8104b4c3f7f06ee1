import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { type FileContent, reasonOf } from "../files/file-system.ts";
import { readDescriptor, readPath } from "../node/disk.ts";
import { shapeFilesIn } from "../node/walk.ts";
import { MANIFEST } from "../project/manifest.ts";
import type { Project } from "../project/project.ts";
import type { Input } from "../project/sources.ts";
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

export function readInput(path: string, project: Project): Input {
  const limit = project.maxFileSize;
  if (path === "-") return { path: "<stdin>", content: reading("standard input", () => readDescriptor(0, limit)) };
  // Reading it again fails in the system's own words.
  return { path, content: project.text(resolve(path)).content ?? reading(path, () => readPath(path, limit)) };
}

/** With no path, a command takes the project that it is in: all of its files, or its entry if it takes just one. */
export function pathsInProject(paths: readonly string[], takesOne: boolean, project: Project): readonly string[] {
  if (paths.length > 0 && !(takesOne && isFolder(paths[0]))) return paths;
  let folder = resolve(paths[0] ?? ".");
  const manifestText = (): FileContent | undefined => project.text(join(folder, MANIFEST)).content;
  while (paths.length === 0 && !manifestText() && dirname(folder) !== folder) folder = dirname(folder);
  const content = manifestText();
  if (!content && paths.length > 0) throw new UsageError(`${paths[0]} is a folder, but this command takes one file`);
  if (!content) {
    throw new UsageError(`missing a file to read, and no ${MANIFEST} is here or above; - stands for standard input`);
  }
  if (!takesOne) return [relative(".", folder) || "."];
  const name = relative(".", join(folder, MANIFEST));
  const { file, fault } = project.source(name, content);
  const { manifest, diagnostics } = project.manifest(file, folder);
  if (manifest.entry !== undefined) return [relative(".", manifest.entry) || "."];
  const cause = fault ?? diagnostics.at(0);
  if (cause) throw new UsageError(`${name}:${cause.line}: ${cause.message}`);
  throw new UsageError(`name a file, or give ${name} an entry: \`entry = "main.shape"\` under [project]`);
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new UsageError(`cannot read ${(cause as NodeJS.ErrnoException).path ?? path}: ${reasonOf(cause)}`);
  }
}
