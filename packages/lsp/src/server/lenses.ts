/** Keeps lenses in a half-typed file, where one missing quote can hide every item below it from the compiler. */
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ItemLenses } from "../messages.ts";

/** How much the text between an item's first annotation and its name may have grown. */
const SLACK = 200;

/** Adds to `found` each earlier item that it lacks, but whose annotation and name the text still has. */
export function keepLenses(
  earlier: readonly ItemLenses[],
  found: readonly ItemLenses[],
  document: TextDocument,
): ItemLenses[] {
  const text = document.getText();
  const byOffset = new Map(found.map((item) => [document.offsetAt(item.range.start), item]));
  let from = 0;
  for (const item of earlier) {
    const place = locate(item, text, from);
    if (!place) continue;
    from = place.heading + item.heading.length;
    // Another annotation may have been put in front.
    const isFound = [...text.slice(place.above, from).matchAll(/@/g)].some(({ index }) => {
      return byOffset.get(place.above + index)?.heading === item.heading;
    });
    if (isFound || byOffset.has(place.marker)) continue;
    const range = {
      start: document.positionAt(place.marker),
      end: document.positionAt(place.marker + item.marker.length),
    };
    byOffset.set(place.marker, { ...item, range, distance: place.heading - place.marker });
  }
  return [...byOffset].sort(([a], [b]) => a - b).map(([, item]) => item);
}

interface Offsets {
  /** Where the search for the marker began. */
  readonly above: number;
  readonly marker: number;
  readonly heading: number;
}

function locate(item: ItemLenses, text: string, from: number): Offsets | undefined {
  for (let heading = findWord(text, item.heading, from); heading >= 0; ) {
    const above = Math.max(from, heading - item.distance - SLACK);
    const window = text.slice(above, heading);
    let marker = -1;
    for (let at = findWord(window, item.marker, 0); at >= 0; at = findWord(window, item.marker, at + 1)) marker = at;
    if (marker >= 0 && !belongsElsewhere(window, marker)) return { above, marker: above + marker, heading };
    heading = findWord(text, item.heading, heading + 1);
  }
  return undefined;
}

/** Whether the annotation is commented out, or another declaration begins after it. */
function belongsElsewhere(window: string, marker: number): boolean {
  const before = window.slice(window.lastIndexOf("\n", marker) + 1, marker);
  const after = window.slice(marker).replace(/"[^"\n]*"?|\/\/.*/g, "");
  return before.includes("//") || /\b(fn|function|type|enum|trait|mod)\s+\w/.test(after);
}

function findWord(text: string, word: string, from: number): number {
  for (let at = text.indexOf(word, from); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return at;
  }
  return -1;
}
