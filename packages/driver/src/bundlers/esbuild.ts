import { type Diagnostic, type Note, sourceOf } from "@shapec/ir";
import type { Location, OnLoadResult, PartialMessage, PluginBuild } from "esbuild";
import type { Loaded } from "./load.ts";

export function setUpEsbuild(build: PluginBuild, load: (path: string) => Loaded): void {
  build.onLoad({ filter: /\.shape$/, namespace: "file" }, ({ path }): OnLoadResult => {
    const { built, diagnostics, found, missing } = load(path);
    const messages = (wanted: string): PartialMessage[] =>
      diagnostics.filter(({ severity }) => severity === wanted).map(messageOf);
    const map = built && `data:application/json;base64,${Buffer.from(built.map).toString("base64")}`;
    return {
      // Of several such comments, the last counts.
      contents: built && `${built.code}//# sourceMappingURL=${map}\n`,
      loader: "js",
      errors: messages("error"),
      warnings: messages("warning"),
      watchFiles: [...found, ...missing],
    };
  });
}

function messageOf(diagnostic: Diagnostic): PartialMessage {
  const { code, message, notes } = diagnostic;
  return {
    id: code,
    text: message,
    location: locationOf(diagnostic),
    notes: notes.map((note) => ({ text: note.message, location: locationOf(note) })),
  };
}

/** esbuild counts columns in bytes, from 0. */
function locationOf(item: Diagnostic | Note): Partial<Location> | null {
  const { file, line, column = 1, endLine, endColumn = 1 } = item;
  if (line === undefined) return null;
  const lineText = sourceOf(item)?.lineText(line) ?? "";
  const marked = lineText.slice(column - 1, endLine === line ? endColumn - 1 : undefined);
  return {
    file,
    line,
    lineText,
    column: Buffer.byteLength(lineText.slice(0, column - 1)),
    length: Buffer.byteLength(marked),
  };
}
