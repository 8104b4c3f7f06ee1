import type { SourceFile, Span } from "@shapec/ir";
import type { Remarks } from "../api/pass.ts";

export interface Remark {
  readonly pass: string;
  readonly kind: "applied" | "missed";
  readonly message: string;
  readonly span: Span;
}

/** Passes run in rounds and inlining copies code, so the same thing is said often; and a miss may be made good later. */
export class RemarkLog {
  private readonly said: Remark[] = [];

  for(pass: string): Remarks {
    return {
      applied: (span, message) => void this.said.push({ pass, kind: "applied", message, span }),
      missed: (span, message) => void this.said.push({ pass, kind: "missed", message, span }),
    };
  }

  /** In source order: each success once, and a pass's last miss at each place where it never succeeded. */
  list(): Remark[] {
    const files = new Map<SourceFile, number>();
    const placeOf = ({ pass, span }: Remark): string => `${files.get(span.file)} ${span.start} ${span.end} ${pass}`;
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
