import type { Diagnostic } from "@shapec/ir";
import type { Rollup } from "vite";
import { plain, renderDiagnostic } from "../reports/diagnostics.ts";
import type { Loaded } from "./load.ts";

/** With `?raw` or `?url`, the importer wants the file and not the program. */
const PROGRAM = /^([^?\0]*\.shape)(?:\?(?!(?:.*&)?(?:raw|url)\b).*)?$/;

export function loadForVite(
  context: Rollup.PluginContext,
  id: string,
  load: (path: string) => Loaded,
): Rollup.LoadResult {
  const path = PROGRAM.exec(id)?.[1];
  if (path === undefined) return null;
  const { built, diagnostics, found } = load(path);
  // Vite resolves a watched file as it does an import, so it cannot watch one that is missing.
  for (const file of found) if (file !== path) context.addWatchFile(file);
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
