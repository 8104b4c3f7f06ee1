import { Decimal, type Rec, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import {
  type Entries,
  expectArray,
  expectHashMap,
  expectText,
  fail,
  fieldMapOf,
  type Host,
  isObject,
  pointed,
  reserveText,
  showPlainly,
} from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { refuse, resultOf, succeeds } from "../data/results.ts";
import { rowMap } from "../data/rows.ts";
import { readText } from "../services/files.ts";

/**
 * Reads and writes comma-separated values. Reading drops a byte-order mark, blank lines and empty rows at the end, and
 * turns every line end into `\n`. Without a `delimiter`, a first row with no comma is tried with semicolons and tabs.
 * A row of another length than the first, or a quote that is not closed, is an error that names its line.
 */
export const csvModule: Group = {
  module: "std::core::csv",
  table: () => ({
    /** The rows of the text, the header included, as arrays of strings. */
    parse: define(csvParse, "(text: string, delimiter?: string) -> Array<Array<string>>", Effect.MayFail),
    /** The rows after the first, as maps from the first row's names to strings. */
    parse_records: define(
      csvParseRecords,
      "(text: string, delimiter?: string) -> Array<HashMap<string, string>>",
      Effect.MayFail,
    ),
    /** Whether `parse` would succeed. */
    is_valid: define(csvIsValid, "(text: string, delimiter?: string) -> bool", Effect.MayFail),
    /** The rows of a file, as `parse` gives them. */
    read_file: define(
      csvReadFile,
      "(path: string, delimiter?: string) -> Result<Array<Array<string>>>",
      Effect.ReadsWorld | Effect.MayFail,
      { service: "files" },
    ),
    /** The text of these rows. Fields are quoted only where they must be, and None is an empty field. */
    stringify: define(csvStringify, "(scan data: Array<Array>, delimiter?: string) -> string", Effect.MayFail),
    /** The text of these maps or objects, under a header. By default that is the keys of the first. */
    stringify_records: define(
      csvStringifyRecords,
      "(scan data: Array<HashMap | object>, headers?: Option<Array<string>>, delimiter?: string) -> string",
      Effect.MayFail,
    ),
  }),
};

function papaParse(): typeof import("papaparse") {
  return require("papaparse");
}

export function csvParse(host: Host, text: Value, delimiter?: Value): Value {
  return rowsOf(host, expectText(text), delimiter, "the CSV text");
}

export function csvIsValid(host: Host, text: Value, delimiter?: Value): boolean {
  return succeeds(() => csvParse(host, text, delimiter));
}

export function csvReadFile(host: Host, path: Value, delimiter?: Value): Value {
  const name = expectText(path);
  return resultOf(() => rowsOf(host, readText(host, name), delimiter, `\`${name}\``));
}

export function csvParseRecords(host: Host, text: Value, delimiter?: Value): Value {
  const rows = rowsOf(host, expectText(text), delimiter, "the CSV text");
  const header = rows.shift() ?? [];
  const columns = new Map<string, number>();
  for (const [place, name] of header.entries()) {
    // A spreadsheet may save any number of empty columns.
    if (name !== "" && columns.has(name)) refuse(`the CSV text has two columns named \`${name}\``);
    columns.set(name, place);
  }
  return rows.map((row) => rowMap(columns, row, 0));
}

function expectDelimiter(value: Value): string {
  const delimiter = expectText(value);
  return /^[^"\r\n\ufeff]$/u.test(delimiter)
    ? delimiter
    : fail(`a delimiter is one character, and no quote or line end, but got ${JSON.stringify(delimiter)}`);
}

function rowsOf(host: Host, saved: string, given: Value | undefined, source: string): string[][] {
  host.allocate(saved.length);
  const unmarked = withoutMark(saved);
  const whole = unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
  // Excel names the delimiter on a line of its own. The line end stays, so that lines keep their numbers.
  const declared = /^sep=([^"\n])(?=\n)/.exec(whole);
  const body = declared ? whole.slice(declared[0].length) : whole;
  const delimiter =
    given === undefined || given === null ? (declared?.[1] ?? delimiterOf(body)) : expectDelimiter(given);
  const text = withoutEmptyEnd(body, delimiter);
  const { data, errors } = papaParse().parse<string[]>(text, { delimiter, newline: "\n" });
  const width = data[0]?.length;
  const isRegular = errors.length === 0 && width > 1 && data.every((row) => row.length === width);
  return isRegular ? data : rowsOneByOne(text, delimiter, source);
}

/** A spreadsheet saves the rows that were once in use as lines of delimiters. */
function withoutEmptyEnd(text: string, delimiter: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && (text[at] === "\n" || text[at] === delimiter); at--)
    if (text[at] === "\n") end = at;
  return text.slice(0, end);
}

/** A comma, unless the first two rows are clearly split by something else. */
function delimiterOf(text: string): string {
  const sample = text.slice(0, 1 << 16).trimStart();
  const widths = (delimiter: string): number[] =>
    papaParse()
      .parse<string[]>(sample, { delimiter, newline: "\n", preview: 10, skipEmptyLines: true })
      .data.map((row) => row.length);
  const splits = (delimiter: string): boolean => {
    const [first, second] = widths(delimiter);
    return first > 1 && first === second;
  };
  return widths(",")[0] > 1 ? "," : ([";", "\t"].find(splits) ?? ",");
}

/** Slower, but knows where each row is: it can tell a blank line from `""`, and name the line of a fault. */
function rowsOneByOne(text: string, delimiter: string, source: string): string[][] {
  const rows: string[][] = [];
  let start = 0;
  const fault = (offset: number, cause: string): never =>
    refuse(`${source}, line ${text.slice(0, offset).split("\n").length}: ${cause}`);
  papaParse().parse<string[]>(text, {
    delimiter,
    newline: "\n",
    step({ data: row, errors: [error], meta }): void {
      if (error) {
        const isOpen = error.code === "MissingQuotes";
        fault(
          error.index ?? start,
          isOpen ? "a quote is never closed" : "a quoted field goes on after its closing quote",
        );
      }
      const width = (rows[0] ?? row).length;
      if (row.length > 1 || text.slice(start, meta.cursor).trim() !== "") {
        if (row.length !== width) {
          fault(start, `the row has ${row.length} field${row.length === 1 ? "" : "s"}, but the first has ${width}`);
        }
        rows.push(row);
      }
      start = meta.cursor;
    },
  });
  return rows;
}

export function csvStringify(host: Host, data: Value, given?: Value): string {
  const delimiter = expectDelimiter(given ?? ",");
  const rows = expectArray(data).map(expectArray);
  let text = "";
  for (const [i, row] of rows.entries()) {
    if (row.length !== rows[0].length) fail(`row ${i} has ${row.length} fields, but the first has ${rows[0].length}`);
    // A lone empty field is quoted, or it would read back as a blank line.
    const line = row.map((field) => fieldText(cellText(host, field), delimiter)).join(delimiter) || '""';
    reserveText(host, line.length + 1, text.length);
    text += `${line}\n`;
  }
  return text;
}

/** As a spreadsheet would read it: None is an empty field, and a decimal has no `D`. */
function cellText(host: Host, value: Value): string {
  return value instanceof Decimal ? pointed(value.units, value.scale) : showPlainly(host, value ?? "");
}

function fieldText(text: string, delimiter: string): string {
  return /["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvStringifyRecords(host: Host, data: Value, headers?: Value, delimiter?: Value): string {
  const records = expectArray(data).map(
    (record): Pick<Entries, "get" | "keys"> =>
      isObject(record) ? fieldMapOf(record as Rec) : expectHashMap(record).entries,
  );
  const named = expectArray(headers ?? []).map(expectText);
  const header = named.length > 0 ? named : [...(records[0]?.keys() ?? [])].filter((key) => typeof key === "string");
  if (header.length === 0) return "";
  host.allocate(header.length * records.length);
  return csvStringify(
    host,
    [header, ...records.map((record) => header.map((key) => record.get(key) ?? ""))],
    delimiter,
  );
}
