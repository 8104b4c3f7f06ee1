/** The warnings that have been found so far. */
import { type Diagnostic, type Note, type Span, warning } from "@shapec/ir";
import { type Program, suggest } from "@shapec/resolve";
import type { Name } from "@shapec/syntax";

/** Each search for a similar name reads all names, so only the first warnings get one. */
const MAX_SUGGESTIONS = 100;

export interface Finding {
  readonly code: string;
  readonly message: string;
  readonly span: Span;
  readonly notes: readonly Note[];
  /** Whether no branch comes before it in its function. */
  readonly isReached: boolean;
}

export class Findings {
  /** By place and code: a body may be read more than once. */
  readonly found = new Map<string, Finding>();
  /** Calls whose results are dropped, each with what to report if it turns out to have no effect. */
  readonly dropped: { readonly call: Span; readonly report: () => void }[] = [];
  hasBranched = false;

  constructor(
    readonly program: Program,
    private readonly spent = { suggestions: 0 },
  ) {}

  /** For code whose warnings may be thrown away. */
  fork(): Findings {
    return new Findings(this.program, this.spent);
  }

  warn(code: string, message: string, span: Span, notes: readonly Note[]): void {
    const key = `${span.file.path} ${span.start} ${span.end} ${code}`;
    if (!this.found.has(key)) this.found.set(key, { code, message, span, notes, isReached: !this.hasBranched });
  }

  suggest(written: Name, ...groups: Iterable<string>[]): Note[] {
    return this.spent.suggestions++ < MAX_SUGGESTIONS ? suggest(this.program, written, ...groups) : [];
  }

  /** `areIdle` tells whether the call written at each span does nothing but give a value. */
  diagnostics(areIdle: (calls: readonly Span[]) => readonly boolean[]): Diagnostic[] {
    const idle = areIdle(this.dropped.map(({ call }) => call));
    for (const [i, { report }] of this.dropped.entries()) if (idle[i]) report();
    return Array.from(this.found.values(), ({ code, message, span, notes }) => warning(code, message, span, notes));
  }
}
