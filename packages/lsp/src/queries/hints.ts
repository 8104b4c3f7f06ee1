/** Inlay hints: the types that are left out, and after a call the deferred metadata that its arguments resolve. */

import { holdsDeferred } from "@shapec/ir";
import { walk } from "@shapec/syntax";
import type { InlayHint, Range } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import { inferredIn } from "./declarations.ts";
import { keyText, valueText } from "./hover-text.ts";

const MAX_LENGTH = 80;

export function hintsIn(analysis: FileAnalysis, range: Range): InlayHint[] {
  const [from, to] = [analysis.offsetAt(range.start), analysis.offsetAt(range.end)];
  const hints: InlayHint[] = [];
  const { view } = analysis;
  walk(view.tree, (node) => {
    if (node.end < from || node.start > to) return false;
    for (const { at, label } of inferredIn(view, node)) {
      const { start } = analysis.rangeOf({ file: view.file, start: at, end: at });
      if (at >= from && at <= to)
        hints.push({ position: start, label: shortened(label), kind: 1, paddingLeft: label.startsWith("-") });
    }
    return true;
  });
  for (const [item, calls] of analysis.analyzed.passes.facts.calls) {
    const keys = Object.keys(item.metadata).filter((key) => holdsDeferred(item.metadata[key]));
    for (const { span, metadata } of calls) {
      if (span.file !== analysis.entry || span.end < from || span.end > to) continue;
      const resolved = keys.filter((key) => key !== "code_lens" && key in metadata && !holdsDeferred(metadata[key]));
      if (resolved.length === 0) continue;
      const text = resolved.map((key) => `${keyText(key)}: ${valueText(metadata[key])}`).join(", ");
      hints.push({ position: analysis.rangeOf(span).end, label: shortened(text), paddingLeft: true });
    }
  }
  return hints.sort(({ position: a }, { position: b }) => a.line - b.line || a.character - b.character);
}

function shortened(text: string): string {
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}...` : text;
}
