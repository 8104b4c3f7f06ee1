/** The two ways back from generated text to the source: a table for the module's own failures, and a source map. */
import { basename, dirname, relative, sep } from "node:path";
import { addSegment, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { framesAt } from "@shapec/consteval";
import { NO_SPAN, type SourceFile } from "@shapec/ir";
import type { Located } from "../tree/sites.ts";
import { quote } from "../tree/spelling.ts";

/** An array of the launcher's `SiteEntry`. */
export function siteTable(located: readonly Located[], nameOf: (file: SourceFile) => string): string {
  const names = new Map<SourceFile, string>();
  const entries: string[] = [];
  let last = "";
  for (const { line, column, site } of located) {
    let frames = "";
    for (const { label, span } of site ? framesAt(site.label, site) : []) {
      const { file } = span;
      const start = file.position(span.start);
      if (span !== NO_SPAN && !names.has(file)) names.set(file, nameOf(file));
      const place = span === NO_SPAN ? "generated code" : `${names.get(file)}:${start.line}:${start.column}`;
      frames += `,[${quote(label)},${quote(place)}]`;
    }
    if (frames !== last) entries.push(`[${line},${column}${frames}]`);
    last = frames;
  }
  return `[${entries.join(",")}]`;
}

export function sourceMapOf(
  located: readonly Located[],
  outFile: string,
  pathOf: (file: SourceFile) => string,
): string {
  const map = new GenMapping({ file: basename(outFile) });
  const sources = new Map<SourceFile, string>();
  for (const { line, column, site } of located) {
    if (!site || site.span === NO_SPAN) {
      addSegment(map, line - 1, column - 1);
      continue;
    }
    const { file, start } = site.span;
    const source = sources.get(file) ?? urlOf(relative(dirname(outFile), pathOf(file)));
    sources.set(file, source);
    const position = file.position(start);
    addSegment(map, line - 1, column - 1, source, position.line - 1, position.column - 1);
  }
  for (const [file, source] of sources) setSourceContent(map, source, file.text);
  return JSON.stringify(toEncodedMap(map));
}

/** A source map names files by URL, in which `#`, `?` and `%` mean something. */
export function urlOf(relativePath: string): string {
  return relativePath.split(sep).map(encodeURIComponent).join("/");
}
