/**
 * The module as passes see it, and the record of what they changed.
 *
 * Functions are edited in place, for speed. What is immutable is the snapshot: the module's revision and the facts.
 * A pass's patches to it say whether analyses must go.
 */
import {
  type Annotated,
  constant,
  type Diagnostic,
  type Func,
  type FuncId,
  type Module,
  NONE,
  normalize,
  type Operand,
} from "@shapec/ir";
import { enablePatches, Immer } from "immer";
import { census } from "../analyses/census.ts";
import { type Facts, initialFacts } from "../api/facts.ts";
import type {
  Analyses,
  Analysis,
  Editor,
  FunctionAnalysis,
  FunctionPass,
  Pass,
  PassContext,
  Remarks,
  Settings,
} from "../api/pass.ts";

interface Snapshot {
  /** The number of the last turn that changed the module. */
  readonly revision: number;
  readonly facts: Facts;
}

/** One run of a pass. Turns are numbered from 1. */
export interface Turn {
  readonly number: number;
  /** The pass's last turn, if it may skip what is undisturbed since; else -1. */
  readonly previous: number;
}

export class Workspace implements PassContext {
  snapshot: Snapshot;
  remarks: Remarks | undefined = undefined;
  /** The rewrites that may still be made. */
  fuel = Infinity;
  /** The function being edited, which a crash names. */
  current: Func | undefined = undefined;
  turn: Turn = { number: 0, previous: -1 };
  readonly diagnostics: Diagnostic[] = [];

  private readonly immer = new Immer({ autoFreeze: false });
  /** By function id, as are the tables that follow. */
  private readonly functions: Func[] = [];
  /** The turn in which the function last changed in more than tidiness. */
  private readonly disturbedAt: number[] = [];
  /** A table for each of `functionAnalyses`. */
  private readonly results: unknown[][] = [];
  private readonly functionAnalyses: FunctionAnalysis<unknown>[] = [];
  private readonly moduleAnalyses = new Map<Analysis<unknown>, unknown>();
  /** One for each analysis that has an `update`. */
  private readonly listeners: ((changed: Func) => void)[] = [];
  private edited: Func[] = [];
  private rewrites = 0;
  /** Counts the rewrites that may give a pass something new to do. */
  private disturbances = 0;
  private revision = 0;
  /** As the running pass has left them so far. */
  facts: Facts;

  constructor(
    readonly module: Module,
    readonly settings: Settings,
    annotated: Annotated,
  ) {
    enablePatches();
    for (const fn of module.functions.values()) this.idOf(fn);
    this.facts = Object.freeze(initialFacts(annotated));
    this.snapshot = { revision: 0, facts: this.facts };
  }

  readonly analyses: Analyses = {
    get: <T>(analysis: Analysis<T>): T => {
      const known = this.moduleAnalyses.get(analysis);
      if (known !== undefined || this.moduleAnalyses.has(analysis)) return known as T;
      const result = analysis.compute(this.module, this);
      this.moduleAnalyses.set(analysis, result);
      if (analysis.update) this.listeners.push(analysis.update.bind(analysis, result));
      return result;
    },
    of: <T>(analysis: FunctionAnalysis<T>, fn: Func): T => {
      const results = this.resultsOf(analysis);
      const id = this.idOf(fn);
      results[id] ??= analysis.compute(fn, this);
      return results[id];
    },
    discard: (analysis: Analysis<unknown>): void => {
      if (!analysis.update) this.moduleAnalyses.delete(analysis);
    },
  };

  readonly editor: Editor = {
    rewrite: (): boolean => {
      if (!this.editor.tidy()) return false;
      this.disturbances++;
      return true;
    },
    tidy: (): boolean => {
      if (this.fuel <= 0) return false;
      this.fuel--;
      this.rewrites++;
      this.revision = Math.max(this.revision, this.turn.number);
      return true;
    },
    replace: (value: Operand, replacement: Operand): boolean => {
      if (value.op === "const" || value === replacement)
        throw new Error("a constant or a value itself is no replacement");
      if (!this.editor.rewrite()) return false;
      value.replacement = replacement;
      return true;
    },
    remove: (value: Operand): boolean => this.editor.replace(value, NONE),
    constant,
  };

  // An arrow, like the editor's methods, so that a pass may take the context apart.
  readonly report = (diagnostic: Diagnostic): void => void this.diagnostics.push(diagnostic);

  readonly edit = (fn: Func, change: () => void): void => {
    this.visit(fn, { run: () => change() });
    this.leave(fn);
  };

  /** Like `edit`, for a caller that may have more for the function before it calls `leave`. */
  visit(fn: Func, pass: Pick<FunctionPass, "run">): void {
    const { rewrites, disturbances } = this;
    this.current = fn;
    pass.run(fn, this);
    if (this.rewrites !== rewrites) this.sweep(fn);
    if (this.disturbances !== disturbances) this.disturbedAt[this.idOf(fn)] = this.turn.number;
  }

  /** The call graph will want a census, which costs far less while the function is in the processor's cache. */
  leave(fn: Func): void {
    this.analyses.of(census, fn);
    this.current = undefined;
  }

  readonly isFresh = (fn: Func): boolean => this.disturbedAt[this.idOf(fn)] > this.turn.previous;

  readonly learn = (learned: Partial<Facts>): void => {
    // Frozen, which also tells immer not to walk the syntax nodes that they lead to.
    this.facts = Object.freeze({ ...this.facts, ...learned });
  };

  /** Ends passes that ran together. Gives a function for each edit, or undefined if they changed nothing at all. */
  commit(passes: readonly Pass[]): Func[] | undefined {
    const { revision, facts, edited } = this;
    const [snapshot, patches] = this.immer.produceWithPatches(this.snapshot, (draft) => {
      Object.assign(draft, { revision, facts });
    });
    this.snapshot = snapshot;
    if (!patches.some(({ path }) => path[0] === "revision")) return undefined;
    for (const analysis of this.moduleAnalyses.keys()) {
      if (!passes.every(({ preserves }) => preserves?.includes(analysis))) this.analyses.discard(analysis);
    }
    this.edited = [];
    return edited;
  }

  private sweep(fn: Func): void {
    normalize(fn);
    const id = this.idOf(fn);
    this.edited.push(fn);
    for (const results of this.results) results[id] = undefined;
    for (const listener of this.listeners) listener(fn);
  }

  private resultsOf<T>(analysis: FunctionAnalysis<T>): (T | undefined)[] {
    const known = this.functionAnalyses.indexOf(analysis);
    const place = known >= 0 ? known : this.functionAnalyses.push(analysis) - 1;
    this.results[place] ??= new Array<unknown>(this.functions.length);
    return this.results[place] as (T | undefined)[];
  }

  private idOf(fn: Func): FuncId {
    if (fn.id < 0 || this.functions[fn.id] !== fn) {
      fn.id = (this.functions.push(fn) - 1) as FuncId;
      this.disturbedAt.push(this.turn.number);
    }
    return fn.id;
  }
}
