import type { Diagnostic } from "@shapec/ir";
import type { Plugin, Rollup, ViteDevServer } from "vite";
import { TriggerFile } from "../node/trigger-file.ts";
import { plain, renderDiagnostic } from "../reports/diagnostics.ts";
import type { Loaded } from "./load.ts";

/** With `?raw` or `?url`, the importer wants the file and not the program. */
const PROGRAM = /^([^?\0]*\.shape)(?:\?(?!(?:.*&)?(?:raw|url)\b).*)?$/;

const POLL_MS = 200;

/**
 * Vite cannot watch a file that is missing, and its server forgets the watched files of a module that failed to load.
 * These are polled. The server is told that the imported file has changed, and a watching build is woken by a file.
 */
export function vitePlugin(load: (path: string) => Loaded): Plugin {
  const unwatched = new Map<string, () => boolean>();
  let timer: NodeJS.Timeout | undefined;
  let trigger: TriggerFile | undefined;
  const poll = (announce: (path: string) => void, isOver = (): boolean => false): void => {
    clearInterval(timer);
    timer = setInterval(() => {
      if (isOver()) clearInterval(timer);
      for (const [path, isStale] of unwatched) if (isStale() && unwatched.delete(path)) announce(path);
    }, POLL_MS).unref();
  };
  return {
    name: "shapec",
    configureServer({ watcher, config }: ViteDevServer): void {
      if (config.server.watch === null) return;
      poll(
        (path) => watcher.emit("change", path),
        () => "closed" in watcher && watcher.closed === true,
      );
    },
    closeWatcher(): void {
      clearInterval(timer);
      trigger?.remove();
      trigger = undefined;
    },
    load(id: string): Rollup.LoadResult {
      const path = PROGRAM.exec(id)?.[1];
      if (path === undefined) return null;
      const loaded = load(path);
      const { built, found, missing, isStale } = loaded;
      const polled = built ? missing : [...found, ...missing];
      unwatched.set(path, () => isStale(polled));
      for (const file of found) if (file !== path) this.addWatchFile(file);
      if (this.meta.watchMode && this.environment?.mode === "build") {
        if (!trigger) poll(() => trigger?.touch());
        trigger ??= new TriggerFile();
        this.addWatchFile(trigger.path);
      }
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
