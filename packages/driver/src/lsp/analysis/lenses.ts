/** The `code_lens` entries of the entry file's items. */
import { isDeferred, type Metadata, type MetadataValue, spanText } from "@shapec/ir";
import type { Command } from "vscode-languageserver";
import type { ItemLenses } from "../messages.ts";
import type { Snapshot } from "./snapshot.ts";

const LONGEST_KEYWORD = 16;

export function lensesOf(snapshot: Snapshot): ItemLenses[] {
  const { entry, analyzed } = snapshot;
  const found = new Map<number, ItemLenses>();
  for (const { metadata, uses, nameSpan, kind } of analyzed.passes.facts.items) {
    if (nameSpan.file !== entry || !Array.isArray(metadata.code_lens)) continue;
    const { span } = uses[0];
    const { start } = span;
    const marker = /^@?[\w:]*/.exec(spanText(span))?.[0] ?? "";
    const before = entry.text.slice(Math.max(span.end, nameSpan.start - LONGEST_KEYWORD), nameSpan.start);
    const keyword = (kind !== "field" && /\w+[ \t]+$/.exec(before)?.[0]) || "";
    found.set(start, {
      range: snapshot.rangeOf({ file: entry, start, end: start + marker.length }),
      commands: metadata.code_lens.flatMap(commandOf),
      marker,
      heading: keyword + spanText(nameSpan),
      distance: nameSpan.start - keyword.length - start,
    });
  }
  return [...found.values()];
}

/** A lens belongs to no call, so a title that is deferred shows its expression, and such a command is left out. */
function commandOf(lens: MetadataValue): Command[] {
  const { title, command, arguments: given } = lens as Metadata;
  const text = isDeferred(title) ? title.$deferred : title;
  if (typeof text !== "string" || typeof command !== "string") return [];
  return [Array.isArray(given) ? { title: text, command, arguments: given } : { title: text, command }];
}
