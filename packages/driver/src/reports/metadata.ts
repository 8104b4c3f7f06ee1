/** `metadata --format json`. */

import type { DeclaredFunction, EvaluatedItem, Metadata, SourceFile, Span } from "@shapec/ir";
import type { CallFacts, PassManager, Purity, Verdict } from "@shapec/passes";

interface Place {
  readonly file: string;
  readonly line: number;
}

/** An annotated item, as `shapec metadata` prints it. */
export interface ItemJson {
  readonly name: string;
  readonly kind: string;
  readonly file: string;
  readonly line: number;
  readonly annotations: readonly { readonly name: string; readonly metadata: Metadata }[];
  readonly metadata: Metadata;
  /** Null where none is claimed. */
  readonly purity: Verdict | null;
  readonly calls: readonly {
    readonly file: string;
    readonly line: number;
    readonly metadata: Metadata;
    readonly annotations?: CallFacts["annotations"];
  }[];
}

/** What all compilations have found out about one declaration. */
interface Findings {
  readonly name: string;
  readonly kind: string;
  readonly place: Place;
  item: EvaluatedItem | undefined;
  claimed: Verdict | undefined;
  inferred: Purity | undefined;
  readonly calls: (Place & { readonly metadata: Metadata })[];
}

const FORMAT_VERSION = 1;
const BY_GRAVITY: readonly Verdict[] = ["verified", "unverified", "refuted"];

function isWorse(verdict: Verdict, than: Verdict | undefined): boolean {
  return than === undefined || BY_GRAVITY.indexOf(verdict) > BY_GRAVITY.indexOf(than);
}

/** The verdict on every declared function, claimed or not. A function with copies is here once for each. */
export function inferredPurity(passes: PassManager): [DeclaredFunction, Purity][] {
  const declared = [...(passes.facts.annotated.functions?.() ?? [])];
  const verdicts = passes.puritiesOf(declared.flatMap(([name]) => passes.module.functions.get(name) ?? []));
  return declared.map(([, declaration], i) => [declaration, verdicts[i]]);
}

/** The worse of two verdicts on one function, with the effects of both. */
export function worsePurity(old: Purity | undefined, found: Purity): Purity {
  if (!old) return found;
  const effects = [...new Set([...old.effects, ...found.effects])].sort();
  return { ...(isWorse(found.verdict, old.verdict) ? found : old), effects };
}

/**
 * Gathers the items of several compilations. One that several of them see is listed once, with all of its calls and
 * the worst of its verdicts: a file that imports it may pass it something with an effect.
 */
export class MetadataReport {
  private readonly findings = new Map<string, Findings>();
  private readonly listed = new Set<Findings>();

  /** With `all`, functions without annotations are listed too, and each function with its inferred effects. */
  constructor(private readonly options: { readonly all: boolean }) {}

  /** Lists the entry file's items, and those imported ones whose metadata a call in it resolves. */
  add(entry: SourceFile, passes: PassManager, nameOf: (file: SourceFile) => string): void {
    const { facts } = passes;
    const placeOf = ({ file, start }: Span): Place => ({ file: nameOf(file), line: file.position(start).line });
    const imported: Findings[] = [];
    const own = new Map<Findings, number>();
    const about = ({ name, kind, nameSpan }: EvaluatedItem | DeclaredFunction): Findings => {
      const place = placeOf(nameSpan);
      const key = JSON.stringify([place.file, nameSpan.start, name]);
      const blank = { item: undefined, claimed: undefined, inferred: undefined };
      const found = this.findings.get(key) ?? { name, kind, place, ...blank, calls: [] };
      this.findings.set(key, found);
      if (nameSpan.file === entry) own.set(found, nameSpan.start);
      return found;
    };
    for (const item of facts.items) {
      const found = about(item);
      const verdict = facts.purity.get(item.body ?? "")?.verdict;
      found.item ??= item;
      if (verdict && isWorse(verdict, found.claimed)) found.claimed = verdict;
      const calls = (facts.calls.get(item) ?? []).filter(({ span }) => span.file === entry);
      for (const { span, metadata, annotations } of calls)
        found.calls.push({ ...placeOf(span), metadata, ...(annotations.length > 1 && { annotations }) });
      if (calls.length > 0 && !own.has(found)) imported.push(found);
    }
    for (const [declaration, purity] of this.options.all ? inferredPurity(passes) : []) {
      const found = about(declaration);
      found.inferred = worsePurity(found.inferred, purity);
    }
    const inOrder = this.options.all ? [...own].sort((a, b) => a[1] - b[1]) : [...own];
    for (const found of [...imported, ...inOrder.map(([each]) => each)]) this.listed.add(found);
  }

  items(): ItemJson[] {
    return Array.from(this.listed, ({ name, kind, place, item, claimed, inferred, calls }) => ({
      name,
      kind,
      ...place,
      annotations: item?.uses.map(({ definition, metadata }) => ({ name: definition.name, metadata })) ?? [],
      metadata: item?.metadata ?? {},
      purity: claimed ?? null,
      ...(inferred && { inferred: inferred.verdict, effects: inferred.effects.toSorted(), reason: inferred.reason }),
      calls,
    }));
  }

  render(): string {
    return `${JSON.stringify({ version: FORMAT_VERSION, items: this.items() }, null, 2)}\n`;
  }
}
