/** Operators and built-ins: their own effects, and the module's code that they run. */
import { accepts, type Definition, Effect } from "@shapec/runtime";
import { methodFor, nativeTypesOf } from "@shapec/stdlib";
import { IMPURE } from "../effects/summary.ts";
import { asForeign } from "./arguments.ts";
import type { Calls } from "./calls.ts";
import * as causes from "./causes.ts";
import type { Memory } from "./memory.ts";
import { STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import { collectionResult, declaredResult, GENERAL_RULES, type Invoke, iteratorPart } from "./results.ts";
import { isNativeTag } from "./signatures.ts";
import type { Solver } from "./solver.ts";
import { Atom, mayBeFunction, SHAPELESS, type ValueSet } from "./value-set.ts";

const OPERATORS = ["add", "sub", "mul", "div", "neg"];
/** These show or drop their arguments, and not the parts of them. */
const SHALLOW = ["print", "toString", "to_string", ".drop"];

export class Builtins {
  private readonly values: Values;
  private readonly nativeTypes = new Map<string, readonly string[]>();

  constructor(
    private readonly solver: Solver,
    private readonly calls: Calls,
    private readonly memory: Memory,
  ) {
    this.values = solver.values;
  }

  builtIn(name: string, definition: Definition, args: readonly ValueSet[]): ValueSet {
    const { values } = this;
    const { inst } = this.solver;
    const { effects } = definition;
    if (inst.op === "method" && !accepts(definition, args.length)) return values.zero;
    if (effects & (IMPURE | Effect.Unknown)) this.solver.raise(causes.usesBuiltin(inst, name, effects));
    if (effects & Effect.Iterates) for (const arg of args) this.iterate(arg);
    const invoke: Invoke = (callback, given, rest) =>
      this.calls.apply(callback, given, rest, inst.args[args.lastIndexOf(callback)]);
    let operands = args;
    let overloaded = values.zero;
    for (const method of definition.dispatches) {
      if (!this.solver.module.methods.has(method)) continue;
      if (!OPERATORS.includes(method)) for (const arg of args) this.show(method, arg);
      else {
        // An operator calls the method of its left operand, if that is a record.
        const has = (type: string): boolean => this.solver.module.methods.get(method)?.has(type) ?? false;
        const records = values.filter(args[0], (tag) => tag.form === "record", args[0].atoms & SHAPELESS);
        overloaded = this.calls.declared(method, [records, ...args.slice(1, 2)], () => values.zero);
        const others = values.filter(args[0], (tag) => tag.form !== "record" || !has(tag.name));
        if (others === values.zero) return overloaded;
        operands = [others, ...args.slice(1)];
      }
    }
    return values.join(overloaded, this.resultOf(name, definition, operands, invoke));
  }

  /** Calls `display` or `drop`. A built-in of the library may do so for the parts of its argument too. */
  private show(method: string, value: ValueSet): void {
    const { op, attr } = this.solver.inst;
    const isShallow = op === "format" || SHALLOW.includes(attr as string);
    this.calls.declared(method, [isShallow ? value : this.values.fold(value)], () => this.values.zero);
  }

  private iterate(set: ValueSet): void {
    const { values } = this;
    const stages = iteratorPart(values, set, STAGES);
    const functions = values.remake(stages, stages.atoms & ~Atom.Undeclared, stages.cases);
    const inputs = values.withAtoms(iteratorPart(values, set, STAGE_INPUTS), Atom.none);
    if (stages !== values.zero) this.calls.apply(functions, [inputs], values.atoms(Atom.int | Atom.none), undefined);
  }

  private resultOf(name: string, definition: Definition, args: readonly ValueSet[], invoke: Invoke): ValueSet {
    const { values, solver } = this;
    const { inst } = solver;
    const tag = inst.op === "method" ? args[0].cases[0]?.tag : undefined;
    const isAlone = tag !== undefined && args[0].cases.length === 1 && !args[0].isFolded;
    if (isAlone && tag.form === "cell") {
      // A native with state may keep any argument, and give back any that it has kept.
      const slot = solver.slots[tag.detail as number];
      solver.write(slot, values.fold(values.joinAll([values.atoms(Atom.Data), ...args.slice(1)])));
      const held = asForeign(values, solver.read(slot), false);
      return declaredResult(values, definition, args, held, invoke);
    }
    const isOfAnyValue = inst.op !== "method" || definition === methodFor(name, "record");
    const rule = isOfAnyValue ? GENERAL_RULES.get(name) : undefined;
    if (rule) return rule(values, args, invoke);
    const isCore = isAlone && tag.form === "collection" && !isNativeTag(tag);
    const known = isCore && collectionResult(values, name, definition, args, invoke);
    return known || declaredResult(values, definition, args, this.nativesMadeBy(name, definition, args), invoke);
  }

  /** Only a built-in with effects can make a value that has state. A function that it keeps may be called later. */
  private nativesMadeBy(name: string, { effects }: Definition, args: readonly ValueSet[]): ValueSet {
    const { values, solver } = this;
    if (!(effects & (IMPURE | Effect.Identity)) || solver.inst.op !== "builtin") return values.zero;
    const types = this.nativeTypes.get(name) ?? [...nativeTypesOf([name])];
    this.nativeTypes.set(name, types);
    if (types.length === 0) return values.zero;
    const { length } = solver.events;
    const kept = args.filter(mayBeFunction).map((arg) => this.calls.apply(arg, [], undefined, undefined));
    solver.events.length = length;
    const content = values.fold(values.joinAll([values.atoms(Atom.Data), ...args, ...kept]));
    return values.joinAll(types.map((type) => this.memory.newCell(type, content)));
  }
}
