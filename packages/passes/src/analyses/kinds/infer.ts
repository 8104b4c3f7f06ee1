/**
 * Infers, for a whole program, the kinds and ranges of its values and where a `number` can go without its box.
 *
 *   fn half(x) { x / 2 }          x and the result are unboxed numbers, `i` is an int in 0..9 that needs no
 *   for i in 0..10 {              overflow check, and the array holds unboxed numbers until `print` gets a
 *     xs.push(half(i * 1.5))      boxed copy.
 *   }
 *   print(xs)
 *
 * Declared types are unchecked, so they play no part: facts start at constants and flow to wherever values do. That is
 * sound because every way to get a value is a flow here, and whatever reaches code without a rule is exposed: its
 * numbers stay boxed, and its closures and cells may get anything. Functions and blocks that no flow reaches are left out.
 */

import { type Func, MAIN, type Module, reachedFrom } from "@shapec/ir";
import type { KindVar } from "./constraints.ts";
import { K } from "./fact.ts";
import type { Given } from "./literals.ts";
import type { Kinds } from "./plan.ts";
import { ProgramKinds } from "./program.ts";
import { widenToDoubles } from "./widen-to-doubles.ts";

/**
 * `entries` are the functions called from outside, whose results are copied like the program's own. Code outside the
 * analysis may look into the parameters and results of those that are `exposed`, and into the variables that they reach.
 */
export function inferKinds(
  module: Module,
  entries: ReadonlyMap<Func, readonly Given[]> = new Map(),
  exposed: ReadonlySet<Func> = new Set(),
): Kinds {
  const program = new ProgramKinds(module, [...entries.keys()], exposed);
  const { graph, copies, versions } = program;
  enter(program, program.functionNamed(MAIN), []);
  for (const [fn, given] of entries) enter(program, fn, given);
  // Exposing a value can run more code, which can copy more.
  do {
    do graph.work.solve();
    while (versions.chooseForWaiting(program));
  } while (copies.exposeUnfit() || exposeVariables(program, exposed));
  graph.spreadChanges();
  widenToDoubles(graph, copies.heaps);
  graph.close();
  return program;
}

function enter(program: ProgramKinds, fn: Func, given: readonly Given[]): void {
  const { work } = program.graph;
  if (given.some(hidesTypes)) program.lookups.addEveryType();
  const args = given.map((one) => program.literals.ofGiven(one));
  const result = program.call(fn, args);
  work.addFlow(() => program.copies.add(work.read(result)));
  program.graph.sharp.add(result);
}

/** Whether an argument may hold records whose layouts are not listed. */
function hidesTypes({ kinds, items, records }: Given): boolean {
  if (records ? records.some(([, fields]) => fields.some(hidesTypes)) : kinds & K.Record) return true;
  return items ? hidesTypes(items) : (kinds & ~K.Record & (K.Container | K.Native)) !== 0;
}

/** Exposes the module variables that the `exposed` functions reach. Returns whether there were new ones. */
function exposeVariables(program: ProgramKinds, exposed: ReadonlySet<Func>): boolean {
  const hidden: KindVar[] = [];
  for (const fn of reachedFrom(exposed, (caller) => program.callees(caller))) {
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      const slot = inst.op === "get_global" ? program.globals.get(inst.attr) : undefined;
      if (slot && !slot.exposed) hidden.push(slot);
    }
  }
  program.forgetExposed();
  for (const slot of hidden) program.graph.exposeVar(slot);
  return hidden.length > 0;
}
