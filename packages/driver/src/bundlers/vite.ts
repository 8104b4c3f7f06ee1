import type { Diagnostic } from "@shapec/ir";
import type { Plugin, Rollup, ViteDevServer } from "vite";
import { plain, renderDiagnostic } from "../reports/diagnostics.ts";
import type { Loaded } from "./load.ts";

/** With `?raw` or `?url`, the importer wants the file and not the program. */
const PROGRAM = /^([^?\0]*\.shape)(?:\?(?!(?:.*&)?(?:raw|url)\b).*)?$/;

const POLL_MS = 200;

/**
 * Vite's server takes a watched file for an import. So it cannot watch one that is missing, and forgets those of a
 * module that failed to load. These are polled, and a change is announced as one of the file that was imported.
 */
export function vitePlugin(load: (path: string) => Loaded): Plugin {
  const unwatched = new Map<string, () => boolean>();
  let timer: NodeJS.Timeout | undefined;
  return {
    name: "shapec",
    configureServer({ watcher, config }: ViteDevServer): void {
      clearInterval(timer);
      if (config.server.watch === null) return;
      timer = setInterval(() => {
        if ("closed" in watcher && watcher.closed) clearInterval(own);
        for (const [path, isStale] of unwatched) if (isStale() && unwatched.delete(path)) watcher.emit("change", path);
      }, POLL_MS).unref();
      const own = timer;
    },
    load(id: string): Rollup.LoadResult {
      const path = PROGRAM.exec(id)?.[1];
      if (path === undefined) return null;
      const loaded = load(path);
      const { built, found, missing, isStale } = loaded;
      const polled = built ? missing : [...found, ...missing];
      unwatched.set(path, () => isStale(polled));
      const isBuild = this.environment?.mode === "build";
      for (const file of isBuild ? [...found, ...missing] : found) if (file !== path) this.addWatchFile(file);
      return resultOf(this, loaded);
    },
  };
}

function resultOf(context: Rollup.PluginContext, { built, diagnostics }: Loaded): Rollup.LoadResult {
  for (const diagnostic of diagnostics) if (diagnostic.severity === "warning") context.warn(logOf([diagnostic]));
  if (!built) return context.error(logOf(diagnostics.filter(({ severity }) => severity === "error")));
  const map: Rollup.ExistingRawSourceMap = JSON.parse(built.map);
  // Vite takes these for paths, not URLs.
  return { code: built.code, map: { ...map, sources: map.sources?.map((source) => decodeURIComponent(source ?? "")) } };
}

function logOf(diagnostics: readonly Diagnostic[]): Rollup.RollupLog {
  const [{ message, file, line, column }] = diagnostics;
  const frame = diagnostics.map((each) => renderDiagnostic(each, plain)).join("\n");
  return { message, id: file, loc: { file, line, column: column - 1 }, frame };
}
