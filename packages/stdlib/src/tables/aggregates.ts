/** The methods of tables that sum up rows: all of them, or those in each span of an index. */

import { Closure, Float, intOf, type Rec, type Value } from "@shapec/ir";
import { define, Effect, equals, type Rows } from "@shapec/runtime";
import {
  arrayAverage,
  arrayMax,
  arrayMin,
  arraySum,
  expectText,
  fail,
  fieldMapOf,
  type Host,
  isMissing,
  isNumeric,
  isObject,
  mismatch,
  orderOf,
  toFloat,
} from "@shapec/runtime/code";
import { DateTime } from "../dates/date-time.ts";
import { DAY, Duration, SECOND } from "../dates/duration.ts";
import { numericNames } from "./columns.ts";
import { groupsBy, keysOf, tableOrderBy } from "./queries.ts";
import { isRoundedInt, Table, tableOfColumns } from "./table.ts";

export function aggregateRows(): Rows {
  const extreme = "(self: Table<T>, call key: string | (T, int) => Option<number>) -> whole?";
  return {
    /** The sum of the key's values. Here and below, None is left out. */
    sum: define(
      tableSum,
      "(self: Table<T>, call key: string | (T, int) => Option<number>) -> int | number",
      Effect.MayFail,
    ),
    /** Their mean, or None if there are none. */
    mean: define(
      tableMean,
      "(self: Table<T>, call key: string | (T, int) => Option<number>) -> number?",
      Effect.MayFail,
    ),
    /** The least of them, or None. */
    min: define(tableMin, extreme, Effect.MayFail),
    /** The greatest of them, or None. */
    max: define(tableMax, extreme, Effect.MayFail),
    /**
     * One row, with a column for each field of `wanted`, in alphabetical order: `{ total: ["sum", "qty"], px: "last" }`.
     * The aggregates are `sum`, `mean`, `min`, `max`, `count`, `first` and `last`.
     */
    aggregate: define(tableAggregate, "(self: Table<T>, wanted: object) -> Table", Effect.MayFail),
    /** The count, mean, least, greatest and sum of each column of numbers. */
    describe: define(tableDescribe, "(self: Table<T>) -> Table", Effect.MayFail),
    /** The same table, with the column that `between` and `resample` go by. */
    "index_by indexBy": define(
      tableIndexBy,
      "(self: Table<T>, call key: string | (T, int) => any) -> Table<T>",
      Effect.MayFail,
    ),
    /** The rows whose index is from `start` to `end`, both included. */
    between: define(tableBetween, "(self: Table<T>, start: any, end: any) -> Table<T>", Effect.MayFail),
    /** A row of aggregates for each span of the index that has rows. For an index of dates the interval is a duration. */
    resample: define(
      tableResample,
      "(self: Table<T>, interval: number | Duration, wanted: object) -> Table",
      Effect.MayFail,
    ),
  };
}

/** A function's results count as numbers, even if all are ints, unless that would round them. */
function presentNumbers(host: Host, table: Table, key: Value): Value[] {
  const present = keysOf(host, table, key).filter((cell) => cell !== null);
  if (key instanceof Closure)
    return present.some(isRoundedInt) ? present : present.map((cell) => new Float(toFloat(cell)));
  return present.every(isNumeric) ? present : fail(`the column \`${expectText(key)}\` does not hold numbers`);
}

function unlessEmpty(host: Host, table: Table, key: Value, combine: (host: Host, cells: Value) => Value): Value {
  const cells = presentNumbers(host, table, key);
  return cells.length === 0 ? null : combine(host, cells);
}

export function tableSum(host: Host, table: Table, key: Value): Value {
  return unlessEmpty(host, table, key, arraySum) ?? new Float(0);
}

export function tableMean(host: Host, table: Table, key: Value): Value {
  return unlessEmpty(host, table, key, arrayAverage);
}

export function tableMin(host: Host, table: Table, key: Value): Value {
  return unlessEmpty(host, table, key, arrayMin);
}

export function tableMax(host: Host, table: Table, key: Value): Value {
  return unlessEmpty(host, table, key, arrayMax);
}

function aggregateOf(host: Host, table: Table, aggregate: string, column: string): Value {
  switch (aggregate) {
    case "count":
      return table.rows.length;
    case "sum":
      return tableSum(host, table, column);
    case "mean":
      return tableMean(host, table, column);
    case "min":
      return tableMin(host, table, column);
    case "max":
      return tableMax(host, table, column);
    case "first":
    case "last":
      return table.cells(host, column).at(aggregate === "first" ? 0 : -1) ?? null;
    default:
      return fail(`unknown aggregate "${aggregate}": use sum, mean, min, max, count, first or last`);
  }
}

