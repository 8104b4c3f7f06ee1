export type { Evaluation, LowerHost } from "./host.ts";
export { type Lowered, lowerProgram } from "./lower-program.ts";
export { spanOfPath } from "./names/load.ts";
export type { NameReference } from "./program.ts";
