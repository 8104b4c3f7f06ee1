import { type Diagnostic, error, help, type Note, type SourceFile, type Span, warning } from "@shapec/ir";
import { MAX_BRACKET_DEPTH, MAX_NESTING, MAX_SYNTAX_ERRORS } from "./limits.ts";

const FLATTEN = "move inner parts into variables or functions of their own";

/** Abandons a parse that went past a limit. */
export class LimitExceeded extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/** Collects the syntax errors of one file. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  private errorCount = 0;

  constructor(readonly file: SourceFile) {}

  span(start: number, end: number): Span {
    return { file: this.file, start, end };
  }

  error(message: string, start: number, end: number, notes: readonly Note[] = []): void {
    if (this.errorCount === MAX_SYNTAX_ERRORS) return;
    const last = ++this.errorCount === MAX_SYNTAX_ERRORS;
    const all = last ? [...notes, help(`only ${MAX_SYNTAX_ERRORS} syntax errors are shown for a file`)] : notes;
    this.diagnostics.push(error("syntax", message, this.span(start, end), all));
  }

  /** Withdraws the latest errors, until `count` diagnostics are left. */
  rewind(count: number): void {
    this.errorCount -= this.diagnostics.splice(count).length;
  }

  warn(message: string, span: Span, advice: string): void {
    if (this.diagnostics.length >= MAX_SYNTAX_ERRORS) return;
    this.diagnostics.push(warning("syntax", message, span, [help(advice)]));
  }

  bracketLimit(at: number): never {
    return this.limit(`brackets are nested more than ${MAX_BRACKET_DEPTH} deep`, at, at + 1, FLATTEN);
  }

  nestingLimit(start: number, end: number): never {
    return this.limit(`code is nested more than ${MAX_NESTING} levels deep`, start, end, FLATTEN);
  }

  limit(message: string, start: number, end: number, advice: string): never {
    throw new LimitExceeded(error("limit", message, this.span(start, end), [help(advice)]));
  }
}