/** For each wanted name, a column with a cell for each group. */
function aggregateColumns(host: Host, groups: readonly Table[], wanted: Value): Map<string, Value[]> {
  if (!isObject(wanted)) mismatch('an object such as { total: ["sum", "qty"] }', wanted);
  const fields = fieldMapOf(wanted as Rec);
  const columnFor = (name: string): Value[] => {
    const how = fields.get(name) as Value;
    const [aggregate, column] = Array.isArray(how) && how.length === 2 ? how.map(expectText) : [expectText(how), name];
    return groups.map((group) => aggregateOf(host, group, aggregate, column));
  };
  return new Map([...fields.keys()].sort().map((name) => [name, columnFor(name)]));
}

export function tableAggregate(host: Host, table: Table, wanted: Value): Table {
  const columns = aggregateColumns(host, [table], wanted);
  return tableOfColumns([...columns.keys()], [...columns.values()]);
}

export function tableDescribe(host: Host, table: Table): Table {
  const statistics = ["count", "mean", "min", "max", "sum"];
  const columns = new Map<string, Value[]>([["stat", statistics]]);
  for (const name of numericNames(host, table)) {
    const others = statistics.slice(1).map((statistic) => aggregateOf(host, table, statistic, name));
    const cells = [presentNumbers(host, table, name).length, ...others];
    columns.set(
      name,
      cells.map((cell) => new Float(cell === null ? Number.NaN : toFloat(cell))),
    );
  }
  return tableOfColumns([...columns.keys()], [...columns.values()]);
}

export function tableIndexBy(host: Host, table: Table, key: Value): Table {
  if (!(key instanceof Closure)) return new Table(table.names, table.rows, table.expectColumn(key));
  const keys = keysOf(host, table, key);
  const name = table.names.find((each) => equals(host, table.cells(host, each), keys));
  return new Table(table.names, table.rows, name ?? fail("the function of `index_by` must give one of the columns"));
}

function expectIndex(table: Table): string {
  return table.indexName ?? fail("the table has no index: call `index_by` first");
}

export function tableBetween(host: Host, table: Table, start: Value, end: Value): Table {
  const cells = table.cells(host, expectIndex(table));
  const isWithin = (cell: Value): boolean =>
    !isMissing(cell) && orderOf(host, cell, start) >= 0 && orderOf(host, cell, end) <= 0;
  return table.with(table.rows.filter((_, at) => isWithin(cells[at])));
}

/** Where the span begins that holds the cell. A day begins at the date's own midnight, and a week on Monday. */
function spanStart(cell: Value, interval: Value): Value {
  if (cell === null) return null;
  if (interval instanceof Duration) {
    if (!(cell instanceof DateTime)) return mismatch("a date in the index, since the interval is a duration", cell);
    const origin = (interval.millis % (7 * DAY) === 0 ? 4 * DAY : 0) - cell.offset * SECOND;
    return new DateTime(
      origin + Math.floor((cell.millis - origin) / interval.millis) * interval.millis,
      0,
      cell.offset,
    );
  }
  const span = toFloat(interval);
  if (typeof cell !== "bigint" || !isRoundedInt(cell) || !Number.isInteger(span))
    return new Float(Math.floor(toFloat(cell) / span) * span);
  const whole = BigInt(span);
  return intOf(cell - (((cell % whole) + whole) % whole));
}

export function tableResample(host: Host, unsorted: Table, interval: Value, wanted: Value): Table {
  const index = expectIndex(unsorted);
  if (!((interval instanceof Duration ? interval.millis : toFloat(interval)) > 0))
    fail("the interval of `resample` must be positive");
  const table = tableOrderBy(host, unsorted, index);
  const starts = table.cells(host, index).map((cell) => spanStart(cell, interval));
  const groups = groupsBy(host, table, starts).filter(([start]) => !isMissing(start));
  const aggregates = aggregateColumns(
    host,
    groups.map(([, group]) => group),
    wanted,
  );
  const columns = new Map([[index, groups.map(([start]) => start)], ...aggregates]);
  return tableOfColumns([...columns.keys()], [...columns.values()], index);
}
