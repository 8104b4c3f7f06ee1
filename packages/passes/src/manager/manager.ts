import { type Budgets, DEFAULT_BUDGETS } from "@shapec/consteval";
import {
  type Annotated,
  type Diagnostic,
  type Func,
  type Module,
  NOTHING_ANNOTATED,
  type Operand,
  renumber,
  resolve,
  type Value,
  verifyModule,
} from "@shapec/ir";
import { purityOf } from "../checks/purity.ts";
import { DEFAULT_FOLD_BUDGETS } from "../constants/folder.ts";
import { constantsOf, localConstants } from "../constants/rules.ts";
import { PassCrash } from "./errors.ts";
import type { Facts, Purity } from "./facts.ts";
import type { FoldBudgets, FunctionPass, Pass, Plugin } from "./pass.ts";
import { type OptLevel, planSteps, type Step } from "./plan.ts";
import { type Remark, RemarkLog } from "./remarks.ts";
import { type Snapshot, Workspace } from "./workspace.ts";

/** Printing, timing and verifying surround the passes, which know nothing of them. */
export interface Instrument {
  beforePass?(pass: string, module: Module): void;
  /** `changed` is undefined if the pass changed nothing, and may be empty if it changed only the module's tables. */
  afterPass?(pass: string, module: Module, changed: readonly Func[] | undefined): void;
}

export interface ManagerOptions {
  readonly annotated?: Annotated;
  readonly optLevel?: OptLevel;
  /** Optional passes to run instead of the level's. */
  readonly passes?: readonly string[];
  readonly plugins?: readonly Plugin[];
  readonly trustPure?: boolean;
  /** How many rewrites optional passes may make. */
  readonly fuel?: number;
  readonly verifyEach?: boolean;
  readonly remarks?: boolean;
  readonly budgets?: Partial<Budgets>;
  readonly foldBudgets?: Partial<FoldBudgets>;
  readonly instruments?: readonly Instrument[];
}

export class PassManager {
  private readonly workspace: Workspace;
  private readonly steps: readonly Step[];
  private readonly log: RemarkLog | undefined;
  private readonly lastEnded = new Map<Pass, { readonly snapshot: Snapshot; readonly disturbances: number }>();

  constructor(
    readonly module: Module,
    private readonly options: ManagerOptions = {},
  ) {
    this.steps = planSteps(options.optLevel ?? 2, options.passes, options.plugins ?? []);
    this.log = options.remarks ? new RemarkLog() : undefined;
    const settings = {
      trustPure: options.trustPure ?? false,
      budgets: { ...DEFAULT_BUDGETS, ...options.budgets },
      foldBudgets: { ...DEFAULT_FOLD_BUDGETS, ...options.foldBudgets },
    };
    this.workspace = new Workspace(module, settings, options.annotated ?? NOTHING_ANNOTATED);
  }

  get facts(): Facts {
    return this.workspace.facts;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.workspace.diagnostics;
  }

  get remarks(): readonly Remark[] {
    return this.log?.list() ?? [];
  }

  /** The required passes: the same at every level, and the only ones that give facts and diagnostics. */
  analyze(): void {
    if (this.options.verifyEach) this.verify("lower", undefined);
    for (const step of this.steps) if (step.required) this.runStep(step);
  }

  /** The verdict on any function, whether or not it claims to be pure. Ask before `optimize`. */
  purityOf(fn: Func): Purity {
    return purityOf(fn, this.workspace);
  }

  /** The value of an operand, if its function and the module's constants settle it. Ask before `optimize`. */
  constantOf(fn: Func, operand: Operand): Value | undefined {
    return constantsOf([resolve(operand)], this.workspace.analyses.of(localConstants, fn).solution)[0];
  }

  optimize(): void {
    this.workspace.fuel = this.options.fuel ?? Infinity;
    for (const step of this.steps) if (!step.required) this.runStep(step);
    for (const fn of this.module.functions.values()) renumber(fn);
  }

  private runStep({ pass, plugin }: Step): void {
    const { module, workspace } = this;
    const { instruments = [], verifyEach, passes } = this.options;
    // The pipeline repeats itself in rounds, where a pass need not see a function again that it has finished with.
    const last = passes ? undefined : this.lastEnded.get(pass);
    if (last?.snapshot === workspace.snapshot) return;
    workspace.baseline = last?.disturbances ?? 0;
    workspace.remarks = this.log?.for(pass.name);
    for (const instrument of instruments) instrument.beforePass?.(pass.name, module);
    try {
      if ("runOnModule" in pass) pass.runOnModule(module, workspace);
      else this.runOnFunctions(pass);
    } catch (cause) {
      throw new PassCrash(pass.name, plugin, workspace.current?.name, cause);
    }
    const changed = workspace.commit(pass);
    this.lastEnded.set(pass, { snapshot: workspace.snapshot, disturbances: workspace.disturbances });
    for (const instrument of instruments) instrument.afterPass?.(pass.name, module, changed);
    // What a plugin leaves is always checked: a fault in it would otherwise surface as one of a later pass.
    if (plugin !== undefined || (verifyEach && changed)) this.verify(pass.name, plugin);
  }

  private runOnFunctions(pass: FunctionPass): void {
    const { workspace } = this;
    let fn: Func;
    const run = (): void => pass.run(fn, workspace);
    for (fn of this.module.functions.values()) if (workspace.isFresh(fn)) workspace.edit(fn, run);
  }

  private verify(pass: string, plugin: string | undefined): void {
    const [first] = verifyModule(this.module);
    if (first) throw new PassCrash(pass, plugin, undefined, `it left invalid IR: ${first.message}`);
  }
}
