import { type List, layoutOf, makeRecord, type Rec, slotOf, type Value } from "@shapec/ir";
import { define, Effect, type Group, Native, Series } from "@shapec/runtime";
import {
  copyOf,
  describe,
  expectArray,
  expectText,
  fail,
  type Host,
  isNumeric,
  isObject,
  mismatch,
  newDoubles,
  share,
  shareAll,
  showBriefly,
  toFloat,
} from "@shapec/runtime/code";
import { drawGrid } from "../content/grid.ts";
import { tableMethods } from "./methods.ts";

export const tableFunctions: Group = {
  title: "Tables",
  table: () => ({
    ".table": define(newTable, "(rows: Array, names: Array) -> Table", Effect.MayFail),
  }),
};

export const tableMakers: Group = {
  receiver: "array",
  table: () => ({
    /** A table of these objects, with a column for each field that any of them has. */
    toTable: define(arrayToTable, "(scan self: Array<T>) -> Table<T>", Effect.MayFail),
  }),
};

/** Rows of objects under named columns. The rows are marked, so tables and the program can all hold the same ones. */
export class Table extends Native {
  /** A table never changes, so each column is made once. */
  private readonly columns = new Map<Value, Series | Value[]>();

  constructor(
    readonly names: readonly string[],
    readonly rows: List,
    /** The column that `between` and `resample` go by. */
    readonly indexName: string | undefined = undefined,
  ) {
    super();
    shareAll(rows);
    rows.shared = true;
  }

  get type(): string {
    return "Table";
  }

  get methods(): Group {
    return tableMethods;
  }

  /** Other rows with the same columns. */
  with(rows: List): Table {
    return new Table(this.names, rows, this.indexName);
  }

  withColumns(names: readonly string[], rows: List): Table {
    return new Table(names, rows);
  }

  expectColumn(name: Value): string {
    const text = expectText(name);
    // A table that was made of no rows cannot know its columns.
    if (this.names.includes(text) || this.names.length + this.rows.length === 0) return text;
    return fail(`the table has no column \`${text}\`; its columns are [${this.names.join(", ")}]`);
  }

  /** A fresh array of one column's values. */
  cells(host: Host, name: Value): Value[] {
    const slot = slotOf(this.expectColumn(name));
    host.allocate(this.rows.length);
    return shareAll(this.rows.map((row) => (row as Rec)[slot] ?? null));
  }

  /** A series if the column holds numbers, with NaN for None; else a plain array, as for ints that a double would round. */
  column(host: Host, name: Value): Series | Value[] {
    const column = this.columns.get(name) ?? share(this.newColumn(host, name));
    this.columns.set(name, column);
    return column;
  }

  private newColumn(host: Host, name: Value): Series | Value[] {
    const cells = this.cells(host, name);
    return holdsNumbers(cells) && !cells.some(isRoundedInt) ? seriesOfCells(host, cells) : cells;
  }

  text(host?: Host): string {
    const textOf = (cell: Value = null): string =>
      cell === null ? "null" : host ? showBriefly(host, cell) : describe(cell);
    const slots = this.names.map(slotOf);
    const lines = this.rows.map((row) => slots.map((slot) => textOf((row as Rec)[slot])));
    return drawGrid([...this.names], lines);
  }

  override parts(exact: boolean): Value[] {
    return [[...this.names], this.rows, (exact && this.indexName) || null];
  }

  override data(): Value {
    return this.rows;
  }

  override elements(): Value[] {
    return this.rows;
  }

  override index(host: Host, key: Value): Value | undefined {
    if (typeof key === "string") return this.column(host, key);
    return isNumeric(key) ? (this.rows.at(toFloat(key)) ?? null) : undefined;
  }

  override field(host: Host, name: string): Value {
    return name === "length" && !this.names.includes(name) ? this.rows.length : this.column(host, name);
  }
}

export function isRoundedInt(cell: Value): boolean {
  return typeof cell === "bigint" && !Number.isSafeInteger(Number(cell));
}

export function seriesOfCells(host: Host, cells: readonly Value[]): Series {
  const values = newDoubles(host, cells.length).map((_, i) => (cells[i] === null ? Number.NaN : toFloat(cells[i])));
  return new Series(values, cells.length > 0 && cells.every((cell) => typeof cell === "number") ? "int" : "number");
}

/** Whether all are numeric or None, and not all None. */
export function holdsNumbers(cells: readonly Value[]): boolean {
  return cells.every((cell) => cell === null || isNumeric(cell)) && (cells.length === 0 || cells.some(isNumeric));
}

export function newTable(host: Host, rows: Value, names: Value): Table {
  const records = copyOf(host, expectArray(rows));
  for (const record of records) if (!isObject(record)) mismatch("an object as the row of a table", record);
  return new Table(expectArray(names).map(expectText), records);
}

export function arrayToTable(host: Host, rows: List): Table {
  const odd = rows.find((row) => !isObject(row));
  return odd === undefined ? tableOf(copyOf(host, rows)) : mismatch("an object as the row of a table", odd);
}

/** Each field of any row is a column. Values that are not objects go into one column, `value`. */
export function tableOf(rows: List): Table {
  if (!rows.every(isObject)) return tableOfColumns(["value"], [rows]);
  const layouts = new Set((rows as Rec[]).map(({ layout }) => layout));
  return new Table([...new Set([...layouts].flatMap(({ keys }) => keys))], rows);
}

export function tableOfColumns(names: readonly string[], columns: readonly Value[][], indexName?: string): Table {
  const layout = layoutOf("", "", names);
  const rows = (columns[0] ?? []).map((_, at) => makeRecord(layout, shareAll(columns.map((column) => column[at]))));
  return new Table(names, rows, indexName);
}

/** The rows of a table, or the elements of an array. */
export function rowsOf(value: Value): List {
  return value instanceof Table ? value.rows : expectArray(value);
}
