export { failWith, opaqueReached, unsetGlobal } from "./machine/faults.ts";
export { Machine, type MachineOptions } from "./machine/machine.ts";
export { type Budgets, DEFAULT_BUDGETS, type Finished, type Outcome, type Stopped } from "./machine/outcome.ts";
export { runModule } from "./machine/run.ts";
export {
  callNotes,
  failureToDiagnostic,
  framesAt,
  MAX_CALL_DEPTH,
  STACK_OVERFLOW,
  type StackFrame,
} from "./machine/stack.ts";
export { evaluateMetadata, type MetadataEvaluation, type ResolvedCall } from "./metadata/evaluate.ts";
export { analyzeOwnership } from "./ownership/analyze.ts";
export type { FunctionOwnership, Mark, Ownership } from "./ownership/marks.ts";
export * from "./runtime/index.ts";
