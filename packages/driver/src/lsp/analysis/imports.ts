import type { SourceFile, Span } from "@shapec/ir";
import { spanOfPath } from "@shapec/lower";
import type { Stmt } from "@shapec/syntax";
import type { Snapshot } from "./snapshot.ts";

interface ImportEdge {
  /** The module's path, as written. */
  readonly span: Span;
  readonly target: SourceFile;
}

export function importsOf(snapshot: Snapshot, file: SourceFile): ImportEdge[] {
  const { sources, lowered } = snapshot.analyzed;
  const edgesOf = (item: Stmt): ImportEdge[] => {
    if (item.kind === "module") return item.items.flatMap(edgesOf);
    if ((item.kind !== "import" && item.kind !== "use") || item.path.length === 0) return [];
    const { path } = item;
    const target = sources.resolveImport(
      path.map(({ name }) => name),
      file,
    );
    if (typeof target !== "object" || !lowered?.files.includes(target)) return [];
    return [{ span: spanOfPath(path), target }];
  };
  return lowered ? snapshot.treeOf(file).items.flatMap(edgesOf) : [];
}

/** By the path of each file that the entry imports, however indirectly: the entry's import that leads to it. */
export function importRoutes(snapshot: Snapshot): Map<string, Span> {
  const routes = new Map<string, Span>();
  const files = [snapshot.entry];
  for (const file of files) {
    for (const { span, target } of importsOf(snapshot, file)) {
      if (target === snapshot.entry || routes.has(target.path)) continue;
      routes.set(target.path, routes.get(file.path) ?? span);
      files.push(target);
    }
  }
  return routes;
}
