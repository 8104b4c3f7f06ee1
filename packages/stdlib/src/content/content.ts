/** `Content`: styled text, tables and charts. Only `print` to a terminal shows colour, so no string ever holds it. */

import type { Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, Native } from "@shapec/runtime";
import { expectArray, expectText, mismatch, reserveItems, reserveText, toCount, toFloat } from "@shapec/runtime/code";
import { DateTime } from "../dates/date-time.ts";
import { wallClock } from "../dates/moment.ts";
import { showsColour } from "../services/terminal.ts";
import { type Chart, drawChart, type Point } from "./chart.ts";
import { htmlPage, svgPicture } from "./documents.ts";
import { BORDERS, drawGrid, type GridStyle } from "./grid.ts";
import { choiceOf, colourOf, painted, rgbName, type Style } from "./style.ts";

export interface Grid extends GridStyle {
  readonly headers: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** Each piece has one of `text`, `grid` and `chart`. */
export interface Piece {
  readonly text?: string;
  readonly grid?: Grid;
  readonly chart?: Chart;
  readonly style?: Style;
}

function drawn({ text, grid, chart }: Piece): string {
  return grid ? drawGrid(grid.headers, grid.rows, grid) : chart ? drawChart(chart) : (text ?? "");
}

/** A flat list, so that nesting costs no stack. */
export class Content extends Native {
  constructor(readonly pieces: readonly Piece[]) {
    super();
  }

  get type(): string {
    return "Content";
  }

  get methods(): Group {
    return contentMethods;
  }

  text(host?: Host): string {
    return this.joined(host, drawn);
  }

  printed(host: Host): string {
    return showsColour(host) ? this.joined(host, (piece) => painted(drawn(piece), piece.style ?? {})) : this.text(host);
  }

  override parts(): Value[] {
    return this.pieces.map((piece) => JSON.stringify(piece));
  }

  /** Changes every piece that has such a part. All have a style. */
  changed<K extends "style" | "grid" | "chart">(host: Host, key: K, change: Partial<Piece[K]>): Content {
    reserveItems(host, this.pieces.length);
    const edit = (piece: Piece): Piece => ({ ...piece, [key]: { ...piece[key], ...change } });
    return new Content(this.pieces.map((piece) => (key === "style" || piece[key] ? edit(piece) : piece)));
  }

