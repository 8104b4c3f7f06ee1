/** Inlay hints: after a call, the deferred metadata that its arguments resolve. */
import { isDeferred, type MetadataValue } from "@shapec/ir";
import type { InlayHint, Range } from "vscode-languageserver";
import type { Analysis } from "./analysis.ts";
import { keyText, valueText } from "./hover-text.ts";

const MAX_LENGTH = 80;

export function hintsIn(analysis: Analysis, range: Range): InlayHint[] {
  const [from, to] = [analysis.offsetAt(range.start), analysis.offsetAt(range.end)];
  const hints: InlayHint[] = [];
  for (const [item, calls] of analysis.analyzed.passes.facts.calls) {
    const keys = Object.keys(item.metadata).filter((key) => holdsDeferred(item.metadata[key]));
    for (const { span, metadata } of calls) {
      if (span.file !== analysis.entry || span.end < from || span.end > to) continue;
      const resolved = keys.filter((key) => key !== "code_lens" && key in metadata && !holdsDeferred(metadata[key]));
      if (resolved.length === 0) continue;
      const text = resolved.map((key) => `${keyText(key)}: ${valueText(metadata[key])}`).join(", ");
      const label = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}...` : text;
      hints.push({ position: analysis.rangeOf(span).end, label, paddingLeft: true });
    }
  }
  return hints.sort(({ position: a }, { position: b }) => a.line - b.line || a.character - b.character);
}

function holdsDeferred(value: MetadataValue): boolean {
  return typeof value === "object" && value !== null && (isDeferred(value) || Object.values(value).some(holdsDeferred));
}
