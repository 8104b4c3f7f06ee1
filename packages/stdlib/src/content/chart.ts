/** Charts as text: bars of block characters, or lines and points of Braille dots. */
import { fixedFloat } from "@shapec/runtime/code";

export const CHART_TYPES = {
  line: "Line",
  bar: "Bar",
  scatter: "Scatter",
  area: "Area",
  candlestick: "Candlestick",
  histogram: "Histogram",
  boxplot: "BoxPlot",
  box_plot: "BoxPlot",
  heatmap: "Heatmap",
  bubble: "Bubble",
};

export type Point = readonly [x: number, y: number];

export interface Chart {
  readonly type: keyof typeof CHART_TYPES;
  readonly series: readonly (readonly Point[])[];
  readonly title?: string;
  /** The rest shows only in HTML and SVG. There is a label for each series. */
  readonly labels?: readonly string[];
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** If there are any, an x is the position of one. */
  readonly categories?: readonly string[];
  /** Whether an x is the milliseconds on a date's wall clock. */
  readonly isTime?: boolean;
}

const PLOT_COLUMNS = 51;
const PLOT_ROWS = 18;
const BAR_COLUMNS = 58;
const BAR_ROWS = 17;
const LABEL_WIDTH = 7;

export function drawChart({ type, title, series: given }: Chart): string {
  const series = given.map((points) => points.filter((point) => point.every(Number.isFinite)));
  const first = series.find((points) => points.length > 0);
  // A series has one value for each x, and a candle needs four.
  if (!first || type === "candlestick") {
    return `[${CHART_TYPES[type]} Chart: ${title ?? "untitled"} (${series.length} series)]\n`;
  }
  const body = type === "bar" || type === "histogram" ? bars(first) : plot(series, type !== "scatter");
  return `${(title === undefined ? body : [`  ${title}`, ...body]).join("\n")}\n`;
}

export function extentOf(points: readonly Point[], axis: 0 | 1): [low: number, high: number] {
  const values = points.map((point) => point[axis]);
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function bars(points: readonly Point[]): string[] {
  const top = extentOf(points, 1)[1];
  const width = Math.min(Math.max(Math.floor(BAR_COLUMNS / points.length), 1), 4);
  return Array.from({ length: BAR_ROWS }, (_, row) => {
    const [upper, lower] = [row, row + 1].map((at) => top - (top * at) / BAR_ROWS);
    const cells = points.map(([, y]) => {
      if (y <= lower || top <= 0) return " ";
      return "▁▂▃▄▅▆▇█"[y >= upper ? 7 : Math.floor(((y - lower) / (upper - lower)) * 7)];
    });
    return ` ${cells.map((cell) => cell.repeat(width)).join(width > 1 ? " " : "")}`;
  });
}

const BRAILLE = 0x2800;
/** The bit of each dot of a character, which is two dots wide and four high. */
const DOT_BITS = [1, 8, 2, 16, 4, 32, 64, 128];

function plot(series: Chart["series"], joined: boolean): string[] {
  const all = series.flat();
  const [left, right] = extentOf(all, 0);
  const [least, most] = extentOf(all, 1);
  const [low, high] = least === most ? [least - 1, most + 1] : [least, most];
  const scaled = (part: number, whole: number, dots: number): number => Math.floor((part / whole) * (dots - 1)) || 0;
  const cells = Array.from({ length: PLOT_ROWS }, () => new Array<number>(PLOT_COLUMNS).fill(BRAILLE));
  for (const points of series) {
    const dots = points.map(
      ([x, y]): Point => [
        scaled(x - left, right - left, 2 * PLOT_COLUMNS),
        scaled(high - y, high - low, 4 * PLOT_ROWS),
      ],
    );
    for (const [i, dot] of dots.entries()) {
      for (const [x, y] of segment(joined && i > 0 ? dots[i - 1] : dot, dot)) {
        cells[y >> 2][x >> 1] |= DOT_BITS[2 * (y & 3) + (x & 1)];
      }
    }
  }
  const labels: Record<number, number> = { 0: high, [PLOT_ROWS / 2]: (low + high) / 2, [PLOT_ROWS - 1]: low };
  return cells.map(
    (row, i) => `${(i in labels ? fixedFloat(labels[i], 1) : "").padStart(LABEL_WIDTH)} ${String.fromCharCode(...row)}`,
  );
}

/** The dots nearest to the straight line, with both ends. */
function segment([x0, y0]: Point, [x1, y1]: Point): Point[] {
  const steps = Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0));
  const along = (from: number, to: number, step: number): number =>
    from + Math.sign(to - from) * Math.round((Math.abs(to - from) * step) / (steps || 1));
  return Array.from({ length: steps + 1 }, (_, step) => [along(x0, x1, step), along(y0, y1, step)]);
}