  private joined(host: Host | undefined, draw: (piece: Piece) => string): string {
    let whole = "";
    for (const piece of this.pieces) {
      const text = draw(piece);
      if (host) reserveText(host, text.length, whole.length);
      whole += text;
    }
    return whole;
  }
}

export const contentMethods: Group = {
  receiver: "Content",
  table: () => ({
    /** The same in bold. Styles show only when `print` writes to a terminal, and `NO_COLOR` is not set. */
    bold: define(contentBold, "(self: Content) -> Content", Effect.None),
    /** The same in italics. */
    italic: define(contentItalic, "(self: Content) -> Content", Effect.None),
    /** The same underlined. */
    underline: define(contentUnderline, "(self: Content) -> Content", Effect.None),
    /** The same, fainter. */
    dim: define(contentDim, "(self: Content) -> Content", Effect.None),
    /** The same in a colour: `red green blue yellow magenta cyan white default`, or red, green and blue from 0 to 255. */
    fg: define(
      contentForeground,
      "(self: Content, colour: string | whole, green?: whole, blue?: whole) -> Content",
      Effect.MayFail,
    ),
    /** The same on a colour, given as for `fg`. */
    bg: define(
      contentBackground,
      "(self: Content, colour: string | whole, green?: whole, blue?: whole) -> Content",
      Effect.MayFail,
    ),
    /** A table with another border: `rounded sharp heavy double minimal none`. */
    border: define(contentBorder, "(self: Content, style: string) -> Content", Effect.MayFail),
    /** A table that shows so many rows, not 50, and says how many more it has. */
    "max_rows maxRows": define(contentMaxRows, "(self: Content, count: whole) -> Content", Effect.MayFail),
    /** A chart with one more series of `[x, y]` points. An x is a number, a date or the name of a category. */
    series: define(contentSeries, "(self: Content, label: string, points: Array) -> Content", Effect.MayFail),
    /** A chart with a title. */
    title: define(contentTitle, "(self: Content, text: string) -> Content", Effect.MayFail),
    /** A chart with a name for its horizontal axis. Like the legend, it shows in HTML and SVG. */
    "x_label xLabel": define(contentXLabel, "(self: Content, text: string) -> Content", Effect.MayFail),
    /** The same for the vertical axis. */
    "y_label yLabel": define(contentYLabel, "(self: Content, text: string) -> Content", Effect.MayFail),
    /** A page of HTML that needs no other file. Tables have all their rows, and charts have axes and a legend. */
    "toHtml to_html": define(contentToHtml, "(self: Content) -> string", Effect.MayFail),
    /** The same as one SVG picture. */
    "toSvg to_svg": define(contentToSvg, "(self: Content) -> string", Effect.MayFail),
  }),
};

export function contentBold(host: Host, content: Content): Content {
  return content.changed(host, "style", { bold: true });
}

export function contentItalic(host: Host, content: Content): Content {
  return content.changed(host, "style", { italic: true });
}

export function contentUnderline(host: Host, content: Content): Content {
  return content.changed(host, "style", { underline: true });
}

export function contentDim(host: Host, content: Content): Content {
  return content.changed(host, "style", { dim: true });
}

function givenColour(first: Value, green: Value | undefined, blue: Value | undefined): string {
  return colourOf(green === undefined ? first : rgbName([first, green, blue ?? null]));
}

export function contentForeground(host: Host, content: Content, colour: Value, green?: Value, blue?: Value): Content {
  return content.changed(host, "style", { fg: givenColour(colour, green, blue) });
}

export function contentBackground(host: Host, content: Content, colour: Value, green?: Value, blue?: Value): Content {
  return content.changed(host, "style", { bg: givenColour(colour, green, blue) });
}

export function contentBorder(host: Host, content: Content, style: Value): Content {
  return content.changed(host, "grid", { border: choiceOf("border", BORDERS, style) });
}

export function contentMaxRows(host: Host, content: Content, count: Value): Content {
  return content.changed(host, "grid", { maxRows: toCount(count) });
}

export function contentSeries(host: Host, content: Content, label: Value, given: Value): Content {
  const name = expectText(label);
  const pairs = expectArray(given).map((point) =>
    expectArray(point).length < 2 ? mismatch("an [x, y] pair", point) : expectArray(point),
  );
  reserveItems(host, (pairs.length + 1) * content.pieces.length);
  const added = (chart: Chart): Chart => {
    const places = new Map(chart.categories?.map((category, at) => [category, at]));
    const placeOf = (x: Value): number => {
      if (typeof x !== "string") return x instanceof DateTime ? wallClock(x).getTime() : toFloat(x);
      if (!places.has(x)) places.set(x, places.size);
      return places.get(x) as number;
    };
    const points = pairs.map(([x, y]): Point => [placeOf(x), y === null ? Number.NaN : toFloat(y)]);
    const isTime = chart.isTime || pairs[0]?.[0] instanceof DateTime;
    return {
      ...chart,
      series: [...chart.series, points],
      labels: [...(chart.labels ?? []), name],
      categories: [...places.keys()],
      isTime,
    };
  };
  return new Content(content.pieces.map((piece) => (piece.chart ? { ...piece, chart: added(piece.chart) } : piece)));
}

export function contentTitle(host: Host, content: Content, text: Value): Content {
  return content.changed(host, "chart", { title: expectText(text) });
}

export function contentXLabel(host: Host, content: Content, text: Value): Content {
  return content.changed(host, "chart", { xLabel: expectText(text) });
}

export function contentYLabel(host: Host, content: Content, text: Value): Content {
  return content.changed(host, "chart", { yLabel: expectText(text) });
}

export function contentToHtml(host: Host, content: Content): string {
  return htmlPage(host, content.pieces);
}

export function contentToSvg(host: Host, content: Content): string {
  return svgPicture(host, content.pieces);
}
