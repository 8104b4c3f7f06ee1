/** The ways to make `Content`. A content string, `c"a {x:bold}"`, is a fragment of its texts and its styled holes. */

import { isRecord, type Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, Native } from "@shapec/runtime";
import {
  expectArray,
  expectText,
  fail,
  fieldMapOf,
  isNumeric,
  listOf,
  mismatch,
  numberToFixed,
  reserveItems,
  reserveText,
  show,
  showBriefly,
  toFloat,
} from "@shapec/runtime/code";
import { DateTime } from "../dates/date-time.ts";
import { wallClock } from "../dates/moment.ts";
import { CHART_TYPES, type Chart, type Point } from "./chart.ts";
import { Content, contentBorder, contentMaxRows, type Piece } from "./content.ts";
import { ALIGNMENTS, aligned, widthOf } from "./grid.ts";
import { choiceOf, colourOf, rgbName } from "./style.ts";

export const contentBuilders: Group = {
  title: "Content",
  table: () => ({
    /** Plain text, which methods can then style. */
    "Content.text": define(contentOfText, "(text: string) -> Content", Effect.MayFail),
    /** A table with a border. Each row is an array of cells. */
    "Content.table": define(contentOfTable, "(headers: Array, rows: Array) -> Content", Effect.MayFail),
    /** A chart without data. `bar` and `histogram` draw bars, `scatter` points, and `line` and `area` lines. */
    "Content.chart": define(contentOfChart, "(type: string) -> Content", Effect.MayFail),
    /** Indented source text, under the name of its language unless that is None. */
    "Content.code": define(contentOfCode, "(language: Option<string>, source: string) -> Content", Effect.MayFail),
    /** A line for each `[key, value]` pair, with the values aligned. */
    "Content.kv": define(contentOfPairs, "(pairs: Array) -> Content", Effect.MayFail),
    /** The parts, one after another. */
    "Content.fragment": define(contentOfParts, "(parts: Array) -> Content", Effect.MayFail),
    /** A colour for `fg` and `bg`. `Color.red` and the other names are strings too. */
    "Color.rgb": define(colourOfRgb, "(red: whole, green: whole, blue: whole) -> string", Effect.MayFail),
    ".styled": define(contentOfHole, "(value: any, format: object) -> Content", Effect.MayFail, {
      dispatches: ["display"],
    }),
  }),
};

export function contentOfText(_: Host, text: Value): Content {
  return new Content([{ text: expectText(text) }]);
}

export function contentOfTable(host: Host, names: Value, given: Value): Content {
  const headers = expectArray(names).map(expectText);
  reserveItems(host, (headers.length + 1) * expectArray(given).length);
  const cell = (value: Value | undefined): string => (value === undefined ? "" : showBriefly(host, value));
  const rows = expectArray(given).map(expectArray);
  return new Content([{ grid: { headers, rows: rows.map((row) => headers.map((_, i) => cell(row[i]))) } }]);
}

export function contentOfChart(_: Host, type: Value): Content {
  return new Content([{ chart: { type: choiceOf("chart", CHART_TYPES, type), series: [] } }]);
}

export function contentOfCode(host: Host, language: Value, source: Value): Content {
  reserveText(host, 5 * expectText(source).length);
  const lines = expectText(source).split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  const heading =
    language === null ? [] : [{ text: `[${expectText(language)}]`, style: { dim: true } }, { text: "\n" }];
  return new Content([...heading, { text: lines.map((line) => `    ${line}\n`).join("") }]);
}

export function contentOfPairs(host: Host, given: Value): Content {
  const pairs = expectArray(given).map((pair): [string, Value] => {
    const [key, value] = expectArray(pair);
    return value === undefined ? mismatch("a [key, value] pair", pair) : [expectText(key), value];
  });
  const width = pairs.reduce((most, [key]) => Math.max(most, widthOf(key)), 0);
  reserveText(host, width * pairs.length);
  return contentOfParts(
    host,
    pairs.flatMap(([key, value]) => [`${aligned(key, width)}  `, value, "\n"]),
  );
}

