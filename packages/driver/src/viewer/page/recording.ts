/** The page's data, and the source text by line. */
import type { Detail, Index } from "../data.ts";

interface SourceLine {
  readonly file: string;
  /** From 1, within its file. */
  readonly number: number;
  readonly text: string;
}

/** Up to this many lines, the top level is shown with the functions that stand between its statements. */
const SMALL_PROGRAM = 120;

export class Recording {
  readonly index: Index;
  readonly lines: readonly SourceLine[];
  private readonly details: readonly string[];
  /** By line: the outermost function that it belongs to, or -1. */
  private readonly owners: Int32Array;

  constructor(data: string) {
    const [index, ...details] = data.split("\n");
    this.index = JSON.parse(index);
    this.details = details;
    this.lines = this.index.files.flatMap(({ name, text }) =>
      text.split("\n").map((line, i) => ({ file: name, number: i + 1, text: line })),
    );
    this.owners = new Int32Array(this.lines.length).fill(-1);
    const ranges = this.index.functions.flatMap(({ lines }, position) => (lines ? [{ lines, position }] : []));
    ranges.sort((a, b) => a.lines[0] - b.lines[0] || b.lines[1] - a.lines[1]);
    for (const { lines, position } of ranges) {
      if (this.owners[lines[1]] < 0) this.owners.fill(position, lines[0], lines[1] + 1);
    }
  }

  /** The innermost function that a line is a part of, or else the top level. */
  functionAt(line: number): number {
    let found = this.index.functions.findIndex(({ lines }) => !lines);
    let least = Infinity;
    for (const [position, { lines }] of this.index.functions.entries()) {
      if (!lines || line < lines[0] || line > lines[1] || lines[1] - lines[0] >= least) continue;
      found = position;
      least = lines[1] - lines[0];
    }
    return found;
  }

  detailOf(position: number): Detail {
    return JSON.parse(this.details[position]);
  }

  /** The function's own lines, then those of the functions that were inlined into it. */
  linesFor(position: number, { rows }: Detail): number[] {
    const { functions } = this.index;
    const shown = new Set<number>();
    const add = ([first, last]: readonly [number, number]): void => {
      for (let line = first; line <= last; line++) shown.add(line);
    };
    const own = functions[position].lines;
    if (own) add(own);
    else {
      const isSmall = this.lines.length <= SMALL_PROGRAM;
      for (const [line, { text }] of this.lines.entries()) {
        const isBlank = text.trim() === "";
        if (isSmall || (this.owners[line] < 0 && (!isBlank || this.owners[line - 1] < 0))) shown.add(line);
      }
    }
    const others = new Set(rows.flatMap(([, ...lines]) => lines));
    for (const line of [...others].sort((a, b) => a - b)) {
      if (!shown.has(line)) add(functions[this.owners[line]]?.lines ?? [line, line]);
    }
    return [...shown];
  }

  placeOf(line: number): string {
    const { file, number } = this.lines[line];
    return this.index.files.length > 1 ? `${file}:${number}` : `line ${number}`;
  }
}
