/** The methods of tables that choose, order, group and join rows. */
import { Closure, type List, layoutOf, makeRecord, type Value } from "@shapec/ir";
import { define, Effect, equals, type Rows } from "@shapec/runtime";
import {
  arrayFilter,
  arrayForEach,
  arrayInnerJoin,
  arrayMap,
  arrayReduce,
  copyOf,
  expectText,
  fail,
  type Host,
  isDescending,
  isMissing,
  isObject,
  joinWith,
  type Key,
  keyOf,
  matchesOf,
  orderOf,
  placeOfExtreme,
  shareAll,
  sortedByKeys,
  toCount,
} from "@shapec/runtime/code";
import { rowsOf, Table, tableOf } from "./table.ts";

export function queryRows(): Rows {
  const join =
    "(self: Table<T>, other: Table<U> | Array<U>, call key: (T, int) => any, call other_key: (U, int) => any, call combine: (T, any) => any) -> Table";
  return {
    /** The number of rows. */
    "len length count": define(tableLen, "(self: Table<T>) -> int", Effect.None),
    /** The rows, as an array of objects. */
    "rows toArray": define(tableRows, "(self: Table<T>) -> Array<T>", Effect.None),
    /** The table itself: a query on it has already run. */
    execute: define(tableItself, "(self: Table<T>) -> Table<T>", Effect.None),
    /** The first rows, by default five. */
    "head limit take": define(tableHead, "(self: Table<T>, count?: whole) -> Table<T>", Effect.MayFail),
    /** The last rows, by default five. */
    tail: define(tableTail, "(self: Table<T>, count?: whole) -> Table<T>", Effect.MayFail),
    /** The rows from `offset` on, or `count` of them. */
    "slice skip": define(tableSlice, "(self: Table<T>, offset: whole, count?: whole) -> Table<T>", Effect.MayFail),
    /** A table of the first row, or None. */
    first: define(tableFirst, "(self: Table<T>) -> Table<T>?", Effect.None),
    /** A table of the last row, or None. */
    last: define(tableLast, "(self: Table<T>) -> Table<T>?", Effect.None),
    /** The rows that pass a test: a function of the row, or a comparison such as `"px", ">", 51.0`. */
    "filter where": define(
      tableFilter,
      "(self: Table<T>, call test: string | (T, int) => any, relation?: string, value?: any) -> Table<T>",
      Effect.MayFail,
    ),
    /** A table of the function's results. Those that are not objects make one column, `value`. */
    map: define(tableMap, "(self: Table<T>, call f: (T, int) => any) -> Table", Effect.MayFail),
    /** Calls the function on each row. */
    forEach: define(tableForEach, "(self: Table<T>, call f: (T, int) => U) -> none", Effect.MayFail),
    /** Combines the rows from the first on. */
    reduce: define(tableReduce, "(self: Table<T>, call combine: (A, T) => A, keep initial: A) -> A", Effect.MayFail),
    /** A stable sort, descending if `direction` is `"desc"`. None comes last. */
    "orderBy sortBy sort": define(
      tableOrderBy,
      "(self: Table<T>, call key: string | (T, int) => any, direction?: string | bool) -> Table<T>",
      Effect.MayFail,
    ),
    /** The first row with the least key, or None. A key that is NaN or None does not count. */
    minBy: define(tableMinBy, "(self: Table<T>, call key: string | (T, int) => any) -> T?", Effect.MayFail),
    /** The first row with the greatest key, or None. */
    maxBy: define(tableMaxBy, "(self: Table<T>, call key: string | (T, int) => any) -> T?", Effect.MayFail),
    /** `{ key, group }` for each key, in the keys' order. Each group is a table. */
    "group_by groupBy": define(
      tableGroupBy,
      "(self: Table<T>, call key: string | (T, int) => any) -> Array<{ key: any, group: Table<T> }>",
      Effect.MayFail,
    ),
    /** `combine(a, b)` for each pair of rows with equal keys. */
    innerJoin: define(tableInnerJoin, join, Effect.MayFail),
    /** The same as `innerJoin`, and `combine(a, {})` for a row with no partner. */
    leftJoin: define(tableLeftJoin, join, Effect.MayFail),
  };
}

/** A fresh array of each row's value for a column's name or a function. */
export function keysOf(host: Host, table: Table, key: Value): Value[] {
  return key instanceof Closure ? shareAll(arrayMap(host, table.rows, key)) : table.cells(host, key);
}

export function tableLen(_: Host, table: Table): number {
  return table.rows.length;
}

export function tableRows(_: Host, table: Table): List {
  return table.rows;
}

export function tableItself(_: Host, table: Table): Table {
  return table;
}

