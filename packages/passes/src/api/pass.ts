/** What a pass is and what it may use. Built-in passes and plugins are written against just this. */
import type { Budgets } from "@shapec/consteval";
import type { Diagnostic, Func, Module, Scratch, Span } from "@shapec/ir";
import type { Editor } from "./editor.ts";
import type { Facts } from "./facts.ts";

interface PassInfo {
  readonly name: string;
  readonly description?: string;
  /** The analyses of the whole module that are still right after the pass has changed something. */
  readonly preserves?: readonly Analysis<unknown>[];
}

export interface FunctionPass extends PassInfo {
  /** Whether it takes callees before their callers. */
  readonly isBottomUp?: boolean;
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
  /** An analysis that has this is never dropped: it is told of each function that changes. */
  update?(result: T, changed: Func): void;
  /** @internal The facts that it rests on. It is dropped when one of them changes. */
  readonly dependsOn?: readonly (keyof Facts)[];
  /** @internal The analysis of which this is the public face. Both are kept or dropped together. */
  readonly wraps?: Analysis<unknown>;
}

/** Computed on request, and kept until the function changes. */
export interface FunctionAnalysis<T> {
  readonly name: string;
  compute(fn: Func, context: PassContext): T;
  /** @internal */
  readonly dependsOn?: readonly (keyof Facts)[];
  /** @internal Only the last result is kept: to hold one for every function would cost more than computing it again. */
  readonly isTransient?: boolean;
  /** @internal It is kept through edits that leave the blocks and their edges as they are. */
  readonly readsOnlyEdges?: boolean;
}

export interface Analyses {
  get<T>(analysis: Analysis<T>): T;
  of<T>(analysis: FunctionAnalysis<T>, fn: Func): T;
  /** Has it computed again at the next request, for a pass that preserves it only most of the time. */
  discard(analysis: Analysis<unknown>): void;
}

/** A remark belongs to the function that is being edited. */
export interface Remarks {
  applied(span: Span, message: string): void;
  /** For a rewrite that copied the body of `inlined` into this function. */
  applied(span: Span, message: string, inlined: Func): void;
  missed(span: Span, message: string): void;
}

/** For optional evaluation. Past one of these, the call is left to run time. */
export interface FoldBudgets extends Budgets {
  /** The parts of a constant that may be written into the program. */
  readonly result: number;
  /** Steps for the whole compilation. */
  readonly total: number;
  /** The instructions that one loop or call may be unfolded into. */
  readonly code?: number;
}

export interface Settings {
  readonly trustPure: boolean;
  /** For evaluation that the language requires. */
  readonly budgets: Budgets;
  readonly foldBudgets: FoldBudgets;
  /** The module as the required passes left it. Once it has been optimized, this compiles it again. */
  asWritten(): Module;
}

export interface PassContext {
  readonly module: Module;
  /** @internal */
  readonly settings: Settings;
  readonly facts: Facts;
  readonly analyses: Analyses;
  readonly editor: Editor;
  /** Tables by id that cost no allocation. They are lent until `run`, or the `change` of an `edit`, returns. */
  readonly scratch: Scratch;
  /** Undefined unless someone reads them, so `remarks?.missed(...)` costs nothing. */
  readonly remarks: Remarks | undefined;
  report(diagnostic: Diagnostic): void;
  /** Turns the editor to `fn` while `change` runs. */
  edit(fn: Func, change: () => void): void;
  /** Whether the function is new to this pass, or has changed since the pass last ended. */
  isDirty(fn: Func): boolean;
  /** For a bottom-up pass that has learned something of the function: its callers get a turn, changed or not. */
  revisitCallers(): void;
  /** @internal */
  learn(facts: Partial<Facts>): void;
}
