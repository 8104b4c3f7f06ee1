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
  Closure,
  type Const,
  type Edge,
  type Func,
  type Inst,
  isRecord,
  type Layout,
  MAIN,
  type Module,
  type Operand,
  paramsOf,
  partsOf,
  type Value,
} from "@shapec/ir";
import { kindOf } from "@shapec/runtime";
import { nativeTypesOf } from "@shapec/stdlib";
import { blur } from "./blur.ts";
import { inferDefined } from "./builtins.ts";
import { type ModuleContext, RuleContext } from "./context.ts";
import { Lookups, select } from "./dispatch.ts";
import { ANYTHING, BITS_OF_KIND, type Fact, factOf, fieldPart, type Heap, K, rangeOf, restrict } from "./fact.ts";
import { Flow, HeapClass, Slot } from "./flow.ts";
import { FunctionState } from "./function-state.ts";
import { Guards } from "./guards.ts";
import type { FunctionKinds, Passing } from "./plan.ts";
import { Versions } from "./versions.ts";

export interface Kinds {
  /** The first version of each function that the program can reach. */
  readonly functions: ReadonlyMap<Func, FunctionKinds>;
  versionsOf(fn: Func): readonly FunctionKinds[];
  /** The functions that its body may run, directly or through built-ins. */
  callees(fn: Func): Iterable<Func>;
  /** The methods that built-in code may look up, by name and type. They take and give boxed numbers. */
  readonly methods: ReadonlyMap<string, ReadonlyMap<string, Func>>;
  /** Those that reachable code reads or sets. */
  readonly globals: ReadonlyMap<string, Fact>;
  constantOf(constant: Const): Fact;
  /** The class that says how a function with so many captures is called as a value. */
  closureOf(name: string, captures: number): Heap;
}

/** What a caller outside the module may pass: these kinds, holding these. It stores them as their places say. */
export interface Given {
  readonly kinds: number;
  readonly items?: Given;
  readonly records?: readonly (readonly [Layout, readonly Given[]])[];
}

/** A copy is made by recursion and described in full, so both are bounded. */
const MAX_COPIED_PARTS = 64;
const MAX_TUPLE = 4;
/** Rules use the levels below this for the classes that they make. */
const FIRST_FREE_LEVEL = 5;
const NONE = factOf(K.None);

function isEmptyArray({ op, attr }: Operand): boolean {
  return op === "const" && Array.isArray(attr) && attr.length === 0;
}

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

class Inference implements Kinds, ModuleContext {
  readonly functions = new Map<Func, FunctionState>();
  readonly flow: Flow = new Flow((layout) => this.lookups.addLayout(layout));
  readonly globals = new Map<string, Slot>();
  private readonly lookups: Lookups;
  private readonly versions: Versions;
  private readonly constants = new Map<Const, Fact>();
  private readonly closures = new Map<string, HeapClass>();
  private readonly copied = new Set<HeapClass>();
  private readonly builtins = new Set<string>();
  /** The direct calls that have yet to choose a version, each with what resumes it. */
  private readonly waiting = new Map<RuleContext, () => void>();
  private exposedFunctions: Func[] | undefined = undefined;

  constructor(
    private readonly module: Module,
    entries: ReadonlyMap<Func, readonly Given[]>,
    private readonly exposed: ReadonlySet<Func>,
  ) {
    const { flow } = this;
    this.versions = new Versions(module, (fn) => this.newVersion(fn));
    this.lookups = new Lookups(module, (fn) => {
      const anything = paramsOf(fn).map(() => ANYTHING);
      flow.exposeSlot(this.call(fn, anything));
    });
    const results = [[this.functionNamed(MAIN), []] as const, ...entries].map(([fn, given]) => {
      const args = given.map((one) => this.factOfGiven(one));
      const result = this.call(fn, args);
      flow.schedule(() => this.copy(flow.read(result)));
      return result;
    });
    // Exposing a value can run more code, which can copy more.
    do this.solve();
    while (this.exposeUnfitForCopy() || this.exposeVariables());
    flow.spreadChanges();
    blur(flow, [...this.versions.all.values()].flat(), this.copied, results);
  }

  private solve(): void {
    for (this.flow.solve(); this.waiting.size > 0; this.flow.solve()) {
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
    const add = (functions: Iterable<Func>): void => {
      for (const callee of functions) found.add(callee);
    };
    for (const at of this.versionsOf(fn).flatMap(({ plans }) => plans)) {
      if (!at) continue;
      if (at.inst.op === "call") found.add(this.functionNamed(at.inst.attr));
      for (const [, target] of at.targets) found.add(target);
      for (const way of at.passing) if (way?.how === "displayed") found.add(way.by);
      for (const called of at.calls) {
        if (typeof called === "string") add(this.methods.get(called)?.values() ?? []);
        else add(called.heap ? (called.heap as HeapClass).root().targets.map(({ fn }) => fn) : this.exposedTargets());
      }
    }
    return found;
  }

  private exposedTargets(): Func[] {
    this.exposedFunctions ??= [...this.closures.values()].flatMap((heap) =>
      heap.root().exposed ? [heap.targets[0].fn] : [],
    );
    return this.exposedFunctions;
  }

  /** Exposes the module variables that the `exposed` functions reach. Returns whether there were new ones. */
  private exposeVariables(): boolean {
    const reached = new Set(this.exposed);
    const hidden: Slot[] = [];
    for (const fn of reached) {
      for (const callee of this.callees(fn)) reached.add(callee);
      for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
        const slot = inst.op === "get_global" ? this.globals.get(inst.attr) : undefined;
        if (slot && !slot.exposed) hidden.push(slot);
      }
    }
    this.exposedFunctions = undefined;
    for (const slot of hidden) this.flow.exposeSlot(slot);
    return hidden.length > 0;
  }

