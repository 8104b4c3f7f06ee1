/** Method calls, in the engines' order: a field that holds a function, the module's method, a built-in one. */
import { ELEMENT } from "@shapec/ir";
import { accepts } from "@shapec/runtime";
import { methodFor, methodsNamed } from "@shapec/stdlib";
import type { Builtins } from "./builtins.ts";
import type { Calls } from "./calls.ts";
import * as causes from "./causes.ts";
import { STATE } from "./natives.ts";
import { COLLECTIONS, type Values } from "./parts.ts";
import type { Solver } from "./solver.ts";
import { Atom, mayBeFunction, SHAPELESS, type ValueSet } from "./value-set.ts";

export class Methods {
  private readonly values: Values;

  constructor(
    private readonly solver: Solver,
    private readonly calls: Calls,
    private readonly builtins: Builtins,
  ) {
    this.values = solver.values;
  }

  method(name: string, args: readonly ValueSet[]): ValueSet {
    const { values, solver } = this;
    const { inst } = solver;
    const [whole, ...rest] = args;
    const namesakes = methodsNamed(name);
    let result = values.zero;
    let isDoubtful = (whole.atoms & Atom.Undeclared) !== 0;
    // A record whose field is surely a function goes no further.
    const undecided = whole.cases.filter((one) => {
      if (one.tag.form !== "record" || !(one.parts.has(name) || one.parts.has(ELEMENT))) return true;
      const field = values.join(values.partOf(whole, one, name), values.partOf(whole, one, ELEMENT));
      isDoubtful ||= (field.atoms & Atom.Undeclared) !== 0;
      if (!mayBeFunction(field)) return true;
      const functions = values.remake(field, field.atoms & ~Atom.Undeclared, field.cases);
      result = values.join(result, this.calls.apply(functions, rest, undefined, name));
      const isCertain = (field.atoms & ~Atom.Given) === 0 && field.cases.every(({ tag }) => tag.form === "function");
      return !isCertain || whole.isFolded || one.parts.has(ELEMENT);
    });
    const receiver = undecided.length < whole.cases.length ? values.remake(whole, whole.atoms, undecided) : whole;
    if (whole.atoms & (Atom.AnyCode | Atom.Data) && this.solver.module.fieldNames.has(name)) {
      // No built-in puts a function in a field that has the name of a built-in method.
      const isOwnField = namesakes.length === 0;
      const atoms = whole.atoms & ~(Atom.Undeclared | (isOwnField ? 0 : Atom.Given));
      const unlisted = values.remake(whole, atoms, whole.isFolded && isOwnField ? whole.cases : []);
      result = values.join(result, this.calls.apply(unlisted, rest, undefined, name));
    }
    // An undeclared parameter is taken to be of the collection that is passed for it, if there is one.
    const undeclared = values.atoms(whole.atoms & Atom.Undeclared);
    let shapeless = whole.atoms & SHAPELESS;
    const ofBuiltIn = (type: string, passed: ValueSet): ValueSet => {
      const own = namesakes.find(({ receiver: owner }) => owner === type)?.definition;
      const tag = own && undeclared !== values.zero ? passed.cases[0]?.tag : undefined;
      const alone = tag?.form === "collection" ? values.join(passed, values.holding(tag, undeclared)) : passed;
      if (tag?.form === "collection") shapeless &= ~Atom.Undeclared;
      const ofSeries = type === "array" ? methodFor(name, "series") : undefined;
      const definitions = [own ?? ofSeries ?? methodFor(name, "record"), own && !ofSeries?.viaList && ofSeries];
      const results = definitions.map((each) =>
        each ? this.builtins.builtIn(name, each, [alone, ...rest]) : values.zero,
      );
      return values.joinAll(results);
    };
    result = values.join(result, this.calls.declared(name, [receiver, ...rest], ofBuiltIn));
    if (shapeless) result = values.join(result, this.methodOfShapeless(name, args));
    if (isDoubtful && namesakes.length === 0 && solver.events.length === 0) {
      this.solver.raise(causes.callsUnknownMethod(inst, name));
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
      const isCollection = COLLECTIONS.includes(receiver);
      const alone = isCollection ? values.holding(values.tag("collection", receiver), self, self) : self;
      return this.builtins.builtIn(name, definition, [alone, ...rest]);
    });
    const result = values.joinAll(results);
    // The guess may be wrong, and then so is the type of a collection that it gives.
    return result.cases.length > 0 ? values.withAtoms(result, whole.atoms & Atom.Undeclared) : result;
  }
}
