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

import {
  type Block,
  type Const,
  type Edge,
  type Func,
  type Inst,
  MAIN,
  type Module,
  OPS,
  type Operand,
  paramsOf,
  type SignatureParam,
} from "@shapec/ir";
import { builtinDefinition, nativeTypesOf } from "@shapec/stdlib";
import { isInBounds } from "./bounds.ts";
import { inferDefined } from "./builtins.ts";
import { type ModuleContext, RuleContext } from "./context.ts";
import { Copies } from "./copies.ts";
import { Lookups, select } from "./dispatch.ts";
import { ANYTHING, type Fact, factOf, fieldPart, type Heap, K, restrict } from "./fact.ts";
import { givenByReader } from "./forms.ts";
import { Frequency } from "./frequency.ts";
import { FunctionState } from "./function-state.ts";
import { Guards } from "./guards.ts";
import { type Given, isEmptyArray, Literals, MAX_TUPLE } from "./literals.ts";
import type { FunctionKinds, Passing } from "./plan.ts";
import { HeapClass, KindSolver, KindVar, type Task, WideningDelay } from "./solver.ts";
import { Versions } from "./versions.ts";
import { usesMixed, widenToDoubles } from "./widen-to-doubles.ts";

export interface Kinds {
  /** The first version of each function that the program can reach. */
  readonly functions: ReadonlyMap<Func, FunctionKinds>;
  versionsOf(fn: Func): readonly FunctionKinds[];
  /** The functions that its body may run, directly or through built-ins. */
  callees(fn: Func): Iterable<Func>;
  /** The functions that a value may be. */
  functionsBehind(value: Fact): Iterable<Func>;
  /** The methods that built-in code may look up, by name and type. They take and give boxed numbers. */
  readonly methods: ReadonlyMap<string, ReadonlyMap<string, Func>>;
  /** Those that reachable code reads or sets. */
  readonly globals: ReadonlyMap<string, Fact>;
  constantOf(constant: Const): Fact;
  /** The instruction that needs the place's numbers boxed, if one is to blame. */
  exposerOf(place: Fact): Inst | undefined;
  /** Whether the block runs at most a few times, however long the program does. */
  runsOnce(fn: Func, block: Block): boolean;
  /** The class that says how a function with so many captures is called as a value. */
  closureOf(name: string, captures: number): Heap;
}

const NONE = factOf(K.None);

/**
 * `entries` are the functions called from outside, whose results are copied like the program's own. Code outside the
 * analysis may look into the parameters and results of those that are `exposed`, and into the variables that they reach.
 */
export function inferKinds(
  module: Module,
  entries: ReadonlyMap<Func, readonly Given[]> = new Map(),
  exposed: ReadonlySet<Func> = new Set(),
): Kinds {
  return new Inference(module, entries, exposed);
}

/** Whether an argument may hold records whose layouts are not listed. */
function hidesTypes({ kinds, items, records }: Given): boolean {
  if (records ? records.some(([, fields]) => fields.some(hidesTypes)) : kinds & K.Record) return true;
  return items ? hidesTypes(items) : (kinds & ~K.Record & (K.Container | K.Native)) !== 0;
}

/** Passes one argument along an edge. A task of its own kind takes a fraction of a closure's memory. */
class EdgeArgument implements Task {
  queued = true;

  constructor(
    private readonly solver: KindSolver,
    private readonly state: FunctionState,
    private readonly from: Block,
    private readonly arg: Operand,
    private readonly param: Operand,
  ) {}

  run(): void {
    this.solver.join(this.state.slot(this.param), this.state.at(this.arg, this.from));
  }
}

