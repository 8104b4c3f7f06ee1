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
  type Span,
  scratch,
  type Value,
  verifyModule,
} from "@shapec/ir";
import { builtinDefinition } from "@shapec/stdlib";
import { DEFAULT_FOLD_BUDGETS } from "../analyses/constants/folder.ts";
import { constantsOf, localConstants } from "../analyses/constants/rules.ts";
import { type Facts, initialFacts, type Purity } from "../api/facts.ts";
import type { FoldBudgets, Pass } from "../api/pass.ts";
import type { Plugin } from "../api/plugin.ts";
import { areIdle } from "../checks/idle-calls.ts";
import { checkPurity, puritiesOf, purityOf, recheckPurity } from "../checks/purity.ts";
import { type OptLevel, type Pipeline, pipeline, type Row } from "../pipeline.ts";
import { PassCrash } from "./errors.ts";
import { runPluginPass } from "./misuse.ts";
import { planRows } from "./plan.ts";
import { type Remark, RemarkLog } from "./remarks.ts";
import { MAX_GROUP, traverse } from "./traversal.ts";
import { type PassRun, Workspace } from "./workspace.ts";

/** Printing, timing and verifying surround the passes, which know nothing of them. */
export interface Instrument {
  beforePass?(pass: string, module: Module): void;
  /** `changed` is undefined if the pass changed nothing, and may be empty if it changed only the module's tables. */
  afterPass?(pass: string, module: Module, changed: readonly Func[] | undefined, rewrites: number): void;
}

export interface ManagerOptions {
  readonly annotated?: Annotated;
  /** For a module that has been through the built-in required passes: what they found. They do not run again. */
  readonly facts?: Facts;
  /** The built-in one by default. */
  readonly pipeline?: Pipeline;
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
  /** Gives the module afresh, as the required passes leave it, for a fact that is first read after optimizing. */
  readonly again?: () => Module;
}

function isBuiltIn(pass: Pass): boolean {
  return pipeline.some((row) => typeof row !== "string" && row.pass === pass);
}

export class PassManager {
  private readonly workspace: Workspace;
  private readonly rows: readonly Row[];
  private readonly log: RemarkLog | undefined;
  private readonly lastRuns = new Map<Pass, number>();
  private runs = 0;
  private isOptimized = false;

  constructor(
    readonly module: Module,
    private readonly options: ManagerOptions = {},
  ) {
    this.rows = planRows(options.pipeline ?? pipeline, options.optLevel ?? 2, options.passes, options.plugins ?? []);
    this.log = options.remarks ? new RemarkLog(() => this.workspace.editor.draft?.fn) : undefined;
    const settings = {
      trustPure: options.trustPure ?? false,
      budgets: { ...DEFAULT_BUDGETS, ...options.budgets },
      foldBudgets: { ...DEFAULT_FOLD_BUDGETS, ...options.foldBudgets },
      asWritten: () => (this.isOptimized && options.again ? options.again() : module),
    };
    this.workspace = new Workspace(
      module,
      settings,
      options.facts ?? initialFacts(options.annotated ?? NOTHING_ANNOTATED),
      this.rows.some(({ level }) => level > 0),
    );
  }

  get facts(): Facts {
    return this.workspace.facts;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.workspace.diagnostics;
  }

  /** How many rewrites have been made. */
  get rewrites(): number {
    return this.workspace.editor.rewrites;
  }

  get remarks(): readonly Remark[] {
    return this.log?.list({ byFunction: false }) ?? [];
  }

  /** The same, but what was said of a place in several functions is there once for each. */
  get remarksByFunction(): readonly Remark[] {
    return this.log?.list({ byFunction: true }) ?? [];
  }

  /** The required passes: the same at every level, and the only ones that give facts. */
  analyze(): void {
    if (this.options.verifyEach) this.verify("lower", undefined);
    this.runRows(this.rows.filter(({ level, pass }) => level === 0 && !(this.options.facts && isBuiltIn(pass))));
  }

  /** The verdict on any function, whether or not it claims to be pure. Ask before `optimize`. */
  purityOf(fn: Func): Purity {
    return purityOf(fn, this.workspace);
  }

  /** The same for many functions, in linear time. */
  puritiesOf(fns: readonly Func[]): Purity[] {
    return puritiesOf(fns, this.workspace);
  }

