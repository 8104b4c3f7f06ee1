import { resolve } from "node:path";
import { type BuildJsOptions, type Built, buildJs } from "@shapec/backend-js";
import { type Diagnostic, type Module, warning } from "@shapec/ir";
import type { Analyzed } from "../compile/pipeline.ts";
import { runtimeSource } from "./runtime-source.ts";
import { interfaceOf } from "./signatures.ts";

type BuildOptions = Partial<Pick<BuildJsOptions, "caching" | "printsCacheStats" | "threads">> & {
  readonly richResults?: boolean;
};

/** An optimized program as an ES module that will be at `outFile`. Nothing is written. */
export function buildModule(
  { sources, lowered }: Pick<Analyzed, "sources" | "lowered">,
  module: Module,
  outFile: string,
  options: BuildOptions = {},
): Built & { warnings: Diagnostic[] } {
  const declared = { ...interfaceOf(module, lowered), richResults: options.richResults };
  const built = buildJs(module, {
    outFile: resolve(outFile),
    declared,
    caching: options.caching ?? {},
    printsCacheStats: options.printsCacheStats ?? false,
    threads: options.threads,
    runtime: runtimeSource(),
    nameOf: (file) => sources.stableName(file),
    pathOf: (file) => resolve(file.path),
  });
  const warnings = declared.signatures
    .filter(({ fn, name }) => fn.name !== name)
    .map(({ fn, name }) => {
      const reason = "JavaScript would take the module for a promise";
      return warning("renamed-export", `\`${fn.name}\` is exported as \`${name}\`: ${reason}`, fn.span);
    });
  return { ...built, warnings };
}
