/** All that the language server may use of the driver and of the packages behind it. None of it is promised to users. */
import type { Budgets } from "@shapec/consteval";

export { valuesOfList } from "@shapec/consteval";
export { PassCrash, PipelineError, type Plugin } from "@shapec/passes";
export { describe, kindOf } from "@shapec/runtime";
export { nativeModules } from "@shapec/stdlib";
export { type Baseline, baselineOf, type Draft, draft, resolveEntry } from "./compile/draft.ts";
export { type Analyzed, analyze, type PipelineOptions } from "./compile/pipeline.ts";
export { SourceChecks } from "./compile/source-checks.ts";
export { ABSENT } from "./files/file-system.ts";
export { contains } from "./files/paths.ts";
export { disk, diskState, identify } from "./node/disk.ts";
export { loadFormatter } from "./node/formatter.ts";
export { type ImportModule, loadPlugins } from "./node/plugins/load.ts";
export { shapeFilesIn } from "./node/walk.ts";
export { type Derived, DerivedCache } from "./project/derived.ts";
export { importRoutes } from "./project/imports.ts";
export { Project, type Stamp } from "./project/project.ts";
export { allowComment } from "./project/silence.ts";
export type { Sources } from "./project/sources.ts";
export { codeBlock, docComment, prose } from "./reports/markdown-text.ts";

/** What the `lsp` command hands to dist/lsp.js. */
export interface ServerSettings {
  readonly preludes: readonly string[];
  readonly stdlib: string | undefined;
  readonly plugins: readonly string[];
  readonly trustPure: boolean;
  readonly budgets: Budgets;
  readonly maxFileSize: number;
  /** For one analysis; 0 for none. Budgets bound each evaluation, but neither their number nor a plugin. */
  readonly timeoutSeconds: number;
}

export type Serve = (settings: ServerSettings, version: string) => void;
