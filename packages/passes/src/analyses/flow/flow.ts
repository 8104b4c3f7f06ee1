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
import { Instructions } from "./instructions.ts";
import { type Instance, Solver } from "./solver.ts";
import { Atom, type ValueSet } from "./value-set.ts";

type Declarations = ReadonlyMap<string, DeclaredFunction>;

export class Flow {
  /** Whether code outside the module can get hold of a function of it, and so call that with anything. */
  readonly leaksCode: boolean;
  private readonly solver: Solver;
  private readonly instructions: Instructions;
  private readonly arguments: Arguments;
  private readonly passed = new Map<Func, readonly ValueSet[]>();
  private readonly judged = new Map<Func, Instance>();

  /** Without `declarations` no declared type is trusted, and JavaScript may pass any data to an exported function. */
  constructor(
    module: Module,
    private readonly declarations: Declarations | undefined,
  ) {
    const solver = new Solver(module);
    this.solver = solver;
    this.instructions = new Instructions(solver, !declarations);
    this.arguments = new Arguments(solver);
    const main = module.functions.get(MAIN);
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
    this.leaksCode = this.instructions.hasLeakedCode || entries.some(({ value }) => value.holdsCode);
    for (const fn of module.functions.values()) {
      const instances = [...solver.instancesOf(fn)];
      const joined = paramsOf(fn).map((_, i) => solver.values.joinAll(instances.map(({ args }) => args[i])));
      this.passed.set(fn, joined);
    }
    solver.allowMore();
  }

  /** A call of each function with all the arguments that it can get. */
  callsOf(functions: readonly Func[]): Instance[] {
    return functions.map((fn) => {
      const instance = this.judged.get(fn) ?? this.solver.instance(fn, this.argumentsOf(fn));
      this.judged.set(fn, instance);
      this.solver.solve(this.instructions);
      return instance;
    });
  }

  private argumentsOf(fn: Func): ValueSet[] {
    const declared = this.declarations?.get(fn.name)?.params();
    const passed = this.passed.get(fn);
    return paramsOf(fn).map((_, i) =>
      this.arguments.of(declared?.[i]?.type, declared?.[i]?.isCell ?? false, passed?.[i] ?? this.solver.values.zero),
    );
  }
}

/** For verdicts. No rewrite may rest on it. */
export const declaredFlow: Analysis<Flow> = {
  name: "declared-flow",
  compute: (module: Module, { facts }: PassContext) => new Flow(module, facts.annotated.functions?.() ?? new Map()),
};

/** Holds whatever callers pass. */
export const actualFlow: Analysis<Flow> = {
  name: "actual-flow",
  compute: (module: Module) => new Flow(module, undefined),
};
