/** CSV text as rows of strings: its delimiter, its blank lines, and the guard against formulas. Papa Parse splits it. */
import type { Value } from "@shapec/ir";
import { expectText, fail, type Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { refuse } from "../data/results.ts";

export interface CsvText {
  /** Every line ends in `\n`. */
  readonly text: string;
  /** The delimiter that the caller or the text names. */
  readonly named: string | undefined;
  /** What messages call it. */
  readonly source: string;
}

/** Gets a fresh array, and the offsets of the row's start and end. */
type RowVisitor = (row: string[], start: number, end: number) => void;

/** Enough of a file to tell its delimiter and find its headings. */
const SAMPLE_ROWS = 50;
const SAMPLE_LENGTH = 1 << 18;

function papaParse(): typeof import("papaparse") {
  return require("papaparse");
}

export function expectDelimiter(value: Value): string {
  const delimiter = expectText(value);
  return /^[^"\r\n\ufeff]$/u.test(delimiter)
    ? delimiter
    : fail(`a delimiter is one character, and no quote or line end, but got ${JSON.stringify(delimiter)}`);
}

export function csvText(host: Host, saved: string, given: Value | undefined, source: string): CsvText {
  host.work(saved.length);
  const unmarked = withoutMark(saved);
  const whole = unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
  // Excel names the delimiter on a line of its own. The line end stays, so that lines keep their numbers.
  const declared = /^sep=([^"\n])(?=\n)/.exec(whole);
  const named = given === undefined || given === null ? declared?.[1] : expectDelimiter(given);
  return { text: declared ? whole.slice(declared[0].length) : whole, named, source };
}

export function lineAt({ text }: CsvText, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export function csvFault(csv: CsvText, offset: number, cause: string): never {
  return refuse(`${csv.source}, line ${lineAt(csv, offset)}: ${cause}`);
}

export function widthFault(count: number, width: number, first: string): string {
  return `the row has ${count} field${count === 1 ? "" : "s"}, but ${first} has ${width}`;
}

/** The first rows that are not blank, and whether their quotes make sense with this delimiter. */
export function sampleOf(text: string, delimiter: string): { rows: string[][]; isSound: boolean } {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const { data, errors } = papaParse().parse<string[]>(sample, {
    delimiter,
    newline: "\n",
    preview: SAMPLE_ROWS,
    fastMode: false,
  });
  if (sample.length < text.length && data.length < SAMPLE_ROWS && data.length > 1) data.pop();
  const rows = data.filter((row) => row.length > 1 || row[0].trim() !== "");
  return { rows, isSound: errors.every(({ code }) => code === "MissingQuotes") };
}

/** A comma, unless the first rows are clearly split by semicolons or tabs. */
export function delimiterOf(text: string): string {
  if (!/[;\t]/.test(text.slice(0, SAMPLE_LENGTH))) return ",";
  const [comma, ...others] = [",", ";", "\t"].map((delimiter) => {
    const { rows, isSound } = sampleOf(text, delimiter);
    const width = isSound ? (rows[0]?.length ?? 0) : 0;
    return { delimiter, rows, width, isEven: width > 1 && rows.every((row) => row.length === width) };
  });
  const even = others.find(({ isEven }) => isEven);
  if (even) {
    // Commas that split as evenly may be those of decimals and of prose.
    const cells = even.rows.slice(even.rows.length > 1 ? 1 : 0).flat();
    return comma.isEven && cells.some((cell) => /(?<!\d),(?! )|,(?![\d ])/.test(cell)) ? "," : even.delimiter;
  }
  if (comma.isEven) return ",";
  // The file is ragged, or has a title. With its true delimiter that is an error, and not one column.
  const isBelowTitle = ({ rows }: typeof comma): boolean =>
    rows.length > 2 &&
    rows.slice(-Math.max(2, rows.length - 5)).every((row) => row.length > 1 && row.length === rows.at(-1)?.length);
  return (others.find(({ width }) => width > Math.max(1, comma.width)) ?? others.find(isBelowTitle) ?? comma).delimiter;
}

/** Visits each row but the blank lines. No list of the rows is made. */
export function forEachRow(host: Host, csv: CsvText, delimiter: string, visit: RowVisitor): void {
  const text = withoutEmptyEnd(csv.text, delimiter);
  const hasGuards = text.includes("'");
  if (!hasGuards && !text.includes('"')) {
    forEachPlainRow(host, text, delimiter, visit);
    return;
  }
  let start = 0;
  // Unlike that of `parse`, the core parser's step gets a list of one row.
  const step = ({ data: [row], errors: [error], meta }: import("papaparse").ParseResult<string[]>): void => {
    if (error) {
      const cause =
        error.code === "MissingQuotes" ? "a quote is never closed" : "a quoted field goes on after its closing quote";
      csvFault(csv, error.index ?? start, cause);
    }
    host.allocate(row.length);
    if (row.length > 1 || text.slice(start, meta.cursor).trim() !== "")
      // The parser's array has room to grow, which would double what the rows take.
      visit(hasGuards ? row.map(unguarded) : row.slice(), start, meta.cursor);
    start = meta.cursor;
  };
  new (papaParse().Parser)({ delimiter, newline: "\n", fastMode: false, step }).parse(text, 0, false);
}

/** Without quotes there is nothing to parse. The library's own short cut would first make a list of all lines. */
function forEachPlainRow(host: Host, text: string, delimiter: string, visit: RowVisitor): void {
  const cells: string[] = [];
  let next = text.indexOf(delimiter);
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    let count = 0;
    let at = start;
    for (; next >= 0 && next < end; next = text.indexOf(delimiter, at)) {
      cells[count++] = text.slice(at, next);
      at = next + delimiter.length;
    }
    cells[count++] = text.slice(at, end);
    host.allocate(count);
    if (count > 1 || cells[0].trim() !== "") visit(cells.slice(0, count), start, end + 1);
  }
}

/** A spreadsheet saves the rows that were once in use as lines of delimiters. */
function withoutEmptyEnd(text: string, delimiter: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && (text[at] === "\n" || text[at] === delimiter); at--)
    if (text[at] === "\n") end = at;
  return text.slice(0, end);
}

/** Whether a spreadsheet might run the text, or would once its apostrophes are gone. A signed number is no formula. */
export function needsGuard(text: string): boolean {
  return /^'*(?:[\t\r]|\s*[=+@-])/.test(text) && !/^'* *[+-][\d.,]+(?:e[+-]?\d+)?%?$/i.test(text);
}

function unguarded(text: string): string {
  return text[0] === "'" && needsGuard(text.slice(1)) ? text.slice(1) : text;
}
