/**
 * What the page is given. It imports nothing, since the page's script shares it.
 *
 * A line is a number from 0 that counts through all files in order, so one number says which file as well.
 */

/** Read when the page opens. */
export interface Index {
  readonly title: string;
  readonly files: readonly { readonly name: string; readonly text: string }[];
  /** Each time that a pass ran, in order. */
  readonly runs: readonly { readonly pass: string; readonly ms: number }[];
  readonly functions: readonly Listing[];
  /** The function to show first. */
  readonly initial: number;
}

export interface Listing {
  readonly name: string;
  /** What messages call it. */
  readonly label: string;
  /** Its first and last line. Undefined for the top level, which is all of every file. */
  readonly lines: readonly [number, number] | undefined;
  /** How many passes changed it. */
  readonly changes: number;
  readonly isRemoved: boolean;
  /** The functions that it was inlined into, by their positions. */
  readonly hosts: readonly number[];
}

/** A line of IR, then the source line that it stands for, then the lines of the calls that it was inlined at. */
export type Row = readonly [text: string, ...lines: number[]];

export interface Version {
  /** The run that made it, or -1 for the function as it was lowered. */
  readonly run: number;
  /** Positions in `rows`. None once the function is removed. */
  readonly rows: readonly number[];
}

export interface Note {
  readonly pass: string;
  readonly kind: "applied" | "missed";
  readonly message: string;
  readonly line: number;
}

/** Key and value, as text. */
export type Field = readonly [string, string];

/** One for each function, parsed only when the function is shown. */
export interface Detail {
  /** Most rows outlive most passes, so each is here once. */
  readonly rows: readonly Row[];
  readonly versions: readonly Version[];
  readonly remarks: readonly Note[];
  readonly metadata: readonly Field[];
  readonly calls: readonly { readonly line: number; readonly metadata: readonly Field[] }[];
  readonly purity: { readonly verdict: string; readonly reason: string } | undefined;
}