class Inference implements Kinds, ModuleContext {
  readonly functions = new Map<Func, FunctionState>();
  readonly solver: KindSolver = new KindSolver((layout) => this.lookups.addLayout(layout));
  readonly globals = new Map<string, KindVar>();
  private readonly lookups: Lookups;
  private readonly versions: Versions;
  private readonly literals = new Literals(
    this.solver,
    (name, captures) => this.close(name, captures),
    (name) => this.noteBuiltin(name),
  );
  private readonly closures = new Map<string, HeapClass>();
  readonly copies = new Copies(this.solver);
  private readonly builtins = new Set<string>();
  /** The direct calls that have yet to choose a version, each with what resumes it. */
  private readonly waiting = new Map<RuleContext, () => void>();
  /** For `widenToDoubles`: the instructions that get both ints and `number`s, and the slots that are shown outside as they are. */
  private readonly mixedUsers = new Set<RuleContext>();
  private readonly shown = new Set<KindVar>();
  private readonly calledLater = new Set<HeapClass>();
  private frequency: Frequency | undefined = undefined;
  private exposedFunctions: Func[] | undefined = undefined;

  constructor(
    private readonly module: Module,
    private readonly entries: ReadonlyMap<Func, readonly Given[]>,
    private readonly exposed: ReadonlySet<Func>,
  ) {
    const { solver } = this;
    this.versions = new Versions(module, (fn) => this.newVersion(fn));
    this.lookups = new Lookups(module, (fn) => {
      const anything = paramsOf(fn).map(() => ANYTHING);
      solver.exposeVar(this.call(fn, anything));
    });
    for (const [fn, given] of [[this.functionNamed(MAIN), []] as const, ...entries]) {
      if (given.some(hidesTypes)) this.lookups.addEveryType();
      const args = given.map((one) => this.literals.ofGiven(one));
      const result = this.call(fn, args);
      solver.schedule(() => this.copy(solver.read(result)));
      this.shown.add(result);
    }
    // Exposing a value can run more code, which can copy more.
    do this.solve();
    while (this.copies.exposeUnfit() || this.exposeVariables());
    solver.spreadChanges();
    widenToDoubles(solver, this.mixedUsers, this.copies.heaps, this.shown);
    solver.forgetTasks();
    for (const states of this.versions.all.values()) for (const state of states) state.forgetTasks();
  }

  private solve(): void {
    for (this.solver.solve(); this.waiting.size > 0; this.solver.solve()) {
      for (const [at, resume] of this.waiting) {
        const version = this.versions.choose(this.functionNamed(at.inst.attr as string), at.args);
        at.callee = version;
        this.pass(version, at.args);
        resume();
      }
      this.waiting.clear();
    }
  }

  versionsOf(fn: Func): readonly FunctionState[] {
    return this.versions.all.get(fn) ?? [];
  }

  callees(fn: Func): Set<Func> {
    const found = new Set<Func>();
    for (const { callers } of this.versionsOf(fn)) for (const at of callers) this.addCallees(at, found);
    return found;
  }

  private addCallees({ inst, targets, passing, calls }: RuleContext, found: Set<Func>): void {
    if (inst.op === "call") found.add(this.functionNamed(inst.attr));
    for (const [, target] of targets) found.add(target);
    for (const way of passing) if (way?.how === "displayed") found.add(way.by);
    for (const called of calls) for (const callee of this.functionsBehind(called)) found.add(callee);
  }

  functionsBehind(called: Fact | string): Iterable<Func> {
    if (typeof called === "string") return this.methods.get(called)?.values() ?? [];
    return called.heap ? (called.heap as HeapClass).root().targets.map(({ fn }) => fn) : this.exposedTargets();
  }

  private exposedTargets(): Func[] {
    if (this.exposedFunctions) return this.exposedFunctions;
    const held = new Set(Array.from(this.calledLater, (heap) => heap.root()));
    this.exposedFunctions = [...this.closures.values()].flatMap((heap) =>
      heap.root().exposed || held.has(heap.root()) ? [heap.targets[0].fn] : [],
    );
    return this.exposedFunctions;
  }

