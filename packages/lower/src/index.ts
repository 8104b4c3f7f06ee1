export { type Lowered, lowerProgram } from "./lower-program.ts";
export type { Evaluation, LowerHost } from "./model/host.ts";
export type { NameReference } from "./model/program.ts";
export { spanOfPath } from "./names/load.ts";
