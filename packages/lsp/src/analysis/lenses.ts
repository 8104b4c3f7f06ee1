/** The `code_lens` entries of the entry file's items. */
import { isDeferred, type Metadata, type MetadataValue, spanText } from "@shapec/ir";
import type { Command } from "vscode-languageserver";
import type { ItemLenses } from "../messages.ts";
import type { Analysis } from "./analysis.ts";

const LONGEST_KEYWORD = 16;
/** Runs the function that the lens stands on, so it is told which that is, before the lens's own arguments. */
const RUN = "shapec.run";

export function lensesOf(analysis: Analysis): ItemLenses[] {
  const { entry, analyzed } = analysis;
  const found = new Map<number, ItemLenses>();
  for (const { name, metadata, uses, nameSpan, kind } of analyzed.passes.facts.items) {
    if (nameSpan.file !== entry || !Array.isArray(metadata.code_lens)) continue;
    const { span } = uses[0];
    const { start } = span;
    const marker = /^@?[\w:]*/.exec(spanText(span))?.[0] ?? "";
    const before = entry.text.slice(Math.max(span.end, nameSpan.start - LONGEST_KEYWORD), nameSpan.start);
    const keyword = (kind !== "field" && /\w+[ \t]+$/.exec(before)?.[0]) || "";
    found.set(start, {
      range: analysis.rangeOf({ file: entry, start, end: start + marker.length }),
      commands: metadata.code_lens.flatMap((lens) => commandOf(lens, analysis.document.uri, name)),
      name,
      marker,
      heading: keyword + spanText(nameSpan),
      distance: nameSpan.start - keyword.length - start,
    });
  }
  return [...found.values()];
}

/** A lens belongs to no call, so a title that is deferred shows its expression, and such a command is left out. */
function commandOf(lens: MetadataValue, uri: string, name: string): Command[] {
  const { title, command, arguments: given } = lens as Metadata;
  const text = isDeferred(title) ? title.$deferred : title;
  if (typeof text !== "string" || typeof command !== "string") return [];
  if (command === RUN)
    return [{ title: text, command, arguments: [uri, name, ...(Array.isArray(given) ? given : [])] }];
  return [Array.isArray(given) ? { title: text, command, arguments: given } : { title: text, command }];
}
