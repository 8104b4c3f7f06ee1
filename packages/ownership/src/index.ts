export { analyzeOwnership } from "./analyze.ts";
export { CallGraph } from "./call-graph.ts";
export type { FunctionOwnership, Mark, Ownership } from "./marks.ts";
