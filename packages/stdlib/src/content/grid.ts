/** Rows of text in aligned columns. */
import { tooLarge } from "@shapec/runtime/code";

/** The left, middle and right of the top, dividing and bottom rules; then the horizontal and the vertical. */
export const BORDERS = {
  rounded: "╭┬╮├┼┤╰┴╯─│",
  sharp: "┌┬┐├┼┤└┴┘─│",
  heavy: "┏┳┓┣╋┫┗┻┛━┃",
  double: "╔╦╗╠╬╣╚╩╝═║",
  minimal: "         - ",
  none: "",
};

export const ALIGNMENTS = { left: 0, center: 0.5, right: 1 };

export interface GridStyle {
  readonly border?: keyof typeof BORDERS;
  readonly align?: keyof typeof ALIGNMENTS;
  readonly maxRows?: number;
}

const DEFAULT_MAX_ROWS = 50;
const MAX_GRID_TEXT = 100_000_000;

/** In code points, as Shape counts a string's length. */
export function widthOf(text: string): number {
  return [...text].length;
}

export function aligned(text: string, width: number, align: GridStyle["align"] = "left"): string {
  const room = Math.max(0, width - widthOf(text));
  const before = Math.floor(room * ALIGNMENTS[align]);
  return " ".repeat(before) + text + " ".repeat(room - before);
}

/** Each line ends in a newline. Cells beyond the headers are left out. */
export function drawGrid(
  headers: readonly string[],
  rows: readonly (readonly string[])[],
  style: GridStyle = {},
): string {
  const { border = "rounded", align, maxRows = DEFAULT_MAX_ROWS } = style;
  const shown = [headers, ...rows.slice(0, maxRows)];
  const widths = headers.map((_, i) => shown.reduce((most, row) => Math.max(most, widthOf(row[i] ?? "")), 0));
  const inside = widths.reduce((sum, width) => sum + width + 3, -3);
  if (inside * shown.length > MAX_GRID_TEXT) tooLarge("a drawn table", MAX_GRID_TEXT, "characters");
  const cells = shown.map((row) => widths.map((width, i) => aligned(row[i] ?? "", width, align)));
  const more = rows.length > maxRows ? [`... ${rows.length - maxRows} more rows`] : [];
  if (border === "none") return `${[...cells.map((row) => row.join("  ")), ...more].join("\n")}\n`;

  const marks = BORDERS[border];
  const [across, down] = marks.slice(9);
  const rule = (at: number): string =>
    marks[at] + widths.map((width) => across.repeat(width + 2)).join(marks[at + 1]) + marks[at + 2];
  const [head, ...body] = [...cells, ...more.map((text) => [aligned(text, inside)])].map(
    (row) => `${down} ${row.join(` ${down} `)} ${down}`,
  );
  return `${[rule(0), head, rule(3), ...body, rule(6)].join("\n")}\n`;
}
