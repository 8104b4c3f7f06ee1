/** The public API, which docs/api.md describes. What is exported here is promised. */

export type { CacheStats } from "@shapec/caching";
export type { Budgets } from "@shapec/consteval";
export { type Diagnostic, type Location, type Note, printModule, type Value } from "@shapec/ir";
export type { OptLevel } from "@shapec/passes";
export * from "@shapec/passes/plugin-interface";
export { type Json, type ServiceName, toJson } from "@shapec/runtime";
export {
  type Compilation,
  type CompileOptions,
  compile,
  type EmitOptions,
  type Emitted,
  emit,
  factsToJson,
  type OptimizeOptions,
  optimize,
  parse,
  type Remark,
  type RunOptions,
  run,
  type SyntaxTree,
} from "./api.ts";
export type { BundlerOptions } from "./bundlers/load.ts";
export { shapePlugin } from "./bundlers/plugin.ts";
export type { Engine } from "./engines/execute.ts";
export type { PassRun } from "./instruments/pass-runs.ts";
export { type PassTestOptions, testPass } from "./plugins/test-pass.ts";
export type { FactsJson } from "./reports/facts.ts";
