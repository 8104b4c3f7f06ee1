/** A file's diagnostics, in the protocol's form. */

import { basename } from "node:path";
import { type Analyzed, importRoutes } from "@shapec/driver/tooling";
import { type Diagnostic, type Location, type Note, note, type Span } from "@shapec/ir";
import type * as Protocol from "vscode-languageserver";
import type { FileAnalysis } from "./analysis.ts";

/** Editors slow down long before anybody could read this many. */
const MAX_DIAGNOSTICS = 1000;
const SEVERITIES = { error: 1, warning: 2 } as const;

/** An error in another file stops this one from compiling, so the first of each file is shown where it is imported. */
export function diagnosticsOf(
  analysis: FileAnalysis,
  analyzed: Pick<Analyzed, "sources" | "diagnostics">,
): Protocol.Diagnostic[] {
  const { entry } = analysis;
  const shown: Protocol.Diagnostic[] = [];
  const broken = new Set<string>();
  let routes: Map<string, Span> | undefined;
  const errorsFirst = analyzed.diagnostics.toSorted((a, b) => SEVERITIES[a.severity] - SEVERITIES[b.severity]);
  for (const diagnostic of errorsFirst) {
    if (shown.length === MAX_DIAGNOSTICS) break;
    if (diagnostic.file === entry.path) shown.push(translate(analysis, diagnostic, diagnostic));
    else if (diagnostic.severity === "error" && !broken.has(diagnostic.file)) {
      broken.add(diagnostic.file);
      routes ??= new Map([...importRoutes(analyzed.sources, entry)].map(([{ path }, span]) => [path, span]));
      const { file, line, message, notes } = diagnostic;
      const place = routes.get(file) ?? { file: entry, start: 0, end: 0 };
      const origin = { ...diagnostic, ...note(message) };
      const moved = { ...diagnostic, message: `in ${basename(file)}:${line}: ${message}`, notes: [origin, ...notes] };
      shown.push(translate(analysis, moved, place));
    }
  }
  return shown;
}

/** A note that has a place becomes related information. Any other, such as a way to mend it, joins the message. */
export function translate(analysis: FileAnalysis, diagnostic: Diagnostic, place: Location | Span): Protocol.Diagnostic {
  const { severity, code, notes } = diagnostic;
  const lines = [diagnostic.message];
  const relatedInformation: Protocol.DiagnosticRelatedInformation[] = [];
  for (const each of notes) {
    const location = isLocated(each) ? analysis.locationOf(each) : undefined;
    if (location) relatedInformation.push({ location, message: each.message });
    else lines.push(`${each.kind}: ${each.message}`);
  }
  const range = analysis.rangeOf(place);
  return {
    range,
    severity: SEVERITIES[severity],
    code,
    source: "shapec",
    message: lines.join("\n"),
    relatedInformation,
  };
}

function isLocated(each: Note): each is Note & Location {
  return each.file !== undefined;
}
