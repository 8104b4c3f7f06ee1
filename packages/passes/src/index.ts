export { DEFAULT_FOLD_BUDGETS } from "./constants/folder.ts";
export * from "./kinds/index.ts";
export { PassCrash, PipelineError } from "./manager/errors.ts";
export { type Instrument, type ManagerOptions, PassManager } from "./manager/manager.ts";
export type { FoldBudgets } from "./manager/pass.ts";
export { listPasses, type OptLevel, type PassListing } from "./manager/plan.ts";
export type { Remark } from "./manager/remarks.ts";
export * from "./plugin-interface.ts";
