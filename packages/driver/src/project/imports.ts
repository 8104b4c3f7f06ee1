/** The import graph, read from the trees alone. */
import type { SourceFile, Span } from "@shapec/ir";
import { spanOfPath } from "@shapec/resolve";
import type { Stmt } from "@shapec/syntax";
import type { Sources } from "./sources.ts";

interface ImportEdge {
  /** The module's path, as written. */
  readonly span: Span;
  readonly target: SourceFile;
}

export function importsOf(sources: Sources, file: SourceFile): ImportEdge[] {
  const edgesOf = (item: Stmt): ImportEdge[] => {
    if (item.kind === "module") return item.items.flatMap(edgesOf);
    if ((item.kind !== "import" && item.kind !== "use") || item.path.length === 0) return [];
    const words = item.path.map(({ name }) => name);
    const target = sources.resolveImport(words, file);
    return typeof target === "object" ? [{ span: spanOfPath(item.path), target }] : [];
  };
  return sources.parse(file).tree.items.flatMap(edgesOf);
}

/** Each file that `start` imports, however indirectly, with the import in `start` that leads to it. */
export function importRoutes(sources: Sources, start: SourceFile): Map<SourceFile, Span> {
  const routes = new Map<SourceFile, Span>();
  const files = [start];
  for (const file of files) {
    for (const { span, target } of importsOf(sources, file)) {
      if (target === start || routes.has(target)) continue;
      routes.set(target, routes.get(file) ?? span);
      files.push(target);
    }
  }
  return routes;
}