  noteBuiltin(name: string): void {
    if (this.module.methods.size === 0 || this.builtins.has(name)) return;
    this.builtins.add(name);
    for (const type of nativeTypesOf([name])) this.lookups.addType(type);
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

  copy({ kinds, heap }: Fact): void {
    if (!heap) return;
    if (kinds & K.Container & ~(K.Array | K.Record)) this.flow.expose(factOf(kinds, heap));
    else this.copied.add(heap as HeapClass);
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
      this.flow.expose(this.call(targets[0][1], [fact]));
      return { how: "displayed", by: targets[0][1] };
    }
    this.flow.expose(fact);
    return undefined;
  }

  private globalOf(name: string): Slot {
    let slot = this.globals.get(name);
    if (!slot) {
      slot = new Slot();
      this.globals.set(name, slot);
      const initial = this.module.globals.get(name)?.initial;
      if (initial) this.flow.join(slot, this.constantOf(initial));
    }
    return slot;
  }

  constantOf(constant: Const): Fact {
    const { attr } = constant;
    // An empty array is written anew at each use, so its uses need not agree on anything.
    if (!partsOf(attr) || isEmptyArray(constant)) return this.factOfValue(attr);
    const fact = this.constants.get(constant) ?? this.factOfValue(attr);
    this.constants.set(constant, fact);
    return { ...fact, heap: (fact.heap as HeapClass).root() };
  }

  closureOf(name: string, captures: number): HeapClass {
    const known = this.closures.get(`${captures} ${name}`);
    if (known) return known.root();
    const fn = this.functionNamed(name);
    const state = this.versions.first(fn);
    const heap = new HeapClass(this.flow);
    const params = paramsOf(fn).slice(captures);
    heap.targets.push({ fn, captures });
    heap.arity = params.length;
    for (let i = 0; i < params.length; i++) this.flow.connect(heap.slot(i), state.slot(params[i]));
    this.flow.connect(state.result, heap.slot("result"));
    this.closures.set(`${captures} ${name}`, heap);
    return heap;
  }

  private functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  private factOfValue(value: Value): Fact {
    if (typeof value === "number") return rangeOf(K.Int, value, value);
    const kinds = typeof value === "bigint" ? K.Big : BITS_OF_KIND[kindOf(value)];
    if (value instanceof Closure) {
      const captures = value.captures.map((captured) => this.factOfValue(captured));
      return this.close(value.name, captures);
    }
    const parts = partsOf(value);
    if (!parts) return factOf(kinds);
    const heap = new HeapClass(this.flow);
    const facts = parts.map((part) => this.factOfValue(part));
    if (isRecord(value)) heap.layouts.add(value.layout);
    for (let i = 0; i < parts.length; i++) {
      this.flow.join(heap.slot(isRecord(value) ? fieldPart(value.layout, value.layout.slots[i]) : "items"), facts[i]);
    }
    if (Array.isArray(value) && value.length <= MAX_TUPLE) {
      heap.length = value.length;
      for (let i = 0; i < facts.length; i++) this.flow.join(heap.slot(`#${i}`), facts[i]);
    }
    return restrict(factOf(kinds, heap), kinds, isRecord(value) ? value.layout : undefined);
  }

  private factOfGiven({ kinds, items, records }: Given): Fact {
    if (!items && !records) return factOf(kinds);
    const heap = new HeapClass(this.flow);
    const hold = (slot: Slot, given: Given): void => this.flow.join(slot, this.factOfGiven(given));
    if (items) hold(heap.slot("items"), items);
    for (const [layout, fields] of records ?? []) {
      heap.layouts.add(layout);
      for (let i = 0; i < fields.length; i++) hold(heap.slot(fieldPart(layout, layout.slots[i])), fields[i]);
    }
    return factOf(kinds, heap);
  }

  /** Exposes the classes that hold what a copy cannot box, or that nest without end. Returns whether there were any. */
  private exposeUnfitForCopy(): boolean {
    const unfit = [...this.copied].filter((start) => {
      const pending = [start.root()];
      if (pending[0].exposed) return false;
      for (const heap of pending) {
        for (const [key, part] of heap.parts) {
          if (`${key}`.startsWith("#")) continue;
          if (part.kinds & K.Container & ~(K.Array | K.Record)) return true;
          if (part.heap && !part.heap.exposed && pending.push(part.heap) > MAX_COPIED_PARTS) return true;
        }
      }
      return false;
    });
    for (const heap of unfit) this.flow.expose(factOf(K.Container, heap));
    return unfit.length > 0;
  }

