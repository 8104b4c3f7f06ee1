/** `metadata --format json`. */
import type { EvaluatedItem, Metadata, SourceFile, Span } from "@shapec/ir";
import type { Facts, Verdict } from "@shapec/passes";

interface Call {
  readonly file: string;
  readonly line: number;
  readonly metadata: Metadata;
}

interface Item {
  readonly name: string;
  readonly kind: string;
  readonly file: string;
  readonly line: number;
  readonly annotations: readonly { readonly name: string; readonly metadata: Metadata }[];
  readonly metadata: Metadata;
  readonly purity: Verdict | null;
}

const FORMAT_VERSION = 1;

/** Gathers the items of several compilations. One that several of them see is listed once, with all of its calls. */
export class MetadataReport {
  private readonly items = new Map<string, { item: Item; calls: Call[] }>();

  /** Takes the entry file's items, and those imported ones whose metadata a call in it resolves. */
  add(entry: SourceFile, facts: Facts, nameOf: (file: SourceFile) => string): void {
    const placeOf = ({ file, start }: Span): { file: string; line: number } => ({
      file: nameOf(file),
      line: file.position(start).line,
    });
    for (const item of facts.items) {
      const calls = (facts.calls.get(item) ?? []).filter(({ span }) => span.file === entry);
      if (item.span.file !== entry && calls.length === 0) continue;
      const place = placeOf(item.nameSpan);
      const key = JSON.stringify([place.file, item.nameSpan.start, item.name]);
      const listed = this.items.get(key) ?? { item: describe(item, place, facts), calls: [] };
      for (const { span, metadata } of calls) listed.calls.push({ ...placeOf(span), metadata });
      this.items.set(key, listed);
    }
  }

  render(): string {
    const items = [...this.items.values()].map(({ item, calls }) => ({ ...item, calls }));
    return `${JSON.stringify({ version: FORMAT_VERSION, items }, null, 2)}\n`;
  }
}

function describe(item: EvaluatedItem, place: { file: string; line: number }, facts: Facts): Item {
  return {
    name: item.name,
    kind: item.kind,
    ...place,
    annotations: item.uses.map(({ definition, metadata }) => ({ name: definition.name, metadata })),
    metadata: item.metadata,
    purity: facts.purity.get(item.body ?? "")?.verdict ?? null,
  };
}
