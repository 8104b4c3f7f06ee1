/** Calls of the module's own code: by name, through a value, and by the receiver's type. */
import type { Operand } from "@shapec/ir";
import * as causes from "./causes.ts";
import { isPlainNative } from "./natives.ts";
import { capturesOf, type Values } from "./parts.ts";
import type { Cause, Solver } from "./solver.ts";
import { Atom, SCALARS, SHAPELESS, type ValueSet } from "./value-set.ts";

/** A built-in that makes a set, a queue, an iterator or a native with state says so in its signature. */
const DATA_TYPES: ReadonlySet<string> = new Set([...SCALARS, "array", "HashMap", "object", "Result"]);

export class Calls {
  /** Whether a function may have been handed to code outside the module. */
  hasLeakedCode = false;
  private readonly values: Values;
  private readonly dataMethods = new Map<string, readonly string[]>();

  /** With `dataHasAnyType`, `Data` also stands for what JavaScript may pass: values of the program's own types. */
  constructor(
    private readonly solver: Solver,
    private readonly dataHasAnyType: boolean,
  ) {
    this.values = solver.values;
  }

  call(name: string, args: readonly ValueSet[], rest?: ValueSet, onBehalf?: Cause): ValueSet {
    const { solver } = this;
    if (args.includes(this.values.zero)) return this.values.zero;
    const fn = solver.functionNamed(name);
    const all = rest ? fn.blocks[0].params.map((_, i) => args[i] ?? rest) : args;
    return solver.call(solver.instance(fn, all, solver.passedTo(fn)), this.solver.inst.span, onBehalf);
  }

  /** `named` is what a message calls the function: see `callsArgument`. */
  apply(
    callee: ValueSet,
    args: readonly ValueSet[],
    rest: ValueSet | undefined,
    named: Operand | string | undefined,
  ): ValueSet {
    const { values } = this;
    const { inst } = this.solver;
    let result = values.atoms(callee.atoms & SHAPELESS);
    if (callee.atoms & (Atom.Given | Atom.Undeclared)) {
      this.solver.raise(causes.callsArgument(inst, named));
      result = values.withAtoms(result, Atom.Undeclared);
    }
    const all = rest ? [...args, rest] : args;
    if (callee.atoms & Atom.Data) this.hasLeakedCode ||= all.some((arg) => arg.holdsCode);
    if (callee.atoms & Atom.AnyCode) {
      this.solver.raise(causes.callsLostCode(inst));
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
  methodsOfData(name: string): readonly string[] {
    let found = this.dataMethods.get(name);
    if (!found) {
      const isBuiltIn = (type: string): boolean =>
        DATA_TYPES.has(type) || type.startsWith("std::") || isPlainNative(type);
      const all = [...(this.solver.module.methods.get(name) ?? [])];
      found = [...new Set(all.filter(([type]) => this.dataHasAnyType || isBuiltIn(type)).map(([, fn]) => fn))];
      this.dataMethods.set(name, found);
    }
    return found;
  }

  /** Calls the module's method for each type of the receiver that has one. `others` is told of the other types. */
  declared(
    name: string,
    [receiver, ...args]: readonly ValueSet[],
    others: (type: string, alone: ValueSet) => ValueSet,
  ): ValueSet {
    const { values, solver } = this;
    const types = this.solver.module.methods.get(name);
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
    return values.join(result, solver.call(anyMethod, this.solver.inst.span));
  }
}
