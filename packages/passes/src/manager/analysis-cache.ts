/** The results of analyses, each kept until what it describes has changed. */
import type { Func, FuncId } from "@shapec/ir";
import type { Facts } from "../api/facts.ts";
import type { Analyses, Analysis, FunctionAnalysis, Pass, PassContext } from "../api/pass.ts";

interface FunctionResults {
  readonly analysis: FunctionAnalysis<unknown>;
  /** By function id. A transient analysis has one, for `only`. */
  values: unknown[];
  only: Func | undefined;
}

export class AnalysisCache implements Analyses {
  /** By id. */
  private readonly functions: Func[] = [];
  private readonly tables: FunctionResults[] = [];
  private readonly results = new Map<Analysis<unknown>, unknown>();
  /** One for each analysis that has an `update`. */
  private readonly listeners: ((changed: Func) => void)[] = [];

  constructor(private readonly context: PassContext) {}

  // Arrows, so that a pass may take the object apart.
  readonly get = <T>(analysis: Analysis<T>): T => {
    const known = this.results.get(analysis);
    if (known !== undefined || this.results.has(analysis)) return known as T;
    const result = analysis.compute(this.context.module, this.context);
    this.results.set(analysis, result);
    if (analysis.update) this.listeners.push(analysis.update.bind(analysis, result));
    return result;
  };

  readonly of = <T>(analysis: FunctionAnalysis<T>, fn: Func): T => {
    const table = this.tableOf(analysis);
    if (!analysis.isTransient) {
      const id = this.idOf(fn);
      table.values[id] ??= analysis.compute(fn, this.context);
      return table.values[id] as T;
    }
    if (table.only !== fn) {
      table.values[0] = analysis.compute(fn, this.context);
      table.only = fn;
    }
    return table.values[0] as T;
  };

  readonly discard = (analysis: Analysis<unknown>): void => {
    const basis = analysis.wraps ?? analysis;
    if (this.results.has(basis)) this.dropWhere((each) => (each.wraps ?? each) === basis);
  };

  /** Dense, in the order in which functions were first seen. */
  idOf(fn: Func): FuncId {
    if (fn.id < 0 || this.functions[fn.id] !== fn) fn.id = (this.functions.push(fn) - 1) as FuncId;
    return fn.id;
  }

  functionChanged(fn: Func, isReshaped: boolean): void {
    const id = this.idOf(fn);
    for (const table of this.tables) {
      if (table.analysis.readsOnlyEdges && !isReshaped) continue;
      if (!table.analysis.isTransient) table.values[id] = undefined;
      else if (table.only === fn) table.only = undefined;
    }
    for (const listener of this.listeners) listener(fn);
  }

  /** Keeps what all of these passes preserve. */
  moduleChanged(passes: readonly Pass[]): void {
    const isPreservedBy = ({ preserves = [] }: Pass, analysis: Analysis<unknown>): boolean =>
      preserves.some((kept) => (kept.wraps ?? kept) === (analysis.wraps ?? analysis));
    this.dropWhere((analysis) => !passes.every((pass) => isPreservedBy(pass, analysis)));
  }

  factChanged(fact: keyof Facts): void {
    this.dropWhere((analysis) => (analysis.wraps ?? analysis).dependsOn?.includes(fact) ?? false);
    for (const table of this.tables) {
      if (table.analysis.dependsOn?.includes(fact))
        Object.assign(table, { values: this.emptyTable(), only: undefined });
    }
  }

  private dropWhere(isStale: (analysis: Analysis<unknown>) => boolean): void {
    for (const analysis of this.results.keys())
      if (!analysis.update && isStale(analysis)) this.results.delete(analysis);
  }

  private tableOf(analysis: FunctionAnalysis<unknown>): FunctionResults {
    for (const table of this.tables) if (table.analysis === analysis) return table;
    const table = { analysis, values: this.emptyTable(), only: undefined };
    this.tables.push(table);
    return table;
  }

  private emptyTable(): unknown[] {
    return new Array<unknown>(this.functions.length);
  }
}
