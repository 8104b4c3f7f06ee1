/** The methods of tables that choose, add and convert columns. */

import { Closure, type List, type Value } from "@shapec/ir";
import { define, Effect, type Rows, type Series } from "@shapec/runtime";
import {
  expectText,
  fail,
  type Host,
  isMissing,
  mendDifferences,
  seriesCorrelation,
  seriesCovariance,
  toWhole,
} from "@shapec/runtime/code";
import { rollingMean, rollingStd, rollingSum } from "../series/rolling.ts";
import { shiftedItems } from "../series/shifts.ts";
import { expectPeriod, laggedDifferences, relativeChanges } from "../series/transforms.ts";
import { type Matrix, matrixOfRows, matrixTranspose } from "./matrix.ts";
import { tableMap } from "./queries.ts";
import { holdsNumbers, seriesOfCells, type Table, tableOfColumns } from "./table.ts";

export function columnRows(): Rows {
  const windowed = "(self: Table<T>, column: string, period: whole) -> Table";
  const ofOne = "(self: Table<T>, column: string) -> Table";
  const ofTwo = "(self: Table<T>, first: string, second: string) -> number";
  return {
    /** The columns' names. */
    columns: define(tableNames, "(self: Table<T>) -> Array<string>", Effect.None),
    /** One column: a series if it holds numbers, with NaN for None, and else an array. */
    column: define(tableColumn, "(self: Table<T>, name: string) -> Series | Array", Effect.MayFail),
    /** All columns. */
    columnsRef: define(tableColumns, "(self: Table<T>) -> Array<Series | Array>", Effect.None),
    /** Only the named columns. With a function, the same as `map`. */
    select: define(tableSelect, "(self: Table<T>, call ...columns: string | (T, int) => any) -> Table", Effect.MayFail),
    /** The named columns as a matrix, by default all that hold numbers. */
    "toMat to_mat": define(tableToMatrix, "(self: Table<T>, ...columns: string) -> Mat", Effect.MayFail),
    /** With a column of each window's sum, named like `px_rolling_sum_5`. */
    "rolling_sum rollingSum": define(tableRollingSum, windowed, Effect.MayFail),
    /** With a column of each window's mean. */
    "rolling_mean rollingMean": define(tableRollingMean, windowed, Effect.MayFail),
    /** With a column of each window's standard deviation. */
    "rolling_std rollingStd": define(tableRollingStd, windowed, Effect.MayFail),
    /** With a column of the differences from the row before, named like `px_diff`. */
    diff: define(tableDiff, ofOne, Effect.MayFail),
    /** With a column of the values `by` rows before, or None. It is named like `px_lag_1`, or `px_lead_1` for a count of -1. */
    shift: define(tableShift, "(self: Table<T>, column: string, by?: whole) -> Table", Effect.MayFail),
    /** With a column of the relative changes from the row before. */
    "pct_change pctChange": define(tableChanges, ofOne, Effect.MayFail),
    /** With each None or NaN in the column replaced by the value before it. */
    "forward_fill forwardFill": define(tableForwardFill, ofOne, Effect.MayFail),
    /** Pearson's correlation of two columns. */
    correlation: define(tableCorrelation, ofTwo, Effect.MayFail),
    /** The covariance of two columns, as of a sample. */
    covariance: define(tableCovariance, ofTwo, Effect.MayFail),
  };
}

export function tableNames(_: Host, table: Table): List {
  return [...table.names];
}

export function tableColumn(host: Host, table: Table, name: Value): Value {
  return table.column(host, name);
}

export function tableColumns(host: Host, table: Table): List {
  return table.names.map((name) => table.column(host, name));
}

export function tableSelect(host: Host, [receiver, ...chosen]: Value[]): Table {
  const table = receiver as Table;
  if (chosen[0] instanceof Closure) return tableMap(host, table, chosen[0]);
  const names = [...new Set(chosen.map(expectText))];
  const columns = names.map((name) => table.cells(host, name));
  return tableOfColumns(
    names,
    columns,
    names.find((name) => name === table.indexName),
  );
}

export function numericNames(host: Host, table: Table): string[] {
  const names = table.names.filter((name) => holdsNumbers(table.cells(host, name)));
  return names.length > 0 ? names : fail("the table has no column of numbers");
}

export function numbersIn(host: Host, table: Table, name: Value): Series {
  const cells = table.cells(host, name);
  return holdsNumbers(cells)
    ? seriesOfCells(host, cells)
    : fail(`the column \`${expectText(name)}\` does not hold numbers`);
}

export function tableToMatrix(host: Host, [receiver, ...chosen]: Value[]): Matrix {
  const table = receiver as Table;
  const columns = (chosen.length > 0 ? chosen : numericNames(host, table)).map((name) => numbersIn(host, table, name));
  return matrixTranspose(host, matrixOfRows(host, columns));
}

/** The column replaces one of its name, or comes last. */
function withColumn(host: Host, table: Table, name: string, cells: Value[]): Table {
  const names = [...new Set([...table.names, name])];
  const columns = names.map((each) => (each === name ? cells : table.cells(host, each)));
  return tableOfColumns(names, columns, table.indexName);
}

function withDerived(host: Host, table: Table, name: Value, suffix: string, derive: (from: Series) => Series): Table {
  return withColumn(host, table, `${expectText(name)}_${suffix}`, derive(numbersIn(host, table, name)).list);
}

export function tableRollingSum(host: Host, table: Table, name: Value, period: Value): Table {
  return withDerived(host, table, name, `rolling_sum_${expectPeriod(period)}`, (xs) => rollingSum(host, xs, period));
}

export function tableRollingMean(host: Host, table: Table, name: Value, period: Value): Table {
  return withDerived(host, table, name, `rolling_mean_${expectPeriod(period)}`, (xs) => rollingMean(host, xs, period));
}

export function tableRollingStd(host: Host, table: Table, name: Value, period: Value): Table {
  return withDerived(host, table, name, `rolling_std_${expectPeriod(period)}`, (xs) => rollingStd(host, xs, period));
}

export function tableDiff(host: Host, table: Table, name: Value): Table {
  return withDerived(host, table, name, "diff", (xs) => {
    const steps = laggedDifferences(host, xs);
    mendDifferences(table.cells(host, name), steps.values, 1, 1);
    return steps;
  });
}

export function tableShift(host: Host, table: Table, name: Value, by: Value = 1): Table {
  const distance = toWhole(by);
  const suffix = distance < 0 ? `lead_${-distance}` : `lag_${distance}`;
  return withColumn(
    host,
    table,
    `${expectText(name)}_${suffix}`,
    shiftedItems(host, table.cells(host, name), distance),
  );
}

export function tableChanges(host: Host, table: Table, name: Value): Table {
  return withDerived(host, table, name, "pct_change", (xs) => relativeChanges(host, xs));
}

export function tableForwardFill(host: Host, table: Table, name: Value): Table {
  const cells = table.cells(host, name);
  for (let at = 1; at < cells.length; at++) if (isMissing(cells[at])) cells[at] = cells[at - 1];
  return withColumn(host, table, expectText(name), cells);
}

export function tableCorrelation(host: Host, table: Table, first: Value, second: Value): Value {
  return seriesCorrelation(host, numbersIn(host, table, first), numbersIn(host, table, second));
}

export function tableCovariance(host: Host, table: Table, first: Value, second: Value): Value {
  return seriesCovariance(host, numbersIn(host, table, first), numbersIn(host, table, second));
}
