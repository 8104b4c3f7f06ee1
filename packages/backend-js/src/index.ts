export { type RuntimeSource, runtimeFunction } from "./build/link.ts";
export { type BuildJsOptions, type Built, buildJs } from "./build/module.ts";
export type { ExportParameter, ExportSignature, ModuleInterface } from "./build/signature.ts";
export { functionsToExpose, writeCacheSetup } from "./emit/memoized.ts";
export { writeProgram } from "./emit/program.ts";
export { writeThreadSetup } from "./emit/threads.ts";
