/** What the analysis keeps for the module as a whole: the versions of its functions, its variables, closures and methods. */
import {
  type Block,
  type Const,
  type Func,
  type Inst,
  type Module,
  type Operand,
  paramsOf,
  type SignatureParam,
} from "@shapec/ir";
import { builtinDefinition, nativeTypesOf } from "@shapec/stdlib";
import { ConstraintGraph, HeapClass, KindVar } from "./constraints.ts";
import { RuleContext } from "./context.ts";
import { Copies } from "./copies.ts";
import { Lookups, select } from "./dispatch.ts";
import { ANY_KIND, factOf, K, type KindFact, NONE, restrict } from "./fact.ts";
import { givenByReader } from "./forms.ts";
import { Frequency } from "./frequency.ts";
import { FunctionState } from "./function-state.ts";
import { KindGuards } from "./guards.ts";
import { Literals } from "./literals.ts";
import { COPIED, type InstPlan, type Kinds, type Passing } from "./plan.ts";
import { Versions } from "./versions.ts";

export class ProgramKinds implements Kinds {
  readonly functions = new Map<Func, FunctionState>();
  readonly globals = new Map<string, KindVar>();
  readonly graph: ConstraintGraph = new ConstraintGraph((layout) => this.lookups.addLayout(layout));
  readonly copies: Copies = new Copies(this.graph);
  readonly literals: Literals = new Literals(this);
  readonly context: RuleContext = new RuleContext(this);
  readonly lookups: Lookups;
  readonly versions: Versions;
  private readonly closures = new Map<string, HeapClass>();
  private readonly builtins = new Set<string>();
  private readonly calledLater = new Set<HeapClass>();
  private frequency: Frequency | undefined = undefined;
  private exposedFunctions: Func[] | undefined = undefined;

  constructor(
    readonly module: Module,
    private readonly entries: readonly Func[],
    private readonly exposed: ReadonlySet<Func>,
  ) {
    this.versions = new Versions(module, (fn) => this.newVersion(fn));
    this.lookups = new Lookups(module, (fn) => {
      const anything = paramsOf(fn).map(() => ANY_KIND);
      this.graph.exposeVar(this.call(fn, anything));
    });
  }

  get methods(): Kinds["methods"] {
    return this.lookups.reachable;
  }

  functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  versionsOf(fn: Func): readonly FunctionState[] {
    return this.versions.of(fn);
  }

  private newVersion(fn: Func): FunctionState {
    const first = this.functions.get(fn);
    const state = new FunctionState(fn, first?.guards ?? new KindGuards(this.module, fn), this);
    if (!first) this.functions.set(fn, state);
    if (this.exposed.has(fn)) {
      this.graph.exposeVar(state.result);
      for (const param of paramsOf(fn)) this.graph.exposeVar(state.slot(param));
    }
    return state;
  }

  /** Passes arguments to a function and gives its result. */
  call(fn: Func, args: readonly KindFact[]): KindVar {
    const state = this.versions.first(fn);
    this.pass(state, args);
    return this.graph.work.read(state.result);
  }

  /** Missing arguments are None, and extra ones are dropped. */
  pass(state: FunctionState, args: readonly KindFact[], count = Infinity): void {
    const params = paramsOf(state.fn);
    for (let i = 0; i < count && i < params.length; i++) this.graph.join(state.slot(params[i]), args[i] ?? NONE);
  }

  /** The fact of a function with these captures. */
  close(name: string, captures: readonly KindFact[]): KindFact {
    this.pass(this.versions.first(this.functionNamed(name)), captures, captures.length);
    return factOf(K.Closure, this.closureOf(name, captures.length));
  }

  closureOf(name: string, captures: number): HeapClass {
    const known = this.closures.get(`${captures} ${name}`);
    if (known) return known.root();
    const fn = this.functionNamed(name);
    const state = this.versions.first(fn);
    const heap = new HeapClass(this.graph);
    const params = paramsOf(fn).slice(captures);
    heap.targets = [{ fn, captures }];
    heap.arity = params.length;
    for (let i = 0; i < params.length; i++) this.graph.connect(heap.slot(i), state.slot(params[i]));
    this.graph.connect(state.result, heap.slot("result"));
    this.closures.set(`${captures} ${name}`, heap);
    return heap;
  }