  private call(fn: Func, args: readonly Fact[]): Slot {
    return this.pass(this.versions.first(fn), args);
  }

  /** Missing arguments are None, and extra ones are dropped. */
  private pass(state: FunctionState, args: readonly Fact[], count = Infinity): Slot {
    const params = paramsOf(state.fn);
    for (let i = 0; i < count && i < params.length; i++) this.flow.join(state.slot(params[i]), args[i] ?? NONE);
    return this.flow.read(state.result);
  }

  private callDirectly(at: RuleContext, fn: Func): Fact {
    if (!at.callee && !this.versions.hasChoice(fn)) at.callee = this.versions.first(fn);
    if (at.callee) return this.pass(at.callee as FunctionState, at.args);
    this.waiting.set(at, this.flow.postpone());
    return factOf(0);
  }

  private close(name: string, captures: readonly Fact[]): Fact {
    this.pass(this.versions.first(this.functionNamed(name)), captures, captures.length);
    return factOf(K.Closure, this.closureOf(name, captures.length));
  }

  private newVersion(fn: Func): FunctionState {
    const { flow } = this;
    const state = new FunctionState(fn, this.functions.get(fn)?.guards ?? new Guards(this.module, fn), this);
    if (!this.functions.has(fn)) this.functions.set(fn, state);
    if (this.exposed.has(fn)) {
      for (const slot of [state.result, ...paramsOf(fn).map((param) => state.slot(param))]) flow.exposeSlot(slot);
    }
    this.reach(state, fn.blocks[0]);
    return state;
  }

  private reach(state: FunctionState, block: Block): void {
    const { flow } = this;
    if (state.reaches(block)) return;
    state.reached[block.index] = 1;
    for (let i = 0; i < block.insts.length; i++) flow.schedule(() => this.inferInst(state, block, i));
    const { op, value, edges } = block.exit;
    flow.schedule(() => {
      if (op === "return") flow.join(state.result, state.at(value, block));
      if (op === "fail") flow.expose(state.at(value, block));
      edges.forEach((edge, i) => {
        if (!state.takes(edge) && (op === "jump" || state.mayTake(block, i))) this.take(state, block, edge);
      });
    });
  }

  private take(state: FunctionState, from: Block, edge: Edge): void {
    const { flow } = this;
    const { target, args } = edge;
    state.taken.add(edge);
    for (let i = 0; i < args.length; i++) {
      flow.schedule(() => flow.join(state.slot(target.params[i]), state.at(args[i], from)));
    }
    this.reach(state, target);
  }

  private inferInst(state: FunctionState, block: Block, position: number): void {
    const inst = block.insts[position];
    const at = state.plans[inst.id] ?? new RuleContext(inst, this);
    const args = inst.args.map((arg, i) =>
      state.watched(isEmptyArray(arg) ? at.fresh(K.Array, FIRST_FREE_LEVEL + i) : state.at(arg, block, position)),
    );
    if (args.some(({ kinds }) => kinds === 0)) return;
    const result = state.slot(inst);
    state.plans[inst.id] = at;
    at.args = args;
    if (at.calls.length > 0) at.calls = [];
    at.inBounds = this.isInBounds(state, inst, block, args);
    const fact = this.inferOwn(at);
    if (fact) this.flow.join(result, fact);
    else inferDefined(this.module, at, result, (fn, given) => this.call(fn, given));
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
          return at.tuple(args, 0, (element, items) => this.flow.join(items, element));
        }
        const made = inst.op === "record" ? at.record(inst.attr) : at.fresh(K.Array);
        for (let i = 0; i < args.length; i++) {
          this.flow.join(
            (made.heap as HeapClass).slot(inst.op === "record" ? fieldPart(inst.attr, inst.attr.slots[i]) : "items"),
            args[i],
          );
        }
        return made;
      }
      case "is":
        return factOf(K.Bool);
      case "get_global":
        return this.flow.read(this.globalOf(inst.attr));
      case "set_global":
        this.flow.join(this.globalOf(inst.attr), args[0]);
        return NONE;
      case "opaque":
        return factOf(0);
      default:
        return undefined;
    }
  }

  /** An array's length is part of its value, so a test against it holds for good. */
  private isInBounds({ guards }: FunctionState, { op, args }: Inst, block: Block, [array, at]: Fact[]): boolean {
    if (op !== "index" && op !== "item" && op !== "set_index") return false;
    if (array.kinds & ~(K.List | K.None) || at.kinds !== K.Int || at.low < 0) return false;
    if (Array.isArray(args[0].attr)) return at.high < args[0].attr.length;
    return guards.boundsOf(args[1], block).some((bound) => bound.args[0] === args[0] && this.isLength(bound));
  }

  private isLength({ op, attr }: Operand): boolean {
    if (op === "method") return (attr === "len" || attr === "length") && !this.module.methods.get(attr)?.has("array");
    return op === "count" || (op === "field" && attr === "length") || (op === "builtin" && attr === "len");
  }
}
