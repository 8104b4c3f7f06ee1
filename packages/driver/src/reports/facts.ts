/** What the required passes found, as plain data that is about as large as the program. */
import { DEFAULT_BUDGETS, metadataJson } from "@shapec/consteval";
import type { DeclaredFunction, MetadataValue, SourceFile } from "@shapec/ir";
import type { Purity } from "@shapec/passes";
import type { Analyzed } from "../compile/pipeline.ts";
import { type ItemJson, inferredPurity, MetadataReport, worsePurity } from "./metadata.ts";

export interface FactsJson {
  readonly version: number;
  readonly items: readonly ItemJson[];
  /** Every declared function and method of every file, annotated or not. */
  readonly functions: readonly {
    readonly name: string;
    readonly file: string;
    readonly line: number;
    /** Each kind that it can reach, such as "writes-world". None if it is pure. */
    readonly effects: readonly string[];
  }[];
  /** In the form that metadata has. One that is too large for that is left out. */
  readonly constants: Readonly<Record<string, MetadataValue>>;
}

const FORMAT_VERSION = 1;

/** The module must not have been optimized. */
export function describeFacts({ sources, passes }: Analyzed): FactsJson {
  const nameOf = (file: SourceFile): string => sources.stableName(file);
  const report = new MetadataReport({ all: false });
  report.add(sources.entry, passes, nameOf);
  // A function with `const` parameters is there once for each copy.
  const byName = new Map<DeclaredFunction["nameSpan"], readonly [DeclaredFunction, Purity]>();
  for (const [declared, purity] of inferredPurity(passes)) {
    byName.set(declared.nameSpan, [declared, worsePurity(byName.get(declared.nameSpan)?.[1], purity)]);
  }
  const functions = Array.from(byName.values(), ([{ name, nameSpan }, { effects }]) => {
    const { file, start } = nameSpan;
    return { name, file: nameOf(file), line: file.position(start).line, effects: effects.toSorted() };
  });
  const constants = [...passes.facts.constants].flatMap(([name, value]) => {
    const json = metadataJson(value, [], DEFAULT_BUDGETS.size);
    return json === undefined ? [] : [[name, json] as const];
  });
  return { version: FORMAT_VERSION, items: report.items(), functions, constants: Object.fromEntries(constants) };
}
