/** Content as a whole HTML page or SVG picture, which needs no other file and runs no script. */
import { type Host, reserveText } from "@shapec/runtime/code";
import type { Grid, Piece } from "./content.ts";
import { widthOf } from "./grid.ts";
import { escaped, svgOf } from "./markup.ts";
import type { Style } from "./style.ts";
import { chartDrawing, type Drawing } from "./svg.ts";

const STYLE_SHEET = `body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; margin: 2em }
span { white-space: pre-wrap }
svg { display: block; max-width: 100%; height: auto; margin: 1em 0 }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { padding: 0.25em 0.8em; border-bottom: 1px solid #ddd; text-align: left; white-space: pre-wrap }
th { border-bottom: 2px solid #333 }
.right { text-align: right }
.center { text-align: center }`;

/** By the digit of a terminal's code. */
const CSS_COLOURS = ["#000", "#c62828", "#2e7d32", "#b58900", "#1565c0", "#ad1457", "#00838f", "#bbb", "", "inherit"];

/** The most characters that a point or a cell takes, beside its text. */
const MARKUP_PER_PART = 40;

export function htmlPage(host: Host, pieces: readonly Piece[]): string {
  reserve(host, pieces);
  const body = pieces.map(({ text = "", grid, chart, style = {} }) => {
    if (!chart) return grid ? tableHtml(grid) : `<span${styleAttribute(style)}>${escaped(text)}</span>`;
    const { width, height, body } = chartDrawing(chart);
    return svgOf(width, height, body);
  });
  const title = pieces.find(({ chart }) => chart?.title)?.chart?.title ?? "Report";
  const head = `<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">\n<title>${escaped(title)}</title>\n<style>\n${STYLE_SHEET}\n</style>`;
  return `<!doctype html>\n<html>\n<head>\n${head}\n</head>\n<body>\n${body.join("")}\n</body>\n</html>\n`;
}

/** The charts, the tables and the text between them, one below another. */
export function svgPicture(host: Host, pieces: readonly Piece[]): string {
  reserve(host, pieces);
  const drawings: Drawing[] = [];
  let pending = "";
  for (const piece of [...pieces, undefined]) {
    pending += piece?.text ?? "";
    if (piece?.text !== undefined) continue;
    if (pending.trim())
      drawings.push(
        rowsDrawing(
          pending
            .trim()
            .split("\n")
            .map((line) => [line]),
          [],
        ),
      );
    pending = "";
    if (piece?.chart) drawings.push(chartDrawing(piece.chart));
    if (piece?.grid)
      drawings.push(rowsDrawing([piece.grid.headers, ...shownRows(piece.grid)], alignmentsOf(piece.grid)));
  }
  let [width, height, body] = [1, 0, ""];
  for (const drawing of drawings) {
    body += `<g transform="translate(0 ${height})">\n${drawing.body}</g>\n`;
    [width, height] = [Math.max(width, drawing.width), height + drawing.height];
  }
  return svgOf(width, height || 1, body);
}

function reserve(host: Host, pieces: readonly Piece[]): void {
  let size = 0;
  for (const { text = "", grid, chart } of pieces) {
    size += text.length + MARKUP_PER_PART;
    for (const points of chart?.series ?? []) size += points.length * MARKUP_PER_PART;
    for (const row of grid?.rows ?? []) for (const cell of row) size += cell.length + MARKUP_PER_PART;
  }
  reserveText(host, size);
}

/** A file has room for all rows, unless `max_rows` says otherwise. */
function shownRows({ headers, rows, maxRows = Infinity }: Grid): readonly (readonly string[])[] {
  if (rows.length <= maxRows) return rows;
  return [...rows.slice(0, maxRows), headers.map((_, i) => (i === 0 ? `... ${rows.length - maxRows} more rows` : ""))];
}

/** Columns of figures go right. */
function alignmentsOf({ headers, rows, align }: Grid): string[] {
  return headers.map(
    (_, i) =>
      align ?? (rows.every((row) => /^(?:[+-]?[\d,.]+(?:e[+-]?\d+)?[%D]?|NaN|None|)$/.test(row[i])) ? "right" : "left"),
  );
}

function tableHtml(grid: Grid): string {
  const classes = alignmentsOf(grid).map((align) => (align === "left" ? "" : ` class="${align}"`));
  const line = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${classes[i]}>${escaped(cell)}</${tag}>`).join("")}</tr>\n`;
  return `<table>\n<thead>${line(grid.headers, "th")}</thead>\n<tbody>\n${shownRows(grid)
    .map((row) => line(row, "td"))
    .join("")}</tbody>\n</table>\n`;
}

/** With `alignments`, the first row is a heading. */
function rowsDrawing(rows: readonly (readonly string[])[], alignments: readonly string[]): Drawing {
  const edges = [8];
  for (const i of rows[0].keys())
    edges.push(edges[i] + 16 + 8 * rows.reduce((most, row) => Math.max(most, widthOf(row[i])), 0));
  const width = edges[edges.length - 1] + 8;
  const lines = rows.map((row, at) => {
    const isHeading = at === 0 && alignments.length > 0;
    const cells = row.map((cell, i) => {
      const place = alignments[i] === "right" ? `x="${edges[i + 1] - 8}" text-anchor="end"` : `x="${edges[i] + 8}"`;
      return `<text ${place} y="${24 + 22 * at}"${isHeading ? ' font-weight="600"' : ""}>${escaped(cell)}</text>`;
    });
    const rule =
      alignments.length > 0
        ? `<path d="M8 ${30.5 + 22 * at}H${width - 8}" stroke="${isHeading ? "#333" : "#ddd"}"/>`
        : "";
    return `${cells.join("")}${rule}\n`;
  });
  return { width, height: 16 + 22 * rows.length, body: lines.join("") };
}

function styleAttribute({ bold, dim, italic, underline, fg, bg }: Style): string {
  const colour = (code: string): string =>
    code.length > 1 ? `rgb(${code.split(";").slice(2).join(",")})` : CSS_COLOURS[Number(code)];
  const rules = [
    bold && "font-weight:bold",
    dim && "opacity:0.6",
    italic && "font-style:italic",
    underline && "text-decoration:underline",
    fg && `color:${colour(fg)}`,
    bg && `background:${colour(bg)}`,
  ].filter(Boolean);
  return rules.length > 0 ? ` style="${rules.join(";")}"` : "";
}
