/**
 * Infers, for a whole program, the kinds and ranges of its values and where a `number` can go without its box.
 *
 *   fn half(x) { x / 2 }          x and the result are bare numbers, `i` is an int in 0..9 that needs no
 *   for i in 0..10 {              overflow check, and the array holds bare numbers until `print` gets a
 *     xs.push(half(i * 1.5))      boxed copy.
 *   }
 *   print(xs)
 *
 * Declared types are unchecked, so they play no part: facts start at constants and flow to wherever values do. That is
 * sound because every way to get a value is a flow here, and whatever reaches code without a rule is exposed: its
 * numbers stay boxed, and its closures and cells may get anything. Functions that no flow reaches are left out.
 * A function has one set of facts for all its callers.
 */

import {
  type Block,
  Closure,
  type Const,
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
import { inferDefined } from "./builtins.ts";
import { Lookups, select } from "./dispatch.ts";
import { ANYTHING, BITS_OF_KIND, type Fact, factOf, fieldPart, type Heap, K, rangeOf, restrict } from "./fact.ts";
import { Flow, HeapClass, Patience, Slot } from "./flow.ts";
import { Guards } from "./guards.ts";
import { type Passing, type Plan, Site, type Surroundings } from "./site.ts";

export interface FunctionKinds {
  readonly result: Fact;
  /** Of a value anywhere in the function. */
  of(operand: Operand): Fact;
  /** With what has been proved on the way to the block's instruction at this position, or to its exit. */
  at(operand: Operand, block: Block, position?: number): Fact;
  /** For an instruction that the runtime defines, unless it can never run. */
  planOf(inst: Inst): Plan | undefined;
}

export interface Kinds {
  /** Those that the program can reach. */
  readonly functions: ReadonlyMap<Func, FunctionKinds>;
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
const NONE = factOf(K.None);

/** `entries` are the functions called from outside, whose results are copied like the program's own. */
export function inferKinds(module: Module, entries: ReadonlyMap<Func, readonly Given[]> = new Map()): Kinds {
  return new Inference(module, entries);
}

class FunctionState implements FunctionKinds {
  readonly result = new Slot();
  readonly sites: (Site | undefined)[];
  readonly guards: Guards;
  private readonly slots: (Slot | undefined)[];
  private readonly read = (operand: Operand): Fact => this.of(operand);

  constructor(
    fn: Func,
    private readonly inference: Inference,
  ) {
    this.slots = new Array(fn.valueCount);
    this.sites = new Array(fn.valueCount);
    this.guards = new Guards(fn);
  }

  slot({ id, op }: Operand): Slot {
    this.slots[id] ??= new Slot(op === "param" ? Patience.Merge : Patience.Result);
    return this.slots[id];
  }

  of(operand: Operand): Fact {
    const { inference } = this;
    return operand.op === "const" ? inference.constantOf(operand) : inference.flow.read(this.slot(operand));
  }

  at(operand: Operand, block: Block, position = block.insts.length): Fact {
    const fact = this.of(operand);
    return operand.op === "const" ? fact : this.guards.narrow(fact, operand, block, position, this.read);
  }

  planOf({ id }: Inst): Plan | undefined {
    return this.sites[id];
  }
}

class Inference implements Kinds, Surroundings {
  readonly functions = new Map<Func, FunctionState>();
  readonly flow: Flow = new Flow((layout) => this.lookups.addLayout(layout));
  private readonly lookups: Lookups;
  readonly globals = new Map<string, Slot>();
  private readonly constants = new Map<Const, Fact>();
  private readonly closures = new Map<string, HeapClass>();
  private readonly copied = new Set<HeapClass>();

  constructor(
    private readonly module: Module,
    entries: ReadonlyMap<Func, readonly Given[]>,
  ) {
    const { flow } = this;
    this.lookups = new Lookups(module, (fn) => {
      const anything = paramsOf(fn).map(() => ANYTHING);
      flow.exposeSlot(this.call(fn, anything));
    });
    for (const [fn, given] of [[this.functionNamed(MAIN), []] as const, ...entries]) {
      const result = this.call(
        fn,
        given.map((one) => this.factOfGiven(one)),
      );
      flow.schedule(() => this.copy(flow.read(result)));
    }
    flow.solve();
    // Exposing a value can run more code, which can copy more.
    for (let unfit = this.unfitForCopy(); unfit.length > 0; unfit = this.unfitForCopy()) {
      for (const heap of unfit) flow.expose(factOf(K.Holder, heap));
      flow.solve();
    }
    flow.spreadChanges();
  }

  get methods(): Kinds["methods"] {
    return this.lookups.reachable;
  }

  dispatch(name: string): void {
    this.lookups.addName(name);
  }

  copy({ kinds, heap }: Fact): void {
    if (!heap) return;
    if (kinds & K.Holder & ~(K.Array | K.Record)) this.flow.expose(factOf(kinds, heap));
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
    this.dispatch("display");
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
    if (!partsOf(attr)) return this.factOfValue(attr);
    const fact = this.constants.get(constant) ?? this.factOfValue(attr);
    this.constants.set(constant, fact);
    return { ...fact, heap: (fact.heap as HeapClass).root() };
  }

  closureOf(name: string, captures: number): HeapClass {
    const known = this.closures.get(`${captures} ${name}`);
    if (known) return known.root();
    const fn = this.functionNamed(name);
    const state = this.stateOf(fn);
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
    if (isRecord(value)) heap.layouts.add(value.layout);
    for (let i = 0; i < parts.length; i++) {
      this.flow.join(
        heap.slot(isRecord(value) ? fieldPart(value.layout, value.layout.slots[i]) : "items"),
        this.factOfValue(parts[i]),
      );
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

  /** The classes that hold what a copy cannot box, or that nest without end. */
  private unfitForCopy(): HeapClass[] {
    return [...this.copied].filter((start) => {
      const pending = [start.root()];
      if (pending[0].exposed) return false;
      for (const heap of pending) {
        for (const part of heap.parts.values()) {
          if (part.kinds & K.Holder & ~(K.Array | K.Record)) return true;
          if (part.heap && !part.heap.exposed && pending.push(part.heap) > MAX_COPIED_PARTS) return true;
        }
      }
      return false;
    });
  }

  /** Missing arguments are None, and extra ones are dropped. */
  private call(fn: Func, args: readonly Fact[], count = paramsOf(fn).length): Slot {
    const state = this.stateOf(fn);
    const params = paramsOf(fn);
    for (let i = 0; i < count && i < params.length; i++) this.flow.join(state.slot(params[i]), args[i] ?? NONE);
    return this.flow.read(state.result);
  }

  private close(name: string, captures: readonly Fact[]): Fact {
    this.call(this.functionNamed(name), captures, captures.length);
    return factOf(K.Closure, this.closureOf(name, captures.length));
  }

  private stateOf(fn: Func): FunctionState {
    const known = this.functions.get(fn);
    if (known) return known;
    const { flow } = this;
    const state = new FunctionState(fn, this);
    this.functions.set(fn, state);
    // A cache tells its keys apart by all that they hold.
    if (fn.cacheSize > 0) for (const param of paramsOf(fn)) flow.schedule(() => flow.expose(state.of(param)));
    for (const block of fn.blocks) {
      for (let i = 0; i < block.insts.length; i++) flow.schedule(() => this.inferInst(state, block, i));
      const { op, value, edges } = block.exit;
      if (op === "return") flow.schedule(() => flow.join(state.result, state.at(value, block)));
      if (op === "branch" && value.op === "const") flow.schedule(() => state.of(value));
      if (op === "fail") flow.schedule(() => flow.expose(state.at(value, block)));
      for (const { target, args } of edges) {
        for (let i = 0; i < args.length; i++) {
          flow.schedule(() => flow.join(state.slot(target.params[i]), state.at(args[i], block)));
        }
      }
    }
    return state;
  }

  private inferInst(state: FunctionState, block: Block, position: number): void {
    const { flow } = this;
    const inst = block.insts[position];
    const args = inst.args.map((arg) => state.at(arg, block, position));
    for (const { kinds, heap } of args) {
      if (kinds === 0) return;
      if (heap) flow.read(heap as HeapClass);
    }
    const result = state.slot(inst);
    const site = state.sites[inst.id] ?? new Site(inst, this);
    state.sites[inst.id] = site;
    site.args = args;
    site.inBounds = this.isInBounds(state, inst, block, args);
    const fact = this.inferOwn(site);
    if (fact) flow.join(result, fact);
    else inferDefined(this.module, site, result, (fn, given) => this.call(fn, given));
  }

  /** The operations that are about the module itself. */
  private inferOwn(site: Site): Fact | undefined {
    const { inst, args } = site;
    switch (inst.op) {
      case "call":
        return this.call(this.functionNamed(inst.attr), args);
      case "closure":
        return this.close(inst.attr, args);
      case "apply":
        return site.apply(0, args.slice(1));
      case "array":
      case "record": {
        const made = inst.op === "record" ? site.record(inst.attr) : site.fresh(K.Array);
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
    if (array.kinds & ~(K.Array | K.None) || at.kinds !== K.Int || at.low < 0) return false;
    if (Array.isArray(args[0].attr)) return at.high < args[0].attr.length;
    return guards.boundsOf(args[1], block).some((bound) => bound.args[0] === args[0] && this.isLength(bound));
  }

  private isLength({ op, attr }: Operand): boolean {
    if (op === "method") return (attr === "len" || attr === "length") && !this.module.methods.get(attr)?.has("array");
    return op === "count" || (op === "field" && attr === "length") || (op === "builtin" && attr === "len");
  }
}