  /** Exposes the module variables that the `exposed` functions reach. Returns whether there were new ones. */
  private exposeVariables(): boolean {
    const reached = new Set(this.exposed);
    const hidden: KindVar[] = [];
    for (const fn of reached) {
      for (const callee of this.callees(fn)) reached.add(callee);
      for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
        const slot = inst.op === "get_global" ? this.globals.get(inst.attr) : undefined;
        if (slot && !slot.exposed) hidden.push(slot);
      }
    }
    this.exposedFunctions = undefined;
    for (const slot of hidden) this.solver.exposeVar(slot);
    return hidden.length > 0;
  }

  noteBuiltin(name: string): void {
    if (this.module.methods.size === 0 || this.builtins.has(name)) return;
    this.builtins.add(name);
    for (const type of nativeTypesOf([name])) this.lookups.addType(type);
    const isType = ({ type }: SignatureParam): boolean => type.kind === "named" && type.name === "Type";
    if (builtinDefinition(name)?.overloads.some(({ params }) => params.some(isType))) this.lookups.addEveryType();
  }

  get methods(): Kinds["methods"] {
    return this.lookups.reachable;
  }

  dispatch(name: string): void {
    this.lookups.addName(name);
  }

  hasMethod(receiver: Fact, name: string): boolean {
    return select(this.module, name, receiver).targets.length > 0;
  }

  copy(fact: Fact, leaks = false): void {
    this.copies.add(fact, leaks);
  }

  readBy(type: Operand): Fact | undefined {
    const given = givenByReader(this.module, type);
    return given && this.literals.ofGiven(given);
  }

  exposerOf({ origin }: Fact): Inst | undefined {
    return this.solver.causes.get(origin as KindVar);
  }

  mayCallLater({ heap }: Fact): void {
    if (heap) this.calledLater.add(heap as HeapClass);
  }

  runsOnce(fn: Func, block: Block): boolean {
    this.frequency ??= new Frequency(this.module, this.entries.keys());
    return this.frequency.runsOnce(fn, block);
  }

  displayOf(fact: Fact): Passing | undefined {
    // Strings and small ints are shown as they are, whatever the module declares.
    const plain = K.String | K.Int;
    const { targets, rest } = select(this.module, "display", restrict(fact, ~plain));
    if (targets.length === 0) {
      this.copy(fact);
      return { how: "copied" };
    }
    if (targets.length === 1 && rest.kinds === 0 && !(fact.kinds & plain)) {
      this.solver.expose(this.call(targets[0][1], [fact]));
      return { how: "displayed", by: targets[0][1] };
    }
    this.solver.expose(fact);
    return undefined;
  }

  private globalOf(name: string): KindVar {
    let slot = this.globals.get(name);
    if (!slot) {
      slot = new KindVar();
      this.globals.set(name, slot);
      const initial = this.module.globals.get(name)?.initial;
      if (initial) this.solver.join(slot, this.constantOf(initial));
    }
    return slot;
  }

  constantOf(constant: Const): Fact {
    return this.literals.ofConstant(constant);
  }

  closureOf(name: string, captures: number): HeapClass {
    const known = this.closures.get(`${captures} ${name}`);
    if (known) return known.root();
    const fn = this.functionNamed(name);
    const state = this.versions.first(fn);
    const heap = new HeapClass(this.solver);
    const params = paramsOf(fn).slice(captures);
    heap.targets.push({ fn, captures });
    heap.arity = params.length;
    for (let i = 0; i < params.length; i++) this.solver.connect(heap.slot(i), state.slot(params[i]));
    this.solver.connect(state.result, heap.slot("result"));
    this.closures.set(`${captures} ${name}`, heap);
    return heap;
  }

  private functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  call(fn: Func, args: readonly Fact[]): KindVar {
    return this.pass(this.versions.first(fn), args);
  }

  /** Missing arguments are None, and extra ones are dropped. */
  private pass(state: FunctionState, args: readonly Fact[], count = Infinity): KindVar {
    const params = paramsOf(state.fn);
    for (let i = 0; i < count && i < params.length; i++) this.solver.join(state.slot(params[i]), args[i] ?? NONE);
    return this.solver.read(state.result);
  }

  private callDirectly(at: RuleContext, fn: Func): Fact {
    if (!at.callee && !this.versions.hasChoice(fn)) at.callee = this.versions.first(fn);
    if (at.callee) return this.pass(at.callee as FunctionState, at.args);
    this.waiting.set(at, this.solver.postpone());
    return factOf(0);
  }

  private close(name: string, captures: readonly Fact[]): Fact {
    this.pass(this.versions.first(this.functionNamed(name)), captures, captures.length);
    return factOf(K.Closure, this.closureOf(name, captures.length));
  }

  private newVersion(fn: Func): FunctionState {
    const { solver } = this;
    const state = new FunctionState(fn, this.functions.get(fn)?.guards ?? new Guards(this.module, fn), this);
    if (!this.functions.has(fn)) this.functions.set(fn, state);
    if (this.exposed.has(fn)) {
      for (const slot of [state.result, ...paramsOf(fn).map((param) => state.slot(param))]) solver.exposeVar(slot);
    }
    this.reach(state, fn.blocks[0]);
    return state;
  }

  private reach(state: FunctionState, block: Block): void {
    const { solver } = this;
    if (state.reaches(block)) return;
    state.reach(block);
    for (let i = 0; i < block.insts.length; i++) solver.enqueue(new RuleContext(state, block, i, this));
    solver.schedule(() => this.leave(state, block));
  }

  private leave(state: FunctionState, block: Block): void {
    const { op, value, edges } = block.exit;
    if (op === "return") this.solver.join(state.result, state.at(value, block));
    if (op === "fail") this.solver.expose(state.at(value, block));
    if (op === "fail" && value.op !== "const") this.shown.add(state.slot(value));
    for (const [i, edge] of edges.entries()) {
      if (!state.takes(block, edge) && (op === "jump" || state.mayTake(block, i))) this.take(state, block, edge);
    }
  }

  private take(state: FunctionState, from: Block, edge: Edge): void {
    const { solver } = this;
    const { target, args } = edge;
    state.take(from, edge);
    for (let i = 0; i < args.length; i++) {
      const isCounter =
        OPS[args[i].op].operator === "add" && args[i].args[0] === target.params[i] && args[i].args[1].op === "const";
      if (isCounter) state.slot(target.params[i]).delay = WideningDelay.Counter;
      solver.enqueue(new EdgeArgument(solver, state, from, args[i], target.params[i]));
    }
    this.reach(state, target);
  }

  infer(at: RuleContext): void {
    const { state, block, position, inst, args } = at;
    for (let i = 0; i < inst.args.length; i++) {
      const arg = inst.args[i];
      args[i] = state.watched(isEmptyArray(arg) ? at.fresh(K.Array, -1 - i) : state.at(arg, block, position));
    }
    for (const { kinds } of args) if (kinds === 0) return;
    state.plans[inst.id] = at;
    if (usesMixed(at)) this.mixedUsers.add(at);
    at.inBounds = isInBounds(this.module, at);
    const fact = this.inferOwn(at);
    if (fact) this.solver.join(state.slot(inst), fact);
    else inferDefined(this.module, at, state.slot(inst));
    if (at.mayCall) state.callers.add(at);
  }

  /** The operations that are about the module itself. */
  private inferOwn(at: RuleContext): Fact | undefined {
    const { inst, args } = at;
    switch (inst.op) {
      case "call":
        return this.callDirectly(at, this.functionNamed(inst.attr));
      case "closure":
        return this.close(inst.attr, args);
      case "apply":
        return at.apply(args[0], args.slice(1));
      case "array":
      case "record": {
        if (inst.op === "array" && args.length > 1 && args.length <= MAX_TUPLE) {
          return at.tuple(args, 0, (element, items) => this.solver.join(items, element));
        }
        const made = inst.op === "record" ? at.record(inst.attr) : at.fresh(K.Array);
        for (let i = 0; i < args.length; i++) {
          this.solver.join(
            (made.heap as HeapClass).slot(inst.op === "record" ? fieldPart(inst.attr, inst.attr.slots[i]) : "items"),
            args[i],
          );
        }
        return made;
      }
      case "is":
        return factOf(K.Bool);
      case "get_global":
        return this.solver.read(this.globalOf(inst.attr));
      case "set_global":
        this.solver.join(this.globalOf(inst.attr), args[0]);
        return NONE;
      case "opaque":
        return factOf(0);
      default:
        return undefined;
    }
  }
}
