/** What the search for likely mistakes needs from outside, and what it has found so far. */
import { type Diagnostic, type Note, type Span, warning } from "@shapec/ir";
import type { BuiltinMethod, Program } from "@shapec/resolve";
import { suggest } from "@shapec/resolve";
import type { Name } from "@shapec/syntax";

export interface MistakeHost {
  /** Every built-in method, by name. */
  readonly builtinMethods: ReadonlyMap<string, readonly BuiltinMethod[]>;
  /** Whether the call written at each span does nothing but give a value. */
  areIdle(calls: readonly Span[]): readonly boolean[];
}

/** Each search for a similar name reads all names, so only the first warnings get one. */
const MAX_SUGGESTIONS = 100;

export class Findings {
  /** By place and message: the default method of a trait is read once for each type. */
  private readonly warnings = new Map<string, Diagnostic>();
  private readonly dropped: { readonly call: Span; readonly report: () => void }[] = [];
  private methodNames: Map<string, string[]> | undefined;

  constructor(
    readonly program: Program,
    private readonly host: MistakeHost,
  ) {}

  warn(code: string, message: string, span: Span, notes: readonly Note[]): void {
    this.warnings.set(`${span.file.path} ${span.start} ${message}`, warning(code, message, span, notes));
  }

  /** Reports it later, if the call turns out to have no effect. */
  ifIdle(call: Span, report: () => void): void {
    this.dropped.push({ call, report });
  }

  suggest(written: Name, ...groups: Iterable<string>[]): Note[] {
    return this.warnings.size < MAX_SUGGESTIONS ? suggest(this.program, written, ...groups) : [];
  }

  /** The names of the built-in methods of a type. */
  methodsOf(type: string): readonly string[] {
    if (!this.methodNames) {
      this.methodNames = new Map();
      for (const [name, methods] of this.host.builtinMethods) {
        for (const { receiver } of methods) this.methodNames.set(receiver, [...this.methodsOf(receiver), name]);
      }
    }
    return this.methodNames.get(type) ?? [];
  }

  finish(): Diagnostic[] {
    const idle = this.host.areIdle(this.dropped.map(({ call }) => call));
    for (const [i, { report }] of this.dropped.entries()) if (idle[i]) report();
    return [...this.warnings.values()];
  }
}
