export { failWith, opaqueReached, unsetGlobal } from "./machine/faults.ts";
export { Machine } from "./machine/machine.ts";
export { type Budgets, DEFAULT_BUDGETS, type Outcome, type Stopped } from "./machine/outcome.ts";
export { deepCallers, instructionsOf, mayRecurseThroughBuiltins, reachedFrom } from "./machine/reach.ts";
export { runModule } from "./machine/run.ts";
export { failureToDiagnostic, framesAt, STACK_OVERFLOW } from "./machine/stack.ts";
export { evaluateMetadata, type MetadataEvaluation } from "./metadata/evaluate.ts";
export { metadataJson } from "./metadata/json.ts";
