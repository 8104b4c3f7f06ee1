/** The source, and one column for each version of a function. */

import type { Detail, Version } from "../data.ts";
import { type BlockFacts, blocksOf, labelOf } from "./blocks.ts";
import { type MarkedRow, markChanges } from "./changes.ts";
import { counted, duration, element } from "./elements.ts";
import { List } from "./list.ts";
import type { Recording } from "./recording.ts";
import { colourIr, colourSource } from "./syntax.ts";

/** The characters to the left of a row's text, and a little to its right. */
const MARGINS = 4;
const MAX_SOURCE_LINE = 2000;

/** A line's number, or the caption of the lines after a gap. */
export type SourceRow = number | string;

interface Column<T> {
  readonly heading: HTMLElement;
  readonly list: List<T>;
}

export function sourceColumn(recording: Recording, position: number, detail: Detail): Column<SourceRow> {
  const lines = recording.linesFor(position, detail);
  const rows = lines.flatMap((line, i): SourceRow[] => {
    const isJoined = i === 0 || (lines[i - 1] === line - 1 && recording.lines[line].number > 1);
    if (isJoined) return [line];
    const { file } = recording.lines[line];
    return [file === recording.lines[lines[i - 1]].file ? "\u22ef" : file, line];
  });
  const digits = digitsFor(recording);
  const textOf = (line: number): string =>
    recording.lines[line].text.slice(0, MAX_SOURCE_LINE).replaceAll("\t", "    ");
  const draw = (row: SourceRow): HTMLElement => {
    if (typeof row === "string") return element("div", "row gap", row);
    return onLines(element("div", "row", gutter(recording, row, digits), ...colourSource(textOf(row))), [row]);
  };
  const widthOf = (row: SourceRow): number => (typeof row === "string" ? row : textOf(row)).length + digits + MARGINS;
  const file = recording.lines[lines[0]]?.file ?? "";
  return { heading: headingOf("source", element("span", "", file)), list: new List("source", rows, draw, widthOf) };
}

export function versionColumns(recording: Recording, detail: Detail): Column<MarkedRow>[] {
  const rowsOf = (version: Version | undefined): MarkedRow["row"][] => version?.rows.map((i) => detail.rows[i]) ?? [];
  const digits = digitsFor(recording);
  const draw = ({ row: [text, ...lines], mark, was }: MarkedRow, block: BlockFacts | undefined): HTMLElement => {
    const row = element(
      "div",
      `row ${mark}`,
      gutter(recording, lines[0], digits),
      element("span", "code", ...colourIr(text)),
    );
    if (block?.predecessors.length) row.append(element("span", "comment", ...aboutBlock(text, block)));
    if (was !== undefined) row.title = `was: ${was.trim()}`;
    return onLines(row, lines);
  };
  return detail.versions.map((version, i) => {
    const rows = rowsOf(version);
    const marked = markChanges(version.run < 0 ? rows : rowsOf(detail.versions[i - 1]), rows);
    const blocks = blocksOf(rows);
    const blockOf = ({ row: [text], mark }: MarkedRow): BlockFacts | undefined =>
      mark === "removed" ? undefined : blocks.get(labelOf(text) ?? "");
    const widthOf = (each: MarkedRow): number => {
      const reached = blockOf(each)?.predecessors.length ?? 0;
      return each.row[0].length + digits + MARGINS + (reached && 5 * reached + 14);
    };
    const run = recording.index.runs[version.run];
    const tally = (mark: string, sign: string): Node[] => {
      const count = marked.filter((each) => each.mark === mark).length;
      return count === 0 ? [] : [element("b", `${mark}-count`, `${sign}${count}`)];
    };
    const size = rows.filter(([text]) => text.startsWith("  ")).length;
    const heading = headingOf(
      run?.pass ?? "start",
      ...tally("added", "+"),
      ...tally("changed", "~"),
      ...tally("removed", "\u2212"),
      element(
        "span",
        "",
        [size === 0 ? "removed" : counted(size, "op"), ...(run ? [duration(run.ms)] : [])].join(" \u00b7 "),
      ),
    );
    if (run)
      heading.title = `Run ${version.run + 1} of ${recording.index.runs.length}. The time is for the whole program.`;
    return {
      heading,
      list: new List(run?.pass ?? "start", marked, (each) => draw(each, blockOf(each)), widthOf),
    };
  });
}

function aboutBlock(text: string, { predecessors, loop }: BlockFacts): (Node | string)[] {
  const link = (label: string): HTMLElement => {
    const made = element("span", "", label);
    made.dataset.id = label;
    return made;
  };
  const from = predecessors.flatMap((label) => [" ", link(label)]);
  return [
    "  \u2190",
    ...from,
    ...(loop === undefined ? [] : loop === labelOf(text) ? [", loop"] : [", in loop ", link(loop)]),
  ];
}

function headingOf(name: string, ...about: Node[]): HTMLElement {
  return Object.assign(element("button", "heading", element("h2", "", name), ...about), { ariaExpanded: "true" });
}

function digitsFor(recording: Recording): number {
  return `${recording.lines.length}`.length;
}

function gutter(recording: Recording, line: number | undefined, digits: number): HTMLElement {
  const number = element(
    "span",
    "gutter",
    `${line === undefined ? "" : recording.lines[line].number}`.padStart(digits),
  );
  if (line !== undefined) number.title = recording.placeOf(line);
  return number;
}

export function onLines(row: HTMLElement, lines: readonly number[]): HTMLElement {
  if (lines.length > 0) row.dataset.lines = [...new Set(lines)].join(" ");
  return row;
}