  globalOf(name: string): KindVar {
    let slot = this.globals.get(name);
    if (!slot) {
      slot = new KindVar();
      this.globals.set(name, slot);
      const initial = this.module.globals.get(name)?.initial;
      if (initial) this.graph.join(slot, this.constantOf(initial));
    }
    return slot;
  }

  constantOf(constant: Const): KindFact {
    return this.literals.ofConstant(constant);
  }

  /** What a reader makes of this type, if it is evident which type that is. */
  readBy(type: Operand): KindFact | undefined {
    const given = givenByReader(this.module, type);
    return given && this.literals.ofGiven(given);
  }

  /** The program calls this built-in, and so may get the natives that it makes. */
  noteBuiltin(name: string): void {
    if (this.module.methods.size === 0 || this.builtins.has(name)) return;
    this.builtins.add(name);
    for (const type of nativeTypesOf([name])) this.lookups.addType(type);
    const isType = ({ type }: SignatureParam): boolean => type.kind === "named" && type.name === "Type";
    if (builtinDefinition(name)?.overloads.some(({ params }) => params.some(isType))) this.lookups.addEveryType();
  }

  /** Decides how a value that is about to be shown reaches its `display` method, if it has one. */
  displayOf(fact: KindFact): Passing | undefined {
    // Strings and small ints are shown as they are, whatever the module declares.
    const plain = K.String | K.Int;
    const selection = fact.kinds & ~plain ? select(this.module, "display", restrict(fact, ~plain)) : undefined;
    if (!selection) {
      this.copies.add(fact);
      return COPIED;
    }
    const { targets, rest } = selection;
    if (targets.length === 1 && rest.kinds === 0 && !(fact.kinds & plain)) {
      this.graph.expose(this.call(targets[0][1], [fact]));
      return { how: "displayed", by: targets[0][1] };
    }
    this.graph.expose(fact);
    return undefined;
  }

  /** An iterator may hold this function, and call it whenever it is asked for an element. */
  mayCallLater({ heap }: KindFact): void {
    if (heap) this.calledLater.add(heap as HeapClass);
  }

  callees(fn: Func): Set<Func> {
    const found = new Set<Func>();
    for (const { plans } of this.versionsOf(fn))
      for (let id = 0; id < plans.length; id++)
        if (plans[id]?.isShared === false) this.addCallees(plans[id] as InstPlan, found);
    return found;
  }

  private addCallees({ callee, targets, passing, calls }: InstPlan, found: Set<Func>): void {
    if (callee) found.add(callee.fn);
    for (const [, target] of targets) found.add(target);
    for (const way of passing) if (way?.how === "displayed") found.add(way.by);
    for (const called of calls) for (const target of this.functionsBehind(called)) found.add(target);
  }

  functionsBehind(called: KindFact | string): Iterable<Func> {
    if (typeof called === "string") return this.methods.get(called)?.values() ?? [];
    if (called.heap) return (called.heap as HeapClass).root().targets.map(({ fn }) => fn);
    if (this.exposedFunctions) return this.exposedFunctions;
    const held = new Set(Array.from(this.calledLater, (heap) => heap.root()));
    this.exposedFunctions = [...this.closures.values()].flatMap((heap) =>
      heap.root().exposed || held.has(heap.root()) ? [heap.targets[0].fn] : [],
    );
    return this.exposedFunctions;
  }

  /** More is about to be solved, which may expose more functions. */
  forgetExposed(): void {
    this.exposedFunctions = undefined;
  }

  exposerOf({ origin }: KindFact): Inst | undefined {
    return this.graph.causes.get(origin as KindVar);
  }

  runsOnce(fn: Func, block: Block): boolean {
    this.frequency ??= new Frequency(this.module, this.entries);
    return this.frequency.runsOnce(fn, block);
  }
}
