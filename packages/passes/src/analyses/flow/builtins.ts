/** Operators and built-ins: their own effects, and the module's code that they run. */

import { accepts, type Definition, Effect } from "@shapec/runtime";
import { nativeTypesOf } from "@shapec/stdlib";
import { IMPURE } from "../effects/summary.ts";
import { asForeign } from "./arguments.ts";
import type { Calls } from "./calls.ts";
import * as causes from "./causes.ts";
import type { Memory } from "./memory.ts";
import { STATE } from "./natives.ts";
import { OPERATOR_RULES } from "./operators.ts";
import { STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import { type Invoke, resultBySignature } from "./signatures.ts";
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
    const stages = values.iteratorPart(set, STAGES);
    const functions = values.remake(stages, stages.atoms & ~Atom.Undeclared, stages.cases);
    const inputs = values.withAtoms(values.iteratorPart(set, STAGE_INPUTS), Atom.none);
    if (stages !== values.zero) this.calls.apply(functions, [], inputs, undefined);
  }

  private resultOf(name: string, definition: Definition, args: readonly ValueSet[], invoke: Invoke): ValueSet {
    const { values, solver } = this;
    const { inst } = solver;
    const rule = inst.op === "method" ? undefined : OPERATOR_RULES.get(name);
    if (rule) return rule(values, args, inst.args);
    let state = this.nativesMadeBy(name, definition, args);
    for (const { tag } of args.flatMap(({ cases }) => cases)) {
      if (tag.form !== "cell" || tag.name === "cell" || !(definition.effects & (STATE | Effect.Unknown))) continue;
      // A native with state may keep any argument, and give back any that it has kept.
      const slot = solver.slots[tag.detail as number];
      solver.write(slot, values.anythingFrom(values.joinAll(args.slice(inst.op === "method" ? 1 : 0))));
      state = values.join(state, asForeign(values, solver.read(slot), false));
    }
    return resultBySignature(values, definition, args, state, invoke);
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
