/**
 * The formatter. It changes nothing but the space between tokens, so all that was valid stays valid. A line break can end a
 * statement, so those that the author wrote are kept, as `gofmt` keeps them; a line that is too long gets more.
 */
import { type Diagnostic, error, hasErrors, help, SourceFile } from "@shapec/ir";
import { parseFile, type SyntaxTree } from "@shapec/syntax";
import { printer } from "prettier/doc";
import { layout } from "./layout.ts";
import { piecesOf } from "./pieces.ts";

const DEFAULT_WIDTH = 100;

export type Formatted = { readonly text: string } | { readonly diagnostics: readonly Diagnostic[] };

/** Keeps a byte-order mark, and gives all lines the ending of the first. */
export function format(path: string, original: string, width: number = DEFAULT_WIDTH): Formatted {
  const mark = original.startsWith("\ufeff") ? "\ufeff" : "";
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
  const file = new SourceFile(path, original.slice(mark.length).replace(/\r\n?/g, "\n"));
  const { tree, diagnostics } = parseFile(file);
  if (hasErrors(diagnostics)) return { diagnostics: diagnostics.filter(({ severity }) => severity === "error") };
  const { preamble, pieces } = piecesOf(tree);
  // In a few places a space decides how the text is read. There the author's spaces stay, and only the indentation changes.
  for (const isCautious of [false, true]) {
    const { formatted } = printer.printDocToString(layout(pieces, isCautious), {
      printWidth: isCautious ? Infinity : width,
      tabWidth: 4,
      useTabs: false,
    });
    const text = preamble + formatted;
    const after = parseFile(new SourceFile(path, text));
    if (!hasErrors(after.diagnostics) && isSame(tree, after.tree))
      return { text: mark + text.replaceAll("\n", lineEnd) };
  }
  const advice = help("this is a fault of shapec, not of your program; please report it");
  return {
    diagnostics: [
      error("internal", "formatting would change what this file means", { file, start: 0, end: 0 }, [advice]),
    ],
  };
}

const PLACES = new Set(["file", "start", "end", "parentheses"]);

/** Whether the trees differ only in where their nodes are. */
function isSame(before: SyntaxTree, after: SyntaxTree): boolean {
  const work: [unknown, unknown][] = [[before, after]];
  for (let pair = work.pop(); pair; pair = work.pop()) {
    const [a, b] = pair;
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) {
      if (!Object.is(a, b)) return false;
      continue;
    }
    if (Object.keys(a).length !== Object.keys(b).length) return false;
    for (const [key, value] of Object.entries(a)) {
      const other: unknown = Reflect.get(b, key);
      // The space at the end of a comment's line goes.
      if (key === "doc") work.push([value?.replace(/\s/g, ""), (other as string | undefined)?.replace(/\s/g, "")]);
      else if (!PLACES.has(key)) work.push([value, other]);
    }
  }
  return true;
}
