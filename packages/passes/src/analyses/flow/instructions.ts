/** What each instruction gives and does, from the sets of its operands. Method dispatch follows the engines' order. */
import { ELEMENT, type Inst, type Module, OPS, type Operand } from "@shapec/ir";
import { accepts, type Definition, Effect, opDefinition } from "@shapec/runtime";
import { builtinDefinition, methodFor, methodsNamed, nativeTypesOf } from "@shapec/stdlib";
import { IMPURE } from "../effects/summary.ts";
import { asForeign } from "./arguments.ts";
import * as causes from "./causes.ts";
import { decide } from "./conditions.ts";
import { capturesOf, STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import { collectionResult, declaredResult, GENERAL_RULES, type Invoke, iteratorPart } from "./results.ts";
import type { Cause, Semantics, Slot, Solver } from "./solver.ts";
import { Atom, type Case, mayBeFunction, SCALARS, SHAPELESS, type ValueSet } from "./value-set.ts";

const STATE = Effect.ReadsState | Effect.WritesState;

/** The types of the values that built-ins make. Any other is declared by the program. */
const BUILT_IN_TYPE = /^(none|unit|bool|int|number|decimal|char|string|range|array|object|Result)$|^std::/;

export class Instructions implements Semantics {
  /** Whether a function may have been handed to code outside the module. */
  hasLeakedCode = false;
  private readonly values: Values;
  private readonly module: Module;
  private readonly globals = new Map<string, Slot>();
  private readonly cells = new Map<Inst, Map<ValueSet, number>>();
  private readonly dataMethods = new Map<string, readonly string[]>();
  private inst!: Inst;

  /** With `dataHasAnyType`, `Data` also stands for what JavaScript may pass: values of the program's own types. */
  constructor(
    private readonly solver: Solver,
    private readonly dataHasAnyType: boolean,
  ) {
    this.values = solver.values;
    this.module = solver.module;
  }

  decide(condition: Operand, setOf: (operand: Operand) => ValueSet): boolean | undefined {
    return decide(condition, setOf, this.module, (method) => this.methodsOfData(method).length > 0);
  }

  /** An instruction that always fails gives None here, so that what is written after it is still judged. */
  transfer(inst: Inst, args: readonly ValueSet[]): ValueSet {
    this.inst = inst;
    const result = this.evaluate(inst, args);
    const isWaiting = result === this.values.zero && this.solver.events.some((event) => "callee" in event);
    return result !== this.values.zero || isWaiting || OPS[inst.op].stateful ? result : this.values.none;
  }

  private evaluate(inst: Inst, args: readonly ValueSet[]): ValueSet {
    const { values, solver } = this;
    switch (inst.op) {
      case "call":
        return this.call(inst.attr, args);
      case "apply":
        return this.apply(args[0], args.slice(1), undefined, inst.args[0]);
      case "method":
        return this.method(inst.attr, args);
      case "closure":
        return values.closure(inst.attr, args);
      case "record":
        return values.record(inst.attr, args);
      case "array":
        return values.list(args);
      case "is":
        return values.atoms(Atom.bool);
      case "field":
        return values.field(args[0], inst.attr);
      case "index":
        return values.join(values.read(args[0], keyOf(inst.args[1])), this.sliced(args));
      case "set_field":
        return values.write(args[0], inst.attr, args[1], values.atoms(Atom.string));
      case "set_index":
        return values.write(args[0], keyOf(inst.args[1]), args[2], args[1]);
      case "cell":
        return this.newCell("cell", args[0]);
      case "load":
        return this.load(args[0]);
      case "store":
        return this.store(args[0], args[1]);
      case "get_global": {
        if (this.module.globals.get(inst.attr)?.mutable) this.raise(causes.readsGlobal(inst, inst.attr));
        return asForeign(values, solver.read(this.global(inst.attr)), false);
      }
      case "set_global":
        this.raise(causes.writesGlobal(inst, inst.attr));
        solver.write(this.global(inst.attr), args[0]);
        return values.none;
      case "opaque":
        this.raise(causes.runsOpaqueCode(inst));
        return values.atoms(Atom.Data);
      case "builtin": {
        if (inst.attr === ".as_cell") return this.asCell(args[0]);
        const definition = builtinDefinition(inst.attr);
        return definition ? this.builtIn(inst.attr, definition, args) : values.zero;
      }
      default:
        return this.builtIn(inst.op, opDefinition(inst.op), args);
    }
  }

  /** An index that is a range or a series of bools selects several elements. */
  private sliced([whole, key]: readonly ValueSet[]): ValueSet {
    const { values } = this;
    const selects = (key.atoms & Atom.range) !== 0 || key.cases.some(({ tag }) => tag === values.array);
    return selects ? values.holding(values.array, values.items(whole)) : values.zero;
  }

  private raise(cause: Cause): void {
    this.solver.events.push(cause);
  }

  private global(name: string): Slot {
    let slot = this.globals.get(name);
    if (!slot) {
      const initial = this.module.globals.get(name)?.initial;
      slot = { value: initial ? this.values.constant(initial.attr) : this.values.zero, readers: new Set() };
      this.globals.set(name, slot);
    }
    return slot;
  }

  /** The cells that one instruction makes from one set share a slot. */
  private newCell(type: string, content: ValueSet): ValueSet {
    const slots = this.cells.get(this.inst) ?? new Map<ValueSet, number>();
    // A cell that holds code may hold an earlier cell of this instruction, and that could go on forever.
    const key = content.holdsCode && slots.size > MAX_CELLS ? this.values.zero : content;
    const slot = slots.get(key) ?? this.solver.newSlot(content);
    this.cells.set(this.inst, slots.set(key, slot));
    this.solver.write(this.solver.slots[slot], content);
    return this.values.of(this.values.tag("cell", type, slot));
  }

  private asCell(set: ValueSet): ValueSet {
    const { values } = this;
    const plain = values.filter(set, (tag) => tag.name !== "cell");
    const cells = values.filter(set, (tag) => tag.name === "cell", set.atoms & Atom.AnyCode ? set.atoms : 0);
    return plain === values.zero ? cells : values.join(cells, this.newCell("cell", plain));
  }

  private slotsOf(set: ValueSet): { readonly owner: Case["tag"]["owner"]; readonly slot: Slot }[] {
    const cells = set.cases.filter(({ tag }) => tag.form === "cell" && tag.name === "cell");
    return cells.map(({ tag }) => ({ owner: tag.owner, slot: this.solver.slots[tag.detail as number] }));
  }

  private load(cell: ValueSet): ValueSet {
    const { values } = this;
    if (cell.atoms & Atom.AnyCode) this.raise(causes.callsLostCode(this.inst));
    const contents = this.slotsOf(cell).map(({ owner, slot }) => {
      if (owner !== "other") return this.solver.read(slot);
      this.raise(causes.readsCell(this.inst));
      return asForeign(values, this.solver.read(slot), false);
    });
    return values.withAtoms(values.joinAll(contents), cell.atoms & SHAPELESS);
  }

  private store(cell: ValueSet, value: ValueSet): ValueSet {
    const slots = this.slotsOf(cell);
    if (cell.atoms & Atom.AnyCode) {
      this.raise(causes.callsLostCode(this.inst));
      this.solver.lose(value);
    } else if (slots.length === 0) this.raise(causes.writesCell(this.inst, "caller"));
    for (const { owner, slot } of slots) {
      if (owner !== "self") this.raise(causes.writesCell(this.inst, owner));
      this.solver.write(slot, value);
    }
    return this.values.none;
  }

  private call(name: string, args: readonly ValueSet[], rest?: ValueSet, onBehalf?: Cause): ValueSet {
    const { solver } = this;
    if (args.includes(this.values.zero)) return this.values.zero;
    const fn = solver.functionNamed(name);
    const all = rest ? fn.blocks[0].params.map((_, i) => args[i] ?? rest) : args;
    return solver.call(solver.instance(fn, all), this.inst.span, onBehalf);
  }

  /** `named` is what a message calls the function: see `callsArgument`. */
  private apply(
    callee: ValueSet,
    args: readonly ValueSet[],
    rest: ValueSet | undefined,
    named: Operand | string | undefined,
  ): ValueSet {
    const { values, inst } = this;
    let result = values.atoms(callee.atoms & SHAPELESS);
    if (callee.atoms & (Atom.Given | Atom.Undeclared)) {
      this.raise(causes.callsArgument(inst, named));
      result = values.withAtoms(result, Atom.Undeclared);
    }
    const all = rest ? [...args, rest] : args;
    if (callee.atoms & Atom.Data) this.hasLeakedCode ||= all.some((arg) => arg.holdsCode);
    if (callee.atoms & Atom.AnyCode) {
      this.raise(causes.callsLostCode(inst));
      for (const arg of all) this.solver.lose(arg);
    }
    for (const one of callee.cases) {
      if (one.tag.form !== "function") continue;
      const captures = capturesOf(one.tag).map((key) => values.partOf(callee, one, key));
      const onBehalf = one.tag.owner === "caller" ? causes.callsArgument(inst, named) : undefined;
      result = values.join(result, this.call(one.tag.name, [...captures, ...args], rest, onBehalf));
    }
    return result;
  }

  /** The module's methods of this name that a value can have which a built-in made. */
  private methodsOfData(name: string): readonly string[] {
    let found = this.dataMethods.get(name);
    if (!found) {
      const isBuiltIn = (type: string): boolean =>
        BUILT_IN_TYPE.test(type) || methodsNamed("iter").some(({ receiver }) => receiver === type);
      const all = [...(this.module.methods.get(name) ?? [])];
      found = [...new Set(all.filter(([type]) => this.dataHasAnyType || isBuiltIn(type)).map(([, fn]) => fn))];
      this.dataMethods.set(name, found);
    }
    return found;
  }

  /** Calls the module's method for each type of the receiver that has one. `others` is told of the other types. */
  private declared(
    name: string,
    [receiver, ...args]: readonly ValueSet[],
    others: (type: string, alone: ValueSet) => ValueSet,
  ): ValueSet {
    const { values, solver } = this;
    const types = this.module.methods.get(name);
    const visit = (type: string, alone: ValueSet): ValueSet => {
      const method = types?.get(type);
      return method === undefined ? others(type, alone) : this.call(method, [alone, ...args]);
    };
    let result = values.zero;
    for (const type of SCALARS)
      if (receiver.atoms & Atom[type]) result = values.join(result, visit(type, values.atoms(Atom[type])));
    for (const one of receiver.cases) {
      const type = one.tag.form === "function" ? "function" : one.tag.name;
      result = values.join(result, visit(type, values.single(receiver, one)));
    }
    if (receiver.atoms & Atom.Given) result = values.join(result, visit("function", values.atoms(Atom.Given)));
    if (receiver.atoms & Atom.Data && types) {
      const data = receiver.isFolded ? receiver : values.atoms(Atom.Data);
      for (const method of this.methodsOfData(name)) result = values.join(result, this.call(method, [data, ...args]));
    }
    const anyMethod = receiver.atoms & Atom.Any ? solver.dispatch(name) : undefined;
    if (!anyMethod) return result;
    for (const arg of args) solver.lose(arg);
    return values.join(result, solver.call(anyMethod, this.inst.span));
  }

  private method(name: string, args: readonly ValueSet[]): ValueSet {
    const { values, solver, inst } = this;
    const [whole, ...rest] = args;
    let result = values.zero;
    let isDoubtful = (whole.atoms & Atom.Undeclared) !== 0;
    // A record whose field is surely a function goes no further.
    const undecided = whole.cases.filter((one) => {
      if (one.tag.form !== "record" || !(one.parts.has(name) || one.parts.has(ELEMENT))) return true;
      const field = values.join(values.partOf(whole, one, name), values.partOf(whole, one, ELEMENT));
      isDoubtful ||= (field.atoms & Atom.Undeclared) !== 0;
      if (!mayBeFunction(field)) return true;
      const functions = values.remake(field, field.atoms & ~Atom.Undeclared, field.cases);
      result = values.join(result, this.apply(functions, rest, undefined, name));
      const isCertain = (field.atoms & ~Atom.Given) === 0 && field.cases.every(({ tag }) => tag.form === "function");
      return !isCertain || whole.isFolded || one.parts.has(ELEMENT);
    });
    const receiver = undecided.length < whole.cases.length ? values.remake(whole, whole.atoms, undecided) : whole;
    if (whole.atoms & (Atom.AnyCode | Atom.Data) && this.module.fieldNames.has(name)) {
      const unlisted = values.atoms(whole.atoms & (Atom.Any | Atom.AnyCode | Atom.Data));
      result = values.join(result, this.apply(unlisted, rest, undefined, name));
    }
    const namesakes = methodsNamed(name);
    const ofBuiltIn = (type: string, alone: ValueSet): ValueSet => {
      const own = namesakes.find(({ receiver: owner }) => owner === type)?.definition;
      const ofSeries = type === "array" ? methodFor(name, "series") : undefined;
      const definitions = [own ?? ofSeries ?? methodFor(name, "record"), own && !ofSeries?.viaList && ofSeries];
      const results = definitions.map((each) => (each ? this.builtIn(name, each, [alone, ...rest]) : values.zero));
      return values.joinAll(results);
    };
    result = values.join(result, this.declared(name, [receiver, ...rest], ofBuiltIn));
    if (whole.atoms & SHAPELESS) result = values.join(result, this.methodOfShapeless(name, args));
    if (isDoubtful && namesakes.length === 0 && solver.events.length === 0) {
      this.raise(causes.callsUnknownMethod(inst, name));
      return values.atoms(Atom.Undeclared);
    }
    return result;
  }

  /** An undeclared parameter is taken to be of the first built-in type that has the method. Other values may be of any. */
  private methodOfShapeless(name: string, [whole, ...rest]: readonly ValueSet[]): ValueSet {
    const { values } = this;
    const self = whole.isFolded ? whole : values.atoms(whole.atoms & SHAPELESS);
    const all = methodsNamed(name).filter(({ definition }) => accepts(definition, 1 + rest.length));
    const stateless = all.filter(({ definition }) => whole.atoms & Atom.AnyCode || !(definition.effects & STATE));
    const likeliest = all.find(({ receiver }) => receiver === "array") ?? stateless[0] ?? all[0];
    const methods = whole.atoms & (Atom.Data | Atom.Any) ? stateless : likeliest ? [likeliest] : [];
    const results = methods.map(({ receiver, definition }) => {
      const isCollection = receiver !== "string" && methodFor("toArray", receiver) !== undefined;
      const alone = isCollection ? values.holding(values.tag("collection", receiver), self, self) : self;
      return this.builtIn(name, definition, [alone, ...rest]);
    });
    const result = values.joinAll(results);
    // The guess may be wrong, and then so is the type of a collection that it gives.
    return result.cases.length > 0 ? values.withAtoms(result, whole.atoms & Atom.Undeclared) : result;
  }

  private builtIn(name: string, definition: Definition, args: readonly ValueSet[]): ValueSet {
    const { values, inst } = this;
    const { effects } = definition;
    if (inst.op === "method" && !accepts(definition, args.length)) return values.zero;
    if (effects & (IMPURE | Effect.Unknown)) this.raise(causes.usesBuiltin(inst, name, effects));
    if (effects & Effect.Iterates) for (const arg of args) this.iterate(arg);
    const invoke: Invoke = (callback, given, rest) =>
      this.apply(callback, given, rest, inst.args[args.lastIndexOf(callback)]);
    let operands = args;
    let overloaded = values.zero;
    for (const method of definition.dispatches) {
      if (!this.module.methods.has(method)) continue;
      if (!OPERATORS.includes(method)) for (const arg of args) this.show(method, arg);
      else {
        // An operator calls the method of its left operand, if that is a record.
        const has = (type: string): boolean => this.module.methods.get(method)?.has(type) ?? false;
        const records = values.filter(args[0], (tag) => tag.form === "record", args[0].atoms & SHAPELESS);
        overloaded = this.declared(method, [records, ...args.slice(1, 2)], () => values.zero);
        const others = values.filter(args[0], (tag) => tag.form !== "record" || !has(tag.name));
        if (others === values.zero) return overloaded;
        operands = [others, ...args.slice(1)];
      }
    }
    return values.join(overloaded, this.resultOf(name, definition, operands, invoke));
  }

  /** Calls `display` or `drop`. A built-in of the library may do so for the parts of its argument too. */
  private show(method: string, value: ValueSet): void {
    const { op, attr } = this.inst;
    const isShallow = op === "format" || SHALLOW.includes(attr as string);
    this.declared(method, [isShallow ? value : this.values.fold(value)], () => this.values.zero);
  }

  private iterate(set: ValueSet): void {
    const { values } = this;
    const stages = iteratorPart(values, set, STAGES);
    const functions = values.remake(stages, stages.atoms & ~Atom.Undeclared, stages.cases);
    const inputs = values.withAtoms(iteratorPart(values, set, STAGE_INPUTS), Atom.none);
    if (stages !== values.zero) this.apply(functions, [inputs], values.atoms(Atom.int | Atom.none), undefined);
  }

  private resultOf(name: string, definition: Definition, args: readonly ValueSet[], invoke: Invoke): ValueSet {
    const { values, solver, inst } = this;
    const tag = inst.op === "method" ? args[0].cases[0]?.tag : undefined;
    const isAlone = tag !== undefined && args[0].cases.length === 1 && !args[0].isFolded;
    if (isAlone && tag.form === "cell") {
      // A native with state may keep any argument, and give back any that it has kept.
      const slot = solver.slots[tag.detail as number];
      solver.write(slot, declaredResult(values, KEEPER, args, values.zero, invoke));
      const held = asForeign(values, solver.read(slot), false);
      return declaredResult(values, definition, args, held, invoke);
    }
    const isOfAnyValue = inst.op !== "method" || definition === methodFor(name, "record");
    const rule = isOfAnyValue ? GENERAL_RULES.get(name) : undefined;
    if (rule) return rule(values, args, invoke);
    const known = isAlone && tag.form === "collection" && collectionResult(values, name, definition, args, invoke);
    return known || declaredResult(values, definition, args, this.nativesMadeBy(name, definition, args), invoke);
  }

  /** Only a built-in with effects can make a value that has state. A function that it keeps may be called later. */
  private nativesMadeBy(name: string, { effects }: Definition, args: readonly ValueSet[]): ValueSet {
    const { values, solver } = this;
    const types = effects & (IMPURE | Effect.Identity) && this.inst.op === "builtin" ? [...nativeTypesOf([name])] : [];
    if (types.length === 0) return values.zero;
    const { length } = solver.events;
    const kept = args.filter(mayBeFunction).map((arg) => this.apply(arg, [], undefined, undefined));
    solver.events.length = length;
    const content = values.fold(values.joinAll([values.atoms(Atom.Data), ...args, ...kept]));
    return values.joinAll(types.map((type) => this.newCell(type, content)));
  }
}

const MAX_CELLS = 16;
const OPERATORS = ["add", "sub", "mul", "div", "neg"];
const SHALLOW = ["print", "toString", "to_string", ".drop"];
const KEEPER = opDefinition("index");

/** The key under which `Values` knows the part that this index selects. */
function keyOf({ op, attr }: Operand): string | undefined {
  if (op !== "const") return undefined;
  return typeof attr === "string" || (typeof attr === "number" && attr >= 0) ? `${attr}` : undefined;
}
