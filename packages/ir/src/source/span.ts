/** A place in a file as people count it: lines and UTF-16 columns, both from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export class SourceFile {
  /** Most compilations report nothing, so lines are found on the first request. */
  private lineStarts: number[] | undefined = undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  position(offset: number): Position {
    const line = this.lineAt(offset);
    return { line, column: this.columnAt(offset, line) };
  }

  /** @internal With `columnAt`, for tables of so many places that an object for each would count. */
  lineAt(offset: number): number {
    const starts = this.lines();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  /** @internal */
  columnAt(offset: number, line: number): number {
    return offset - this.lines()[line - 1] + 1;
  }

  /** The text of a line, without its ending. */
  lineText(line: number): string {
    const starts = this.lines();
    return this.text.slice(starts[line - 1], starts[line]).replace(/\r?\n$/, "");
  }

  private lines(): number[] {
    if (this.lineStarts) return this.lineStarts;
    const starts = [0];
    for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) starts.push(at + 1);
    this.lineStarts = starts;
    return starts;
  }
}

/** UTF-16 offsets into a file. Syntax nodes are spans themselves, so locating an instruction allocates nothing. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** For code that no source text stands behind. */
export const NO_SPAN: Span = { file: new SourceFile("<generated>", ""), start: 0, end: 0 };

export function spanText(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}
