/** `f"{t:table(max_rows=10, align=right, precision=2, border=off)}"`: a table as plain ASCII, without colour. */

import { Decimal, Float, type Value } from "@shapec/ir";
import { define, Effect, type Group, type Rows } from "@shapec/runtime";
import {
  expectText,
  fail,
  type Host,
  isNumeric,
  mismatch,
  numberToFixed,
  pointed,
  pointLength,
  reserveText,
  showBriefly,
} from "@shapec/runtime/code";
import type { Piece } from "../content/content.ts";
import { htmlPage, svgPicture } from "../content/documents.ts";
import { Table } from "./table.ts";

export const tableFormatting: Group = {
  title: "Tables",
  table: () => ({ ".table_text": define(tableText, "(table: Table, format: string) -> string", Effect.MayFail) }),
};

export function documentRows(): Rows {
  return {
    /** All rows as a page of HTML that needs no other file. None is an empty cell. */
    "toHtml to_html": define(tableToHtml, "(self: Table<T>) -> string", Effect.MayFail),
    /** The same as an SVG picture. */
    "toSvg to_svg": define(tableToSvg, "(self: Table<T>) -> string", Effect.MayFail),
  };
}

function pieceOf(host: Host, table: Table): Piece {
  const textOf = (cell: Value): string =>
    cell instanceof Decimal ? pointed(cell.units, cell.scale) : showBriefly(host, cell ?? "");
  const columns = table.names.map((name) => table.cells(host, name).map(textOf));
  return { grid: { headers: table.names, rows: table.rows.map((_, at) => columns.map((column) => column[at])) } };
}

export function tableToHtml(host: Host, table: Table): string {
  return htmlPage(host, [pieceOf(host, table)]);
}

export function tableToSvg(host: Host, table: Table): string {
  return svgPicture(host, [pieceOf(host, table)]);
}

function settingsOf(format: string): Map<string, string> {
  const allowed = /^(?:(?:max_rows|precision)=\d+|align=(?:left|center|right)|border=(?:on|off|true|false)|color=\w+)$/;
  const settings = format
    .replace(/^table\(|\)$|\s/g, "")
    .split(",")
    .filter(Boolean);
  const unknown = settings.find((setting) => !allowed.test(setting));
  if (unknown) fail(`unknown setting \`${unknown}\` of a table's format: use max_rows, align, precision or border`);
  return new Map(settings.map((setting) => setting.split("=") as [string, string]));
}

function alignmentOf(cells: readonly Value[]): string {
  const first = cells.find((cell) => cell !== null) ?? null;
  return isNumeric(first) ? "right" : typeof first === "boolean" ? "center" : "left";
}

export function tableText(host: Host, table: Value, format: Value): string {
  if (!(table instanceof Table)) return mismatch("a table to format", table);
  const settings = settingsOf(expectText(format));
  const shown = Math.min(table.rows.length, Number(settings.get("max_rows") ?? Infinity));
  const precision = settings.get("precision");
  const textOf = (cell: Value): string =>
    precision && cell instanceof Float ? numberToFixed(host, cell, Number(precision)) : showBriefly(host, cell);
  const columns = table.names.map((name, at) => {
    const cells = table.cells(host, name);
    const texts = [name, ...cells.slice(0, shown).map(textOf)];
    if (shown < cells.length) texts.push(at === 0 ? `... ${cells.length - shown} more rows` : "");
    const width = texts.reduce((most, text) => Math.max(most, pointLength(host, text)), 0);
    reserveText(host, (width + 3) * texts.length * table.names.length);
    const align = settings.get("align") ?? alignmentOf(cells);
    const padded = texts.map((text) => {
      const spare = width - pointLength(host, text);
      const before = align === "left" ? 0 : align === "right" ? spare : spare >> 1;
      return " ".repeat(before) + text + " ".repeat(spare - before);
    });
    return { width, padded };
  });
  const lines = (columns[0]?.padded ?? []).map((_, row) => columns.map(({ padded }) => padded[row]));
  if (["off", "false"].includes(settings.get("border") ?? "")) return lines.map((line) => line.join("  ")).join("\n");
  const rule = `+${columns.map(({ width }) => `${"-".repeat(width + 2)}+`).join("")}`;
  const [head = "|", ...body] = lines.map((line) => `| ${line.join(" | ")} |`);
  return [rule, head, rule, ...body, rule].join("\n");
}
