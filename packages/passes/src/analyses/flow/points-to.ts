/**
 * What a call of a function can reach, with the values that it can get.
 *
 *   type Ledger { .. }   extend Ledger { method get(i) { print(i) } }
 *   fn lookup(m: HashMap<string, int>) { m.get("a") }        reaches no `Ledger.get`
 *
 * First the whole program is followed, to learn what each function is passed. Then a function is followed once more
 * on its own, with values of its declared types, and with what it is passed where it declares none. The functions among
 * its arguments are hidden then, since a claim must hold whichever it is given.
 */

import { type DeclaredFunction, type Func, MAIN, type Module, paramsOf } from "@shapec/ir";
import type { Analysis, PassContext } from "../../api/pass.ts";
import { Arguments } from "./arguments.ts";
import { Calls } from "./calls.ts";
import { Instructions } from "./instructions.ts";
import { Settled } from "./settled.ts";
import { type Instance, Solver } from "./solver.ts";
import { Atom, type ValueSet } from "./value-set.ts";

type Declarations = ReadonlyMap<string, DeclaredFunction>;

export class PointsTo {
  /** Whether code outside the module can get hold of a function of it, and so call that with anything. */
  leaksCode = false;
  private readonly solver: Solver;
  private readonly module: Module;
  private readonly settled: Settled;
  private readonly calls: Calls;
  private readonly instructions: Instructions;
  private readonly arguments: Arguments;
  private passed: Map<Func, readonly ValueSet[]> | undefined = undefined;
  private readonly judged = new Map<Func, Instance>();

  /** Without `declarations` no declared type is trusted, and JavaScript may pass any data to an exported function. */
  constructor(
    context: PassContext,
    private readonly declarations: Declarations | undefined,
  ) {
    this.module = context.module;
    this.settled = new Settled(context);
    this.solver = new Solver(this.module, this.settled);
    this.calls = new Calls(this.solver, !declarations);
    this.instructions = new Instructions(this.solver, this.calls);
    this.arguments = new Arguments(this.solver);
    if (!declarations) this.followProgram();
  }

  /** A call of each function with all the arguments that it can get. */
  callsOf(functions: readonly Func[]): Instance[] {
    const { solver } = this;
    return functions.map((fn) => {
      const known = this.judged.get(fn);
      if (known) return known;
      // A function that declares all its types, and reads only plain constants, needs nothing of the rest.
      const own = this.argumentsOf(fn);
      const omitted = this.declarations?.get(fn.name)?.omitted?.() ?? [];
      const instance = solver.instance(
        fn,
        solver.needsProgram && this.followProgram() ? this.argumentsOf(fn) : own,
        this.settled.defaultsOf(fn, omitted),
      );
      this.judged.set(fn, instance);
      solver.solve(this.instructions);
      if (solver.needsProgram) this.followProgram();
      return instance;
    });
  }

  /** Learns what each function is passed, and what each module variable holds. Gives false if that is known already. */
  private followProgram(): boolean {
    if (this.passed) return false;
    const { module, solver, declarations } = this;
    const main = module.functions.get(MAIN);
    solver.allowMore();
    if (main) solver.instance(main, []);
    solver.solve(this.instructions);
    solver.allowMore();
    // Each function may be called by code that is not here, and then passes on what it gets.
    const data = solver.values.atoms(Atom.Data);
    const entries: Instance[] = [];
    for (const fn of module.functions.values()) {
      if (!fn.exported && !declarations?.has(fn.name)) continue;
      entries.push(solver.instance(fn, declarations ? this.argumentsOf(fn) : paramsOf(fn).map(() => data)));
      solver.solve(this.instructions);
    }
    this.leaksCode = this.calls.hasLeakedCode || entries.some(({ value }) => value.holdsCode);
    this.passed = new Map();
    for (const fn of module.functions.values()) {
      const instances = [...solver.instancesOf(fn)];
      const joined = paramsOf(fn).map((_, i) => solver.values.joinAll(instances.map(({ args }) => args[i])));
      this.passed.set(fn, joined);
    }
    solver.allowMore();
    return true;
  }

  private argumentsOf(fn: Func): ValueSet[] {
    const declared = this.declarations?.get(fn.name)?.params();
    const passed = this.passed?.get(fn);
    return paramsOf(fn).map((_, i) =>
      this.arguments.of(declared?.[i]?.type, declared?.[i]?.isCell ?? false, passed?.[i] ?? this.solver.values.zero),
    );
  }
}

/** For verdicts. No rewrite may rest on it. */
export const declaredFlow: Analysis<PointsTo> = {
  name: "declared-flow",
  dependsOn: ["annotated"],
  compute: (_module: Module, context: PassContext) =>
    new PointsTo(context, context.facts.annotated.functions?.() ?? new Map()),
};

/** Holds whatever callers pass. */
export const actualFlow: Analysis<PointsTo> = {
  name: "actual-flow",
  compute: (_module: Module, context: PassContext) => new PointsTo(context, undefined),
};
