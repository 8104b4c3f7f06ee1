/** A half-typed line, mended so that it parses: a word is put at the cursor, and open brackets are closed. */
import type { Name, Node } from "@shapec/syntax";
import type { FileAnalysis } from "../analysis/analysis.ts";
import type { View } from "../analysis/view.ts";

export const PLACEHOLDER = "shapec_cursor";

export interface Cursor {
  readonly view: View;
  /** Where the word at the cursor starts. */
  readonly start: number;
  /** Innermost first. */
  readonly around: readonly Node[];
}

/** If `isWord`, the word that is being typed is replaced, since it may be a keyword so far. */
export function cursorAt(analysis: FileAnalysis, offset: number, isWord: boolean): Cursor {
  const { text } = analysis.entry;
  const lineStart = text.lastIndexOf("\n", offset - 1) + 1;
  const lineEnd = text.includes("\n", offset) ? text.indexOf("\n", offset) : text.length;
  const [left, right] = [text.slice(Math.min(lineStart, offset), offset), text.slice(offset, lineEnd)];
  const start = isWord ? offset - (/\w*$/.exec(left.slice(-200))?.[0].length ?? 0) : offset;
  const needsWord =
    isWord || (/[(,]\s*$/.test(text.slice(Math.max(0, offset - 200), offset)) && /^\s*([,)]|$)/.test(right));
  const head = text.slice(0, start) + (needsWord ? PLACEHOLDER : "");
  const rest = isWord ? right.replace(/^\w*/, "") : right;
  const closers = closersOf(left);
  const endings = [
    rest,
    rest + closersOf(left + rest),
    closers,
    `${closers} {}`,
    `${closers} => 0`,
    `: 0${closers}`,
    `: 0${rest}`,
    `${closers} = 0`,
  ];
  let best = { content: text, errors: Infinity };
  const lines = [...new Set(endings)].map((ending) => head + ending);
  if (isWord) lines.push(`${head}() {}`, `${text.slice(0, start)}method ${PLACEHOLDER}() {}`);
  for (const line of lines) {
    const content = line + text.slice(lineEnd);
    const errors = analysis.syntaxErrorsIn(content);
    if (errors < best.errors) best = { content, errors };
    if (errors === 0) break;
  }
  const view = best.content === text ? analysis.view : analysis.viewOf(best.content);
  return { view, start, around: view.nodesAt(needsWord ? view.file.text.indexOf(PLACEHOLDER, start) + 1 : start) };
}

export function isPlaceholder(name: Name | undefined): boolean {
  return name?.name === PLACEHOLDER;
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", '"': '"' };

/** What closes the brackets and the string that the line leaves open. A brace that ends it opens a block, which goes on. */
function closersOf(line: string): string {
  const open: string[] = [];
  for (let i = 0; i < line.length; i++) {
    const char = line[i];
    const inString = open.at(-1) === '"';
    if (inString && char === "\\") i++;
    else if (char === open.at(-1)) open.pop();
    else if (inString ? char === "{" : char in CLOSERS) open.push(CLOSERS[char]);
    else if (char === '"') open.pop();
  }
  return open.reverse().join("");
}
