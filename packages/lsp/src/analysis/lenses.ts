/** The `code_lens` entries of the entry file's items. */
import { kindOf, valuesOfList } from "@shapec/driver/tooling";
import { isDeferred, type Metadata, type MetadataValue, spanText } from "@shapec/ir";
import type { ItemLenses } from "../messages.ts";
import type { FileAnalysis } from "./analysis.ts";

const LONGEST_KEYWORD = 16;
/** Runs the function that the lens stands on, so it is told which that is, before the lens's own arguments. */
const RUN = "shapec.run";
const TEST = "shapec.test";

export function lensesOf(analysis: FileAnalysis): ItemLenses[] {
  const { entry, analyzed } = analysis;
  const found = new Map<number, ItemLenses>();
  for (const { name, metadata, uses, nameSpan, kind } of analyzed.passes.facts.items) {
    const lenses = Array.isArray(metadata.code_lens) ? metadata.code_lens : [];
    const tests =
      metadata.test === true && kind === "function"
        ? [{ title: "Run test", command: TEST, arguments: [analysis.document.uri, name] }]
        : [];
    if (nameSpan.file !== entry || lenses.length + tests.length === 0) continue;
    const { span } = uses[0];
    const { start } = span;
    const marker = /^@?[\w:]*/.exec(spanText(span))?.[0] ?? "";
    const before = entry.text.slice(Math.max(span.end, nameSpan.start - LONGEST_KEYWORD), nameSpan.start);
    const keyword = (kind !== "field" && /\w+[ \t]+$/.exec(before)?.[0]) || "";
    found.set(start, {
      range: analysis.rangeOf({ file: entry, start, end: start + marker.length }),
      commands: [...lenses.flatMap((lens) => commandOf(lens, analysis.document.uri, name)), ...tests],
      name,
      marker,
      heading: keyword + spanText(nameSpan),
      distance: nameSpan.start - keyword.length - start,
    });
  }
  return [...found.values()];
}

/** A lens belongs to no call, so a title that is deferred shows its expression, and such a command is left out. */
function commandOf(lens: MetadataValue, uri: string, name: string): ItemLenses["commands"] {
  const { title, command, arguments: given } = lens as Metadata;
  const text = isDeferred(title) ? title.$deferred : title;
  if (typeof text !== "string" || typeof command !== "string") return [];
  if (command === RUN)
    return [
      {
        title: text,
        command,
        arguments: [uri, name, ...(Array.isArray(given) ? given : [])],
        words: Array.isArray(given) ? wordsOf(given) : undefined,
      },
    ];
  return [Array.isArray(given) ? { title: text, command, arguments: given } : { title: text, command }];
}

function wordsOf(list: readonly MetadataValue[]): string[] {
  return list.map((each, i) => {
    if (Array.isArray(each)) return `[${wordsOf(each).join(",")}]`;
    const value = valuesOfList.get(list)?.[i];
    return Number.isInteger(each) && value !== undefined && kindOf(value) === "number"
      ? Number(each).toFixed(1)
      : JSON.stringify(each);
  });
}
