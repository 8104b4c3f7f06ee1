/**
 * Ownership analysis: where an engine must mark collections as `shared`, so that updating the others in place is
 * invisible. It is Lean's borrow inference (Ullrich and de Moura, "Counting immutable beans") and Perceus (Reinking
 * et al.) with a sticky bit for the count: a mark stands where they would increment, and nothing ever decrements.
 *
 *   %1 = index %g, %i            borrows from %g: no mark, however often it is read
 *   %2 = set_index %1, %j, 0     takes %1 out of %g: marked only if %g is
 *   %3 = set_index %g, %i, %2    the last use of %g: no mark
 *   %4 = array %3, %3            two holders: %3 is marked
 *
 * The invariant: a collection that is not marked has one owner, which is a live SSA value, a place (a cell or a
 * module variable), or a slot of another collection. Marks are shallow. What lies inside a marked collection is marked
 * when that is copied, or when it is taken out. Every SSA value either owns or borrows (loans.ts), and an operand is
 * either read or consumed: updated, stored, or passed to a parameter or result that owns (demand.ts).
 *
 * Why it is sound. Only a consumed operand is ever updated in place, and three rules cover every use (plan.ts).
 *
 * 1. An owning value that is consumed is marked, unless this is its last use. So ownership moves and is never doubled.
 * 2. A borrowing value that is consumed is marked, unless it can be taken: its old slot is overwritten or dead before
 *    anything can read it (take.ts). It is still marked if any collection around it is.
 * 3. A borrowing value is marked at its definition if it is live across anything that may change it: a move of its
 *    lender or of an overlapping part, or a call that may update its place (places.ts). If its lender is unknown, as
 *    for a block parameter or a lent result, any update counts (but see write-back.ts). So no borrower sees a change.
 *    A borrowed parameter is safe by the same rule in the caller, where it is live throughout the call.
 *
 * What it misses, at the cost of one copy for each mark: a closure that is kept marks what it captures by value; a part is
 * taken only through fields, indices and a map's `get`, and written back by the same key; and a function so large that
 * its live ranges exceed a linear allowance gets the safe answer for the rest.
 */

import { type Func, MAIN, type Module, scratch } from "@shapec/ir";
import { nativeTypesOf } from "@shapec/stdlib";
import { copiesIn } from "./copies.ts";
import { Demands } from "./demand.ts";
import { Invocations } from "./invocations.ts";
import type { OwnershipOptions } from "./knowledge.ts";
import { Loans, type Summaries } from "./loans.ts";
import type { FunctionOwnership, Ownership } from "./marks.ts";
import { Places } from "./places.ts";
import { NO_MARKS, planMarks } from "./plan.ts";
import type { Target } from "./target.ts";

/**
 * Covers what `roots` can reach, by default the whole module, and holds until a function changes. Callers from outside
 * must pass marked arguments, and no cells.
 */
export function analyzeOwnership(
  module: Module,
  roots: Iterable<Func> = module.functions.values(),
  options: OwnershipOptions = {},
): Ownership {
  const starts = [...roots];
  // Few programs make natives, whose methods have common names and may do anything.
  let summaries = summarize(new Invocations(module, starts, options, options.knowledge ? undefined : new Set()));
  const main = module.functions.get(MAIN);
  const isClosed = module.globals.size === 0 || (main && summaries.graph.find(main));
  if (!options.knowledge && (!isClosed || nativeTypesOf(summaries.graph.builtins).size > 0))
    summaries = summarize(new Invocations(module, starts, options));
  const { graph } = summaries;
  const plans = new Array<FunctionOwnership | undefined>(graph.nodes.length);
  const targetOf = (fn: Func): Target => {
    const target = graph.find(fn);
    if (!target) throw new Error(`ownership was not analyzed for @${fn.name}`);
    return target;
  };
  const withLoans = <T>(target: Target, work: (loans: Loans) => T): T | undefined => {
    if (target.invocations.length === 0) return undefined;
    const { lent } = scratch;
    const result = work(new Loans(summaries, target, target.fn as Func));
    scratch.lent = lent;
    return result;
  };
  const of = (fn: Func): FunctionOwnership => {
    const target = targetOf(fn);
    const plan = plans[target.id] ?? withLoans(target, planMarks) ?? NO_MARKS;
    plans[target.id] = plan;
    return plan;
  };
  return {
    size: summaries.demands.nodeCount,
    of,
    copiesIn: (fn) => withLoans(targetOf(fn), (loans) => copiesIn(loans, of(fn))) ?? [],
  };
}

function summarize(graph: Invocations): Summaries {
  const demands = new Demands(graph);
  const places = new Places(graph, demands);
  graph.build(
    (target) => demands.noteScalars(target),
    (target, fn) => {
      demands.scan(target, fn);
      places.scan(target, fn);
    },
  );
  demands.solve();
  places.solve();
  return { graph, demands, places };
}
