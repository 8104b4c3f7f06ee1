/** A chart as SVG, with axes and a legend. It refers to nothing outside itself. */
import { fail } from "@shapec/runtime/code";
import { type Axis, categoryAxis, numberAxis, timeAxis } from "./axes.ts";
import { type Chart, extentOf, type Point } from "./chart.ts";
import { escaped } from "./markup.ts";

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly body: string;
}

/** After Okabe and Ito: readers who are colour-blind can tell these apart. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];

const WIDTH = 800;
const RIGHT = 760;
const PLOT_HEIGHT = 320;
/** Of a character, generously. */
const LETTER = 7;

export function chartDrawing(chart: Chart): Drawing {
  const { type, series, labels = [], title, xLabel, yLabel } = chart;
  if (["candlestick", "boxplot", "box_plot", "heatmap"].includes(type))
    fail(`a ${type} chart cannot be drawn from [x, y] points; use line, area, bar or scatter`);
  const isBars = type === "bar" || type === "histogram";
  const finite = series.flat().filter(isDrawable);
  const all: readonly Point[] = finite.length > 0 ? finite : [[0, 0]];
  const slot = isBars ? leastGap(all) : 0;
  const xAxis = horizontalAxis(chart, all, slot);
  const [least, most] = extentOf(all, 1);
  const yAxis =
    isBars || type === "area" ? numberAxis(Math.min(0, least), Math.max(0, most), true) : numberAxis(least, most, true);
  const left = (yLabel ? 44 : 24) + LETTER * Math.max(2, ...yAxis.ticks.map(([, label]) => label.length));
  const top = title ? 48 : 20;
  const bottom = top + PLOT_HEIGHT;
  const x = (value: number): number => rounded(left + fractionOf(xAxis, value) * (RIGHT - left));
  const y = (value: number): number => rounded(bottom - fractionOf(yAxis, value) * PLOT_HEIGHT);

  const parts = [
    ...yAxis.ticks.map(
      ([at, label]) =>
        `<path d="M${left} ${y(at)}H${RIGHT}" stroke="#e5e5e5"/>${textAt(left - 8, y(at) + 4, label, 'text-anchor="end"')}`,
    ),
    ...xAxis.ticks.map(
      ([at, label]) => `<path d="M${x(at)} ${bottom}v5" stroke="#333"/>${textAt(x(at), bottom + 19, label)}`,
    ),
  ];
  for (const [i, points] of series.entries()) {
    const colour = PALETTE[i % PALETTE.length];
    if (isBars) {
      const width = ((x(xAxis.low + slot) - left) * (type === "bar" ? 0.8 : 0.98)) / series.length;
      const bar = ([at, value]: Point): string =>
        `M${rounded(x(at) + (i - series.length / 2) * width)} ${y(0)}V${y(value)}h${rounded(Math.max(width, 0.5))}V${y(0)}z`;
      parts.push(`<path d="${points.filter(isDrawable).map(bar).join("")}" fill="${colour}"/>`);
      continue;
    }
    const isJoined = type === "line" || type === "area";
    const runs = isJoined ? runsOf(points) : points.filter(isDrawable).map((point) => [point]);
    const trace = (run: readonly Point[]): string => `M${run.map(([at, value]) => `${x(at)} ${y(value)}`).join(" ")}`;
    const [dots, lines] = [runs.filter(({ length }) => length === 1), runs.filter(({ length }) => length > 1)];
    const stroke = `fill="none" stroke="${colour}" stroke-linecap="round" stroke-linejoin="round"`;
    if (type === "area")
      parts.push(
        `<path d="${lines.map((run) => `${trace(run)}V${y(0)}H${x(run[0][0])}z`).join("")}" fill="${colour}" opacity="0.2"/>`,
      );
    if (lines.length > 0) parts.push(`<path d="${lines.map(trace).join("")}" ${stroke} stroke-width="1.5"/>`);
    if (dots.length > 0)
      parts.push(`<path d="${dots.map((run) => `${trace(run)}h0`).join("")}" ${stroke} stroke-width="6"/>`);
  }
  parts.push(`<path d="M${left} ${top}V${bottom}H${RIGHT}" fill="none" stroke="#333"/>`);
  if (title) parts.push(textAt(WIDTH / 2, 28, title, 'text-anchor="middle" font-size="16" font-weight="600"'));
  if (xLabel) parts.push(textAt((left + RIGHT) / 2, bottom + 40, xLabel));
  if (yLabel) parts.push(textAt(-(top + bottom) / 2, 22, yLabel, 'text-anchor="middle" transform="rotate(-90)"'));

  let [column, line] = [left, bottom + (xLabel ? 64 : 46)];
  for (const [i, label] of labels.entries()) {
    const width = 36 + LETTER * label.length;
    if (column > left && column + width > WIDTH) [column, line] = [left, line + 20];
    parts.push(
      `<rect x="${column}" y="${line - 10}" width="12" height="12" fill="${PALETTE[i % PALETTE.length]}"/>${textAt(column + 17, line, label, 'text-anchor="start"')}`,
    );
    column += width;
  }
  return { width: WIDTH, height: line + 16, body: `${parts.join("\n")}\n` };
}

function isDrawable([x, y]: Point): boolean {
  return Math.abs(x) < 1e300 && Math.abs(y) < 1e300;
}

function horizontalAxis({ categories, isTime, type }: Chart, points: readonly Point[], slot: number): Axis {
  if (categories?.length) return categoryAxis(categories);
  const [least, most] = extentOf(points, 0);
  return isTime
    ? timeAxis(least - slot / 2, most + slot / 2)
    : numberAxis(least - slot / 2, most + slot / 2, type === "scatter");
}

/** The room that each group of bars has. */
function leastGap(points: readonly Point[]): number {
  const places = Float64Array.from(new Set(points.map(([x]) => x))).sort();
  return places.length < 2
    ? 1
    : places.reduce((least, x, i) => (i > 0 ? Math.min(least, x - places[i - 1]) : least), Infinity);
}

/** A value that is missing leaves a gap in its line. */
function runsOf(points: readonly Point[]): Point[][] {
  const runs: Point[][] = [[]];
  for (const point of points) {
    if (isDrawable(point)) runs[runs.length - 1].push(point);
    else runs.push([]);
  }
  return runs;
}

function fractionOf({ low, high }: Axis, value: number): number {
  return (value - low) / (high - low);
}

function rounded(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

function textAt(x: number, y: number, text: string, attributes = 'text-anchor="middle"'): string {
  return `<text x="${x}" y="${y}" ${attributes}>${escaped(text)}</text>`;
}
