export { DEFAULT_FOLD_BUDGETS } from "./analyses/constants/folder.ts";
export * from "./analyses/kinds/index.ts";
// A back end knows no other facts than these.
export { ANY_KIND as ANYTHING, type ClosureTarget as Target, type KindFact as Fact } from "./analyses/kinds/index.ts";
export { isParallelCall, parallelCallsIn } from "./analyses/parallel-calls.ts";
export { mayBeZero } from "./analyses/ranges/arithmetic.ts";
export type { FoldBudgets } from "./api/pass.ts";
export { PassCrash, PipelineError } from "./manager/errors.ts";
export { type Instrument, type ManagerOptions, PassManager } from "./manager/manager.ts";
export { listPasses, type PassListing } from "./manager/plan.ts";
export type { Remark } from "./manager/remarks.ts";
export { type OptLevel, onlyExplains, pipeline } from "./pipeline.ts";
export * from "./plugin-interface.ts";