  /** Whether the call written at each span does nothing but give a value. Ask before `optimize`. */
  areIdle(spans: readonly Span[]): boolean[] {
    return areIdle(spans, this.workspace);
  }

  /** The value of an operand, if its function and the module's constants settle it. Ask before `optimize`. */
  constantOf(fn: Func, operand: Operand): Value | undefined {
    return constantsOf([resolve(operand)], this.workspace.analyses.of(localConstants, fn).solution)[0];
  }

  /** Gives what plugins' optional passes have reported. */
  optimize(): Diagnostic[] {
    const { editor, diagnostics } = this.workspace;
    const earlier = diagnostics.length;
    editor.fuel = this.options.fuel ?? Infinity;
    this.isOptimized = true;
    this.runRows(this.rows.filter(({ level }) => level > 0));
    for (const fn of this.module.functions.values()) renumber(fn);
    return diagnostics.slice(earlier);
  }

  /**
   * Neighbouring function passes run as a group, unless someone watches or counts: then each goes over the whole module
   * before the next. The code comes out the same, except where a budget runs out on a callee that is less optimized.
   */
  private runRows(rows: readonly Row[]): void {
    const { instruments = [], verifyEach, passes } = this.options;
    const isWatched = instruments.length > 0 || verifyEach || passes || this.workspace.editor.fuel < Infinity;
    const joins = (row: Row | undefined): boolean =>
      !isWatched && row !== undefined && row.plugin === undefined && !("runOnModule" in row.pass);
    // A pass may compile another module.
    const { lent } = scratch;
    let group: PassRun[] = [];
    for (const [i, row] of rows.entries()) {
      // The pipeline repeats itself in rounds, where a pass need not see a function again that it has finished with.
      const previous = (passes ? undefined : this.lastRuns.get(row.pass)) ?? -1;
      if (group.length === 0 && this.workspace.revision <= previous) continue;
      const { pass, plugin, ignores = [] } = row;
      group.push({ pass, plugin, ignores, number: ++this.runs, previous, remarks: this.log?.for(pass.name) });
      this.lastRuns.set(row.pass, this.runs);
      if (joins(row) && joins(rows[i + 1]) && group.length < MAX_GROUP) continue;
      this.runGroup(group);
      group = [];
    }
    if (lent === 0) scratch.clear();
  }

  /** A group of more than one has only built-in function passes, and nobody watches it. */
  private runGroup(group: readonly PassRun[]): void {
    const { module, workspace } = this;
    const { instruments = [], verifyEach } = this.options;
    const [{ pass, plugin }] = group;
    const earlier = this.rewrites;
    workspace.running = group[0];
    workspace.editor.distrustsEdits = plugin !== undefined;
    for (const instrument of instruments) instrument.beforePass?.(pass.name, module);
    const { lent } = scratch;
    try {
      if (plugin !== undefined) runPluginPass(pass, workspace);
      else if ("runOnModule" in pass) pass.runOnModule(module, workspace);
      else traverse(group, workspace);
    } catch (cause) {
      throw new PassCrash(workspace.running.pass.name, plugin, workspace.editor.draft?.fn.name, cause);
    } finally {
      scratch.lent = lent;
    }
    const changed = workspace.commit(group.map((run) => run.pass));
    // What a plugin leaves is always checked: a fault in it would otherwise surface as one of a later pass.
    if (plugin !== undefined) this.verify(pass.name, plugin);
    for (const instrument of instruments)
      instrument.afterPass?.(pass.name, module, changed && [...new Set(changed)], this.rewrites - earlier);
    if (plugin === undefined && verifyEach && changed) this.verify(pass.name, plugin);
    if (plugin !== undefined && changed) this.recheck(changed);
  }

  /** A plugin may have added an effect. Taking back a claim is no optimization, so it needs no fuel. */
  private recheck(changed: readonly Func[]): void {
    const { workspace } = this;
    const { editor } = workspace;
    const { fuel, rewrites } = editor;
    editor.fuel = Infinity;
    recheckPurity(changed, workspace);
    Object.assign(editor, { fuel, rewrites });
    workspace.commit([checkPurity]);
  }

  private verify(pass: string, plugin: string | undefined): void {
    const [first] = verifyModule(this.module, builtinDefinition);
    if (first) throw new PassCrash(pass, plugin, undefined, `it left invalid IR: ${first.message}`);
  }
}
