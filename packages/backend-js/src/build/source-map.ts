/** A source map, as ECMA-426 has it. It is encoded as it is made: a large program has a million numbers for it. */
import { basename, dirname, relative, sep } from "node:path";
import { NO_SPAN, type SourceFile, TextWriter } from "@shapec/ir";
import type { SiteList } from "../tree/sites.ts";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const [COMMA, SEMICOLON] = [",".charCodeAt(0), ";".charCodeAt(0)];

export function sourceMapOf(sites: SiteList, outFile: string, pathOf: (file: SourceFile) => string): string {
  const { count, lines, columns, starts } = sites;
  const out = new TextWriter();
  const numbers = new Map<SourceFile, number>();
  // Each field of a segment is written as its difference from the one before.
  const last = { line: 1, column: 1, source: 0, sourceLine: 1, sourceColumn: 1 };
  for (let i = 0; i < count; i++) {
    const origin = sites.originAt(i);
    if (i > 0 && lines[i] === last.line) out.writeCode(COMMA);
    for (; last.line < lines[i]; last.line++, last.column = 1) out.writeCode(SEMICOLON);
    writeVlq(out, columns[i] - last.column);
    last.column = columns[i];
    if (!origin || origin.file === NO_SPAN.file) continue;
    const { file } = origin;
    const source = numbers.get(file) ?? numbers.set(file, numbers.size).size - 1;
    const line = file.lineAt(starts[i]);
    const column = file.columnAt(starts[i], line);
    writeVlq(out, source - last.source);
    writeVlq(out, line - last.sourceLine);
    writeVlq(out, column - last.sourceColumn);
    last.source = source;
    last.sourceLine = line;
    last.sourceColumn = column;
  }
  const files = [...numbers.keys()];
  const rest = JSON.stringify({
    version: 3,
    file: basename(outFile),
    names: [],
    sources: files.map((file) => urlOf(relative(dirname(outFile), pathOf(file)))),
    sourcesContent: files.map(({ text }) => text),
  });
  return `${rest.slice(0, -1)},"mappings":"${out.take()}"}`;
}

/** The sign comes first, then five bits to a digit, lowest first. A sixth bit says that more follow. */
function writeVlq(out: TextWriter, number: number): void {
  let rest = number < 0 ? (-number << 1) | 1 : number << 1;
  for (; rest >= 32; rest >>= 5) out.writeCode(DIGITS.charCodeAt(32 | (rest & 31)));
  out.writeCode(DIGITS.charCodeAt(rest));
}

/** A source map names files by URL, in which `#`, `?` and `%` mean something. */
export function urlOf(relativePath: string): string {
  return relativePath.split(sep).map(encodeURIComponent).join("/");
}