export function contentOfParts(host: Host, parts: Value): Content {
  const pieces: Piece[] = [];
  for (const part of expectArray(parts)) {
    const added = part instanceof Content ? part.pieces : [{ text: showBriefly(host, part) }];
    reserveItems(host, added.length, pieces.length);
    for (const piece of added) pieces.push(piece);
  }
  return new Content(pieces);
}

export function colourOfRgb(_: Host, red: Value, green: Value, blue: Value): string {
  return rgbName([red, green, blue]);
}

type Fields = ReadonlyMap<string, Value>;

function fieldsByName(value: Value): Fields {
  return isRecord(value) ? fieldMapOf(value) : mismatch("an object", value);
}

/** `format` has a field for each entry that follows the colon. */
export function contentOfHole(host: Host, value: Value, format: Value): Content {
  const entries = fieldsByName(format);
  let content = value instanceof Content ? value : unstyledHole(host, value, entries);
  for (const [key, given] of entries) {
    if (key === "border") content = contentBorder(host, content, given);
    else if (key === "max_rows") content = contentMaxRows(host, content, given);
    else if (key === "align") content = content.changed(host, "grid", { align: choiceOf(key, ALIGNMENTS, given) });
    else if (key === "fg" || key === "bg") content = content.changed(host, "style", { [key]: colourOf(given) });
    else if (given === true) content = content.changed(host, "style", { [key]: true });
  }
  return content;
}

/** A table or an array of objects is drawn as a chart or a table if the format asks for one. */
function unstyledHole(host: Host, value: Value, format: Fields): Content {
  if (format.has("chart")) {
    const rows = rowsOf(host, value) ?? mismatch("a table or an array of objects for a chart", value);
    return new Content([{ chart: chartOf(host, rows, format) }]);
  }
  const digits = format.get("fixed");
  const fixed = (part: Value): Value =>
    digits !== undefined && isNumeric(part) ? numberToFixed(host, part, digits) : part;
  const rows = ["border", "max_rows", "align"].some((key) => format.has(key)) ? rowsOf(host, value) : undefined;
  if (!rows?.length) return contentOfText(host, show(host, fixed(value)));
  const headers = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const cells = rows.map((row) => headers.map((name) => fixed(row.get(name) ?? null)));
  return contentOfTable(host, headers, cells);
}

function rowsOf(host: Host, value: Value): Fields[] | undefined {
  const items = value instanceof Native ? value.elements?.(host) : listOf(value);
  host.work(items?.length ?? 0);
  return items?.every(isRecord) ? items.map(fieldsByName) : undefined;
}

/** By default x is the first column of text, or else the first, and each other numeric column is a series. */
function chartOf(host: Host, rows: readonly Fields[], format: Fields): Chart {
  const type = choiceOf("chart", CHART_TYPES, format.get("chart") ?? null);
  if (rows.length === 0) return { type, series: [] };
  const first = [...rows[0]];
  const x = expectText(format.get("x") ?? (first.find(([, cell]) => typeof cell === "string") ?? first[0])?.[0] ?? "");
  const numeric = first.flatMap(([name, cell]) => (name !== x && isNumeric(cell) ? [name] : []));
  const ys = expectArray(format.get("y") ?? numeric).map(expectText);
  for (const name of [x, ...ys]) if (!rows[0].has(name)) fail(`there is no column \`${name}\` to chart`);
  const number = (cell: Value = null, otherwise = Number.NaN): number => (isNumeric(cell) ? toFloat(cell) : otherwise);
  const places = rows.map((row) => row.get(x) ?? null);
  const isTime = places.every((cell) => cell instanceof DateTime);
  const xs = places.map((cell, i) => (isTime ? wallClock(cell as DateTime).getTime() : number(cell, i)));
  const categories = isTime || places.some(isNumeric) ? [] : places.map((cell) => showBriefly(host, cell));
  const series = ys.map((y) => rows.map((row, i): Point => [xs[i], number(row.get(y))]));
  return { type, series, labels: ys, xLabel: x, categories, isTime };
}
