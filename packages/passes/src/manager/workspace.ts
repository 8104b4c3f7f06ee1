/**
 * The module as passes see it, and the record of what they changed.
 *
 * Functions are edited in place, for speed. What is immutable is the snapshot: a revision for each function, and the
 * facts. "Has anything changed since?" is an identity test on snapshots, and the patches between two say what has.
 */
import {
  type Annotated,
  constant,
  type Diagnostic,
  type Func,
  type Module,
  NONE,
  normalize,
  type Operand,
} from "@shapec/ir";
import { enablePatches, Immer } from "immer";
import { type Facts, initialFacts } from "./facts.ts";
import type { Analyses, Analysis, Editor, FunctionAnalysis, Pass, PassContext, Remarks, Settings } from "./pass.ts";

export interface Snapshot {
  /** By the function's slot. A function that was never edited has none. */
  readonly revisions: readonly number[];
  readonly facts: Facts;
}

interface Slot {
  readonly index: number;
  analyses: Map<FunctionAnalysis<unknown>, unknown> | undefined;
}

export class Workspace implements PassContext {
  snapshot: Snapshot;
  remarks: Remarks | undefined = undefined;
  /** The rewrites that may still be made. */
  fuel = Infinity;
  /** The function being edited, which a crash names. */
  current: Func | undefined = undefined;
  /** Where the running pass last ended, if it may skip what is unchanged since. */
  baseline: Snapshot | undefined = undefined;
  readonly diagnostics: Diagnostic[] = [];

  private readonly immer = new Immer({ autoFreeze: false });
  private readonly slots = new Map<Func, Slot>();
  private readonly bySlot: Func[] = [];
  private readonly moduleAnalyses = new Map<Analysis<unknown>, unknown>();
  private readonly incremental: Analysis<unknown>[] = [];
  private readonly edited = new Set<Func>();
  private rewrites = 0;
  private rewritesBeforePass = 0;

  constructor(
    readonly module: Module,
    readonly settings: Settings,
    annotated: Annotated,
  ) {
    enablePatches();
    for (const fn of module.functions.values()) this.slotOf(fn);
    this.snapshot = { revisions: this.bySlot.map(() => 0), facts: Object.freeze(initialFacts(annotated)) };
  }

  get facts(): Facts {
    return this.snapshot.facts;
  }

  readonly analyses: Analyses = {
    get: <T>(analysis: Analysis<T>): T => {
      if (!this.moduleAnalyses.has(analysis)) {
        this.moduleAnalyses.set(analysis, analysis.compute(this.module, this));
        if (analysis.update) this.incremental.push(analysis);
      }
      return this.moduleAnalyses.get(analysis) as T;
    },
    of: <T>(analysis: FunctionAnalysis<T>, fn: Func): T => {
      const slot = this.slotOf(fn);
      slot.analyses ??= new Map();
      const cache = slot.analyses;
      if (!cache.has(analysis)) cache.set(analysis, analysis.compute(fn, this));
      return cache.get(analysis) as T;
    },
  };

  readonly editor: Editor = {
    rewrite: (): boolean => {
      if (this.fuel <= 0) return false;
      this.fuel--;
      this.rewrites++;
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
    const before = this.rewrites;
    this.current = fn;
    change();
    if (this.rewrites !== before) this.sweep(fn);
    this.current = undefined;
  };

  readonly isFresh = (fn: Func): boolean => {
    if (!this.baseline || this.edited.has(fn)) return true;
    const { index } = this.slotOf(fn);
    return index >= this.baseline.revisions.length || this.baseline.revisions[index] !== this.snapshot.revisions[index];
  };

  readonly learn = (learned: Partial<Facts>): void => {
    this.snapshot = { ...this.snapshot, facts: Object.freeze({ ...this.facts, ...learned }) };
  };

  /** Ends a pass. Gives the functions that it changed, or undefined if it changed nothing at all. */
  commit(pass: Pass): Func[] | undefined {
    if (this.rewrites === this.rewritesBeforePass) return undefined;
    this.rewritesBeforePass = this.rewrites;
    const [revisions, patches] = this.immer.produceWithPatches(this.snapshot.revisions, (draft) => {
      for (const fn of this.edited) draft[this.slotOf(fn).index] = this.rewrites;
    });
    this.edited.clear();
    this.snapshot = { ...this.snapshot, revisions };
    for (const analysis of this.moduleAnalyses.keys()) {
      if (!analysis.update && !pass.preserves?.includes(analysis)) this.moduleAnalyses.delete(analysis);
    }
    return patches
      .map(({ path }) => this.bySlot[path[0] as number])
      .filter((fn) => this.module.functions.get(fn.name) === fn);
  }

  private sweep(fn: Func): void {
    normalize(fn);
    this.edited.add(fn);
    this.slotOf(fn).analyses = undefined;
    for (const analysis of this.incremental) analysis.update?.(this.moduleAnalyses.get(analysis), fn);
  }

  private slotOf(fn: Func): Slot {
    let slot = this.slots.get(fn);
    if (!slot) {
      slot = { index: this.bySlot.push(fn) - 1, analyses: undefined };
      this.slots.set(fn, slot);
    }
    return slot;
  }
}
