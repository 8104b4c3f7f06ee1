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
  isNumeric,
  isObject,
  isTruthy,
  Native,
  pointed,
  reserveText,
  showPlainly,
} from "@shapec/runtime/code";
import { StringPool } from "../data/pool.ts";
import { refuse, resultOf, succeeds } from "../data/results.ts";
import { rowMap } from "../data/rows.ts";
import { readText } from "../services/files.ts";
import type { Table } from "../tables/table.ts";
import { descriptionOf } from "../typed/description.ts";
import { csvFault, csvText, delimiterOf, expectDelimiter, forEachRow, needsGuard, widthFault } from "./csv-rows.ts";
import { typedRows } from "./csv-typed.ts";

/**
 * Reads and writes comma-separated values. Reading drops a byte-order mark, blank lines and empty rows at the end, and
 * turns every line end into `\n`. Without a `delimiter`, semicolons and tabs are found by themselves.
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
    /** The rows as structs, whose fields are found by the headings. The options are `delimiter`, `decimal`, `dates` and `zone`. */
    decode: define(
      csvDecode,
      "(text: string, call type: Type<T>, options?: object) -> Result<Array<T>>",
      Effect.MayFail,
    ),
    /** The same for a file. */
    load: define(
      csvLoad,
      "(path: string, call type: Type<T>, options?: object) -> Result<Array<T>>",
      Effect.ReadsWorld | Effect.MayFail,
      { service: "files" },
    ),
    /**
     * The text of these rows. None is an empty field. Text that a spreadsheet would run as a formula gets a leading `'`,
     * which the readers take off again, unless `formulas` is true.
     */
    stringify: define(
      csvStringify,
      "(scan data: Array<Array>, delimiter?: string, formulas?: bool) -> string",
      Effect.MayFail,
    ),
    /** The text of these maps or objects, or of a table, under a header. By default that is all their keys. */
    stringify_records: define(
      csvStringifyRecords,
      "(scan data: Array<HashMap | object> | Table, headers?: Option<Array<string>>, delimiter?: string, formulas?: bool) -> string",
      Effect.MayFail,
    ),
  }),
};

export function csvDecode(host: Host, text: Value, type: Value, options?: Value): Value {
  return resultOf(() => typedRows(host, expectText(text), "the CSV text", descriptionOf(host, type), options));
}

export function csvLoad(host: Host, path: Value, type: Value, options?: Value): Value {
  const name = expectText(path);
  return resultOf(() => typedRows(host, readText(host, name), `\`${name}\``, descriptionOf(host, type), options));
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

function rowsOf(host: Host, saved: string, given: Value | undefined, source: string): string[][] {
  const csv = csvText(host, saved, given, source);
  const rows: string[][] = [];
  const pools: StringPool[] = [];
  forEachRow(host, csv, csv.named ?? delimiterOf(csv.text), (row, start) => {
    const width = (rows[0] ?? row).length;
    if (row.length !== width) {
      const advice = width === 1 ? "; if that is a title, `csv::decode` and `csv::load` skip it" : "";
      csvFault(csv, start, widthFault(row.length, width, "the first") + advice);
    }
    while (pools.length < width) pools.push(new StringPool());
    for (let i = 0; i < width; i++) row[i] = pools[i].oneOf(row[i]);
    rows.push(row);
  });
  return rows;
}

export function csvStringify(host: Host, data: Value, given?: Value, formulas: Value = false): string {
  const delimiter = expectDelimiter(given ?? ",");
  const rows = expectArray(data).map(expectArray);
  const write = (special: RegExp): string => {
    let text = "";
    for (const [i, row] of rows.entries()) {
      if (row.length !== rows[0].length) fail(`row ${i} has ${row.length} fields, but the first has ${rows[0].length}`);
      const fields = row.map((value) => {
        const field = cellText(host, value, isTruthy(formulas));
        return special.test(field) || field.includes(delimiter) ? `"${field.replaceAll('"', '""')}"` : field;
      });
      // Without a quote, a row of empty fields would read back as a blank line.
      const line = (fields.some(Boolean) ? "" : '""') + fields.join(delimiter);
      reserveText(host, line.length + 1, text.length);
      text += `${line}\n`;
    }
    return text;
  };
  const text = write(/["\r\n]|^\s|\s$|^sep=/);
  return delimiter === "," && delimiterOf(text) !== "," ? write(/["\r\n;\t]|^\s|\s$|^sep=/) : text;
}

/** As a spreadsheet would read it: None is an empty field, and a decimal has no `D`. */
function cellText(host: Host, value: Value, allowsFormulas: boolean): string {
  if (value instanceof Decimal) return pointed(value.units, value.scale);
  const text = showPlainly(host, value ?? "");
  return allowsFormulas || isNumeric(value) || !needsGuard(text) ? text : `'${text}`;
}

export function csvStringifyRecords(
  host: Host,
  data: Value,
  headers?: Value,
  delimiter?: Value,
  formulas?: Value,
): string {
  const table = data instanceof Native && data.type === "Table" ? (data as Table) : undefined;
  const records = (table?.rows ?? expectArray(data)).map(
    (record): Pick<Entries, "get" | "keys"> =>
      isObject(record) ? fieldMapOf(record as Rec) : expectHashMap(record).entries,
  );
  const named = expectArray(headers ?? []).map(expectText);
  const header = named.length > 0 ? named : [...(table?.names ?? keysOfAll(records))];
  if (header.length === 0) return "";
  host.allocate(header.length * records.length);
  const rows = records.map((record) => header.map((key) => record.get(key) ?? ""));
  return csvStringify(host, [header, ...rows], delimiter, formulas);
}

function keysOfAll(records: readonly Pick<Entries, "keys">[]): Set<string> {
  const keys = new Set<string>();
  for (const record of records) for (const key of record.keys()) if (typeof key === "string") keys.add(key);
  return keys;
}
