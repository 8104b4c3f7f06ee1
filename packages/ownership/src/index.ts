export { analyzeOwnership } from "./analyze.ts";
export { mayRecurseThroughBuiltins } from "./invocations.ts";
export type { FunctionOwnership, Mark, Ownership } from "./marks.ts";
