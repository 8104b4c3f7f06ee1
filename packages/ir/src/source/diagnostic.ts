import type { SourceFile, Span } from "./span.ts";

type Severity = "error" | "warning";

/** Where something is, in the form that users see and JSON carries. Counted from 1; the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Puts `text` in place of what is at the location. */
export interface Edit extends Location {
  readonly text: string;
}

/** A step of an explanation (`note`) or a way to mend the fault (`help`), with a location if it has one. */
export interface Note extends Partial<Location> {
  readonly kind: "note" | "help";
  readonly message: string;
  /** The change that a `help` proposes, which an editor offers as a quick fix. */
  readonly edit?: Edit;
}

/** Plain data: `JSON.stringify` of a diagnostic is its public JSON form. */
export interface Diagnostic extends Location {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly notes: readonly Note[];
}

const sources = new WeakMap<Partial<Location>, SourceFile>();

export function locate({ file, start, end }: Span): Location {
  const from = file.position(start);
  const to = file.position(end);
  return { file: file.path, line: from.line, column: from.column, endLine: to.line, endColumn: to.column };
}

function located<T extends Partial<Location>>(item: T, span: Span): T {
  sources.set(item, span.file);
  return item;
}

/** The file that a diagnostic or note was made from, for quoting its line. */
export function sourceOf(item: Diagnostic | Note): SourceFile | undefined {
  return sources.get(item);
}

export function error(code: string, message: string, span: Span, notes: readonly Note[] = []): Diagnostic {
  return located({ severity: "error", code, message, ...locate(span), notes }, span);
}

export function warning(code: string, message: string, span: Span, notes: readonly Note[] = []): Diagnostic {
  return located({ severity: "warning", code, message, ...locate(span), notes }, span);
}

export function note(message: string, span?: Span): Note {
  return span ? located({ kind: "note", message, ...locate(span) }, span) : { kind: "note", message };
}

export function help(message: string): Note {
  return { kind: "help", message };
}

export function suggestion(message: string, span: Span, text: string): Note {
  return { kind: "help", message, edit: { ...locate(span), text } };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

/** Sorts in place: by file, in the order given, then by position. Those of any other file come first. */
export function inSourceOrder(diagnostics: Diagnostic[], files: readonly SourceFile[]): Diagnostic[] {
  const ranks = new Map(files.map((file, rank) => [file.path, rank]));
  const rank = ({ file }: Diagnostic): number => ranks.get(file) ?? -1;
  return diagnostics.sort((a, b) => rank(a) - rank(b) || a.line - b.line || a.column - b.column);
}
