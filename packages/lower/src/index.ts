export { type NameReference, spanOfPath } from "@shapec/resolve";
export { type Lowered, lowerProgram } from "./lower-program.ts";
export type { Evaluation, LowerHost } from "./model/host.ts";
