/**
 * The IR machine, for compile time and run time alike. Its options decide which effects and budgets it has.
 *
 * The optimizer evaluates thousands of small calls in a module that it keeps editing, where analyzing ownership would
 * cost more than the calls. So a compile-time evaluation first runs with every update copying. The few that allocate
 * much start again with the analysis, which they can do because they have no effects.
 */

import type { CacheReport, CacheSettings, FunctionCache } from "@shapec/caching";
import { type Func, forEachClosureIn, type Inst, type Module, OPS, type Value } from "@shapec/ir";
import { analyzeOwnership, type Ownership } from "@shapec/ownership";
import { type DefinedOp, opDefinition, type Services, share } from "@shapec/runtime";
import { MachineCaches } from "./caches.ts";
import { DecodedModule, functionNamed } from "./decoded-module.ts";
import { Evaluation, UNLIMITED, type World } from "./evaluation.ts";
import { Frame } from "./frame.ts";
import type { Observer } from "./observer.ts";
import type { Budgets, Outcome } from "./outcome.ts";
import { Harness } from "./routine.ts";

export interface MachineOptions {
  /** For each call and each evaluated instruction. Unlimited by default. */
  readonly budgets?: Budgets;
  /** With it, the code may also set module variables. */
  readonly print?: (line: string) => void;
  /** Files, the clock and the like. Only a running program has them, and it has `print` too. */
  readonly services?: Services;
  /** By default caches share the little that compile time needs. */
  readonly caching?: CacheSettings;
  /** `false` makes every update copy: slow, but a reference that relies on no analysis. */
  readonly inPlace?: boolean;
  /** For a running program, in place of the machine's own analysis. It must cover all that is called. */
  readonly ownership?: Ownership;
  readonly observer?: Observer;
}

/** How much an evaluation may allocate before ownership is worth analyzing. */
const COPYING_SIZE = 20_000;

/** For each value. Reported, so that a budget for many evaluations covers the analyses too. */
const STEPS_TO_ANALYZE = 20;

const COMPILE_TIME_MEBIBYTES = 32;

export class Machine {
  private readonly budgets: Budgets;
  private readonly world: World | undefined;
  private readonly inPlace: boolean;
  private readonly ownership: Ownership | undefined;
  private readonly copying: DecodedModule;
  /** By the number of operands. */
  private readonly harnesses: (Harness | undefined)[] = [];
  private readonly caching: CacheSettings;
  private caches: MachineCaches | undefined = undefined;
  private idle: Evaluation | undefined = undefined;

  constructor(
    private readonly module: Module,
    {
      budgets = UNLIMITED,
      print,
      services,
      caching = { size: COMPILE_TIME_MEBIBYTES },
      inPlace = true,
      ownership,
      observer,
    }: MachineOptions = {},
  ) {
    this.budgets = budgets;
    this.world = print && { print, services, globals: new Map() };
    this.inPlace = inPlace;
    this.copying = new DecodedModule(module, undefined, this.cacheOf, observer);
    this.ownership = ownership;
    this.caching = caching;
  }

  /** The function need not belong to the module. The arguments are left as they are. */
  call(callee: Func | string, args: readonly Value[]): Outcome {
    this.copying.trim();
    const fn = typeof callee === "string" ? functionNamed(this.module, callee) : callee;
    if (!this.inPlace) return this.start(this.copying, Infinity).run(fn, args) as Outcome;
    if (this.world) return this.start(this.analyze(fn, args), Infinity).run(fn, args) as Outcome;
    const attempt = this.start(this.copying, COPYING_SIZE);
    const early = attempt.run(fn, args);
    if (early) return early;
    const decoded = this.analyze(fn, args);
    const outcome = this.start(decoded, Infinity).run(fn, args) as Outcome;
    return { ...outcome, steps: outcome.steps + attempt.steps + STEPS_TO_ANALYZE * (decoded.ownership?.size ?? 0) };
  }

  /** One instruction on the given operands, at compile time. The stack of a direct call that stops ends in the callee. */
  evaluate(inst: Inst, args: readonly Value[]): Outcome {
    if (inst.op === "call") return this.call(inst.attr, args);
    const quick = this.onInts(inst, args);
    if (quick) return quick;
    const harness = this.harnesses[args.length] ?? new Harness(args.length);
    this.harnesses[args.length] = harness;
    const first = harness.load(inst, args, this.module.fieldNames);
    const registers = new Array<Value>(args.length + 1);
    for (let i = 0; i < args.length; i++) registers[i] = args[i];
    const evaluation = new Evaluation(this.copying, this.budgets, undefined, Infinity);
    return evaluation.finish(new Frame(undefined, registers, first, undefined, 0)) as Outcome;
  }

  /** Must follow any edit of the function. */
  invalidate(fn: Func): void {
    this.copying.forget(fn);
    this.caches?.forget(fn);
  }

  cacheReport(): CacheReport | undefined {
    return this.caches?.report();
  }

  private readonly cacheOf = (fn: Func): FunctionCache | undefined => {
    if (!fn.memoized) return undefined;
    const { module, world } = this;
    const variableOf = (name: string): Value | undefined =>
      world?.globals.has(name) ? world.globals.get(name) : module.globals.get(name)?.initial?.attr;
    this.caches ??= new MachineCaches(module, this.caching, variableOf);
    return this.caches.of(fn);
  };

  /** Most folds are arithmetic on two small ints, which takes one step and needs no frame unless it fails. */
  private onInts(inst: Inst, args: readonly Value[]): Outcome | undefined {
    if (args.length !== 2 || typeof args[0] !== "number" || typeof args[1] !== "number") return undefined;
    const { operator, relation, typed } = OPS[inst.op];
    const divides = operator === "div" || operator === "rem";
    // On two small ints these ask nothing of the host, and only a division by zero fails.
    const isQuick =
      relation !== undefined || (operator !== undefined && operator !== "pow" && !(divides && args[1] === 0));
    if (!isQuick || typed === "number") return undefined;
    this.idle ??= this.start(this.copying, Infinity);
    return { kind: "value", value: opDefinition(inst.op as DefinedOp).run(this.idle, args[0], args[1]), steps: 1 };
  }

  private start(decoded: DecodedModule, attemptSize: number): Evaluation {
    return new Evaluation(decoded, this.budgets, this.world, attemptSize);
  }

  /** Also marks the arguments, which the caller goes on holding. */
  private analyze(fn: Func, args: readonly Value[]): DecodedModule {
    const { module } = this;
    const roots = [fn];
    for (const arg of args) forEachClosureIn(share(arg), ({ name }) => roots.push(functionNamed(module, name)));
    // Module variables that earlier calls have set may hold any function.
    if (this.world?.globals.size) for (const other of module.functions.values()) roots.push(other);
    return new DecodedModule(
      module,
      this.ownership ?? analyzeOwnership(module, roots),
      this.cacheOf,
      this.copying.observer,
    );
  }
}
