import { resolve } from "node:path";
import { importsOf } from "./imports.ts";
import type { Project } from "./project.ts";
import { type SourceOptions, Sources } from "./sources.ts";

/**
 * The paths, with those that none of the others imports first. Analyzing these roots reaches the rest, so a chain of
 * imports is analyzed once and not once for each of its links.
 */
export function rootsFirst(paths: readonly string[], options: SourceOptions & { readonly project: Project }): string[] {
  if (paths.length === 1) return [...paths];
  const imported = new Set<string>();
  for (const path of paths) {
    const { content } = path === "-" ? { content: undefined } : options.project.text(resolve(path));
    if (content === undefined) continue;
    const sources = new Sources({ path, content }, options);
    for (const { target } of importsOf(sources, sources.entry)) imported.add(resolve(target.path));
  }
  const isImported = (path: string): boolean => imported.has(resolve(path));
  return [...paths.filter((path) => !isImported(path)), ...paths.filter(isImported)];
}