export function tableSlice(host: Host, table: Table, offset: Value, count: Value = table.rows.length): Table {
  const start = toCount(offset);
  return table.with(copyOf(host, table.rows, start, Math.min(start + toCount(count), table.rows.length)));
}

export function tableHead(host: Host, table: Table, count: Value = 5): Table {
  return tableSlice(host, table, 0, count);
}

export function tableTail(host: Host, table: Table, count: Value = 5): Table {
  return tableSlice(host, table, Math.max(0, table.rows.length - toCount(count)));
}

export function tableFirst(host: Host, table: Table): Table | null {
  return table.rows.length > 0 ? tableHead(host, table, 1) : null;
}

export function tableLast(host: Host, table: Table): Table | null {
  return table.rows.length > 0 ? tableTail(host, table, 1) : null;
}

function relationOf(host: Host, symbol: string): (a: Value, b: Value) => boolean {
  if (symbol === "==" || symbol === "!=") return (a, b) => equals(host, a, b) === (symbol === "==");
  const signs = { "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] }[symbol];
  if (!Array.isArray(signs)) fail(`unknown comparison "${symbol}": use ==, !=, <, <=, > or >=`);
  return (a, b) => !isMissing(a) && signs.includes(Math.sign(orderOf(host, a, b)));
}

export function tableFilter(host: Host, table: Table, test: Value, relation?: Value, value?: Value): Table {
  if (test instanceof Closure) return table.with(arrayFilter(host, table.rows, test));
  if (value === undefined) fail("`filter` takes a function, or a column's name, a comparison and a value");
  const holds = relationOf(host, expectText(relation as Value));
  const cells = table.cells(host, test);
  return table.with(table.rows.filter((_, at) => holds(cells[at], value)));
}

export function tableMap(host: Host, table: Table, fn: Value): Table {
  return tableOf(arrayMap(host, table.rows, fn));
}

export function tableForEach(host: Host, table: Table, fn: Value): null {
  return arrayForEach(host, table.rows, fn);
}

export function tableReduce(host: Host, table: Table, fn: Value, initial: Value): Value {
  return arrayReduce(host, table.rows, fn, initial);
}

export function tableOrderBy(host: Host, table: Table, key: Value, direction?: Value): Table {
  return table.with(sortedByKeys(host, table.rows, keysOf(host, table, key), isDescending(direction) ? -1 : 1));
}

export function tableMinBy(host: Host, table: Table, key: Value): Value {
  return table.rows[placeOfExtreme(host, keysOf(host, table, key), 1)] ?? null;
}

export function tableMaxBy(host: Host, table: Table, key: Value): Value {
  return table.rows[placeOfExtreme(host, keysOf(host, table, key), -1)] ?? null;
}

/** Each key with its rows, in the keys' order. */
export function groupsBy(host: Host, table: Table, keys: readonly Value[]): [Value, Table][] {
  const groups = new Map<Key, [Value, Value[]]>();
  for (let at = 0; at < keys.length; at++) {
    const key = keyOf(host, keys[at]);
    const group = groups.get(key) ?? [keys[at], []];
    group[1].push(table.rows[at]);
    groups.set(key, group);
  }
  const found = [...groups.values()];
  const sorted = sortedByKeys(
    host,
    found,
    found.map(([key]) => key),
  ) as typeof found;
  return sorted.map(([key, rows]) => [key, table.with(rows)]);
}

export function tableGroupBy(host: Host, table: Table, key: Value): List {
  const layout = layoutOf("", "", ["key", "group"]);
  return groupsBy(host, table, keysOf(host, table, key)).map((pair) => makeRecord(layout, pair));
}

export function tableInnerJoin(host: Host, left: Table, right: Value, key: Value, otherKey: Value, fn: Value): Table {
  return tableOf(arrayInnerJoin(host, left.rows, rowsOf(right), key, otherKey, fn));
}

export function tableLeftJoin(host: Host, left: Table, right: Value, key: Value, otherKey: Value, fn: Value): Table {
  const matches = matchesOf(host, left.rows, rowsOf(right), key, otherKey);
  const nobody = [makeRecord(layoutOf("", "", []), [])];
  const joined = tableOf(joinWith(host, left.rows, fn, (at) => matches[at] ?? nobody));
  // If no row has a partner, `{ ...a, ...b }` gives just the left columns, and the right ones would be lost.
  if (
    matches.some(Boolean) ||
    joined.rows.length === 0 ||
    !left.names.every((name) => joined.names.includes(name)) ||
    joined.names.length > left.names.length
  )
    return joined;
  const partner = right instanceof Table ? right : tableOf(rowsOf(right).filter(isObject));
  return new Table([...new Set([...joined.names, ...partner.names])], joined.rows);
}
