import type { Func, SourceFile, Span } from "@shapec/ir";
import type { Remarks } from "../api/pass.ts";

export interface Remark {
  readonly pass: string;
  readonly kind: "applied" | "missed";
  readonly message: string;
  readonly span: Span;
  /** The name of the function that was being edited. After inlining, the span may lie in another. */
  readonly fn: string | undefined;
  /** The name of the function whose body the rewrite copied into that one. */
  readonly inlined: string | undefined;
}

/** Passes run in rounds and inlining copies code, so the same thing is said often; and a miss may be made good later. */
export class RemarkLog {
  private readonly said: Remark[] = [];

  constructor(private readonly edited: () => Func | undefined) {}

  for(pass: string): Remarks {
    const say = (kind: Remark["kind"], span: Span, message: string, inlined?: Func): void =>
      void this.said.push({ pass, kind, message, span, fn: this.edited()?.name, inlined: inlined?.name });
    return {
      applied: (span: Span, message: string, inlined?: Func) => say("applied", span, message, inlined),
      missed: (span, message) => say("missed", span, message),
    };
  }

  /**
   * In source order: each success once, and a pass's last miss at each place where it never succeeded. With
   * `byFunction`, the copies of a place in different functions count as different places.
   */
  list({ byFunction }: { readonly byFunction: boolean }): Remark[] {
    const files = new Map<SourceFile, number>();
    const placeOf = ({ pass, span, fn }: Remark): string =>
      JSON.stringify([files.get(span.file), span.start, span.end, pass, byFunction && fn]);
    const kept = new Map<string, Remark>();
    const succeeded = new Set<string>();
    for (const remark of this.said) {
      if (!files.has(remark.span.file)) files.set(remark.span.file, files.size);
      const place = placeOf(remark);
      if (remark.kind === "applied") succeeded.add(place);
      kept.set(remark.kind === "applied" ? `${place} ${remark.message}` : place, remark);
    }
    const rank = ({ span }: Remark): number => files.get(span.file) ?? 0;
    return [...kept.values()]
      .filter((remark) => remark.kind === "applied" || !succeeded.has(placeOf(remark)))
      .sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
  }
}
