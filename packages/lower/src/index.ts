export { omittedArguments } from "./body/arguments.ts";
export { type Lowered, lowerOnly, lowerProgram, type Resolved, resolveOnly } from "./lower-program.ts";
export type { ComptimeOutcome, LowerHost } from "./model/host.ts";
