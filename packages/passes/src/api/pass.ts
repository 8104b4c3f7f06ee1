/** What a pass is and what it may use. Built-in passes and plugins are written against just this. */
import type { Budgets } from "@shapec/consteval";
import type { Const, Diagnostic, Func, Module, Operand, Span, Value } from "@shapec/ir";
import type { Facts } from "./facts.ts";

interface PassInfo {
  readonly name: string;
  readonly description?: string;
  /** The analyses of the whole module that are still right after the pass has changed something. */
  readonly preserves?: readonly Analysis<unknown>[];
}

export interface FunctionPass extends PassInfo {
  run(fn: Func, context: PassContext): void;
}

/** Edits functions one at a time, through `context.edit`. */
export interface ModulePass extends PassInfo {
  runOnModule(module: Module, context: PassContext): void;
}

export type Pass = FunctionPass | ModulePass;

/** Computed on request, and kept until a pass that does not preserve it has changed the module. */
export interface Analysis<T> {
  readonly name: string;
  compute(module: Module, context: PassContext): T;
  /** An analysis that has this is never dropped: it is told of each function that changes. @internal */
  update?(result: T, changed: Func): void;
}

/** Computed on request, and kept until the function changes. */
export interface FunctionAnalysis<T> {
  readonly name: string;
  compute(fn: Func, context: PassContext): T;
}

export interface Analyses {
  get<T>(analysis: Analysis<T>): T;
  of<T>(analysis: FunctionAnalysis<T>, fn: Func): T;
  /** For a pass that preserves an analysis only most of the time. @internal */
  discard(analysis: Analysis<unknown>): void;
}

/**
 * Every change is one rewrite, which `--fuel` may refuse: then the method gives false, and the function must stay
 * as it is. Edits are swept up when the pass leaves the function; until then, `resolve` sees through replacements.
 */
export interface Editor {
  /** Deletes an instruction or block parameter, and points its uses at `replacement`. */
  replace(value: Operand, replacement: Operand): boolean;
  /** Deletes an instruction or block parameter that has no uses. */
  remove(value: Operand): boolean;
  /** Asks leave for one direct change to the function or the module. */
  rewrite(): boolean;
  /** The same, for a change that gives no other pass anything new to do, so that none looks again. @internal */
  tidy(): boolean;
  constant(value: Value): Const;
}

export interface Remarks {
  applied(span: Span, message: string): void;
  missed(span: Span, message: string): void;
}

/** For optional evaluation. Past one of these, the call is left to run time. */
export interface FoldBudgets extends Budgets {
  /** The parts of a constant that may be written into the program. */
  readonly result: number;
  /** Steps for the whole compilation. */
  readonly total: number;
}

export interface Settings {
  readonly trustPure: boolean;
  /** For evaluation that the language requires. */
  readonly budgets: Budgets;
  readonly foldBudgets: FoldBudgets;
}

export interface PassContext {
  readonly module: Module;
  /** @internal */
  readonly settings: Settings;
  readonly facts: Facts;
  readonly analyses: Analyses;
  readonly editor: Editor;
  /** Undefined unless someone reads them, so `remarks?.missed(...)` costs nothing. */
  readonly remarks: Remarks | undefined;
  report(diagnostic: Diagnostic): void;
  /** Turns the editor to `fn` while `change` runs. */
  edit(fn: Func, change: () => void): void;
  /** Whether the function is new to this pass, or has changed since the pass last ended. @internal */
  isFresh(fn: Func): boolean;
  /** @internal */
  learn(facts: Partial<Facts>): void;
}

/**
 * - `check`: after the built-in checks, at every level, on the IR as it was written. The place to report.
 * - `early`: after the first folding, before anything is inlined.
 * - `late`: after the last round of inlining and folding, before the final clean-up.
 */
export type ExtensionPoint = "check" | "early" | "late";

export interface PluginStep {
  readonly at: ExtensionPoint;
  readonly pass: Pass;
  /** Passes that must have run before. It is an error if the pipeline has one of them only later. */
  readonly after?: readonly string[];
}

export interface Plugin {
  readonly name: string;
  readonly passes: readonly PluginStep[];
}
