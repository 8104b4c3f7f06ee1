/**
 * What a built-in gives, and what it hands to its callbacks, read from its signature.
 *
 *   (self: Array<T>, call f: (T, int) => U) -> Array<U>
 *
 * The arguments put values into `T`; `f` is called with them, and puts its result into `U`; the result is an array of
 * those. That is sound by the promises in the runtime's signature.ts. Whatever a type leaves open is `anything`: data
 * that may hold any part of any argument, and of any callback's result.
 */
import { ELEMENT, KEY, type SignatureType } from "@shapec/ir";
import {
  type Definition,
  isNamed,
  kindOfType,
  membersOf,
  paramAt,
  partsOfType,
  takesCount,
  type WordedOverload,
} from "@shapec/runtime";
import { isPlainNative } from "./natives.ts";
import { COLLECTIONS, STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import { Atom, isScalar, NUMERIC, SHAPELESS, type Tag, type ValueSet } from "./value-set.ts";

/** Calls a callback. `rest` stands for all further arguments. */
export type Invoke = (callback: ValueSet, args: readonly ValueSet[], rest?: ValueSet) => ValueSet;

/** `state` is what the natives with state hold that the call reads or makes. */
export function resultBySignature(
  values: Values,
  { overloads }: Definition,
  given: readonly ValueSet[],
  state: ValueSet,
  invoke: Invoke,
): ValueSet {
  const candidates = overloads.filter((overload) => takesCount(overload, given.length));
  let args = given;
  let result = values.zero;
  for (const overload of candidates) {
    const isLast = overload === candidates.at(-1);
    const splits = args.map((arg, at) => {
      const { type } = paramAt(overload, at);
      // A function that is no callback of this overload is none of the next either.
      return isLast || type.kind === "function" ? { taken: arg, left: values.zero } : split(values, type, arg);
    });
    const taken = splits.map((each) => each.taken);
    if (taken.includes(values.zero)) continue;
    const call = new SignatureCall(values, overload, taken, state);
    result = values.join(
      result,
      call.run((at, inputs, rest) => invoke(given[at], inputs, rest)),
    );
    const open = splits.filter(({ left }) => left !== values.zero).length;
    if (open === 0) break;
    if (open === 1) args = splits.map(({ left }, at) => (left === values.zero ? args[at] : left));
  }
  return result;
}

/** The values that may be of a type, and those that may not be. Where it cannot be told, a value is among both. */
interface Split {
  readonly taken: ValueSet;
  readonly left: ValueSet;
}

const TAKEN_ATOMS: Readonly<Record<string, number>> = {
  number: NUMERIC | Atom.decimal,
  string: Atom.string | Atom.char,
  function: Atom.Given,
};

function takesAll(type: SignatureType): boolean {
  return type.kind === "variable" || (type.kind === "named" && type.name === "any");
}

function split(values: Values, type: SignatureType, set: ValueSet): Split {
  if (takesAll(type)) return { taken: set, left: values.zero };
  const members = membersOf(type);
  if (members.length > 1) {
    let [taken, left] = [values.zero, set];
    for (const member of members) {
      const next = split(values, member, left);
      [taken, left] = [values.join(taken, next.taken), next.left];
    }
    return { taken, left };
  }
  const kind = kindOfType(type);
  if (!kind || kind === "native" || kind === "cell") return { taken: set, left: set };
  const atoms = TAKEN_ATOMS[kind] ?? (isScalar(kind) ? Atom[kind] : 0);
  const isTaken = ({ form, name }: Tag): boolean => {
    if (kind === "record") return form === "record" && (name === "Result" || !isNamed(type, "Result"));
    return kind === "function" ? form === kind : form === "collection" && name === (kind === "series" ? "array" : kind);
  };
  // Tags tell neither a series from an array, nor what the parts are.
  const isCertain = type.kind === "named" && kind !== "series" && type.args.every(takesAll);
  return {
    taken: values.filter(set, isTaken, set.atoms & (atoms | SHAPELESS)),
    left: values.filter(set, (tag) => !isCertain || !isTaken(tag), set.atoms & ~atoms),
  };
}

function mentionsIterator(type: SignatureType): boolean {
  return isNamed(type, "Iterator") || partsOfType(type).some(mentionsIterator);
}

/** One call of one overload. */
class SignatureCall {
  private readonly variables = new Map<string, ValueSet>();
  /** The arguments that are called, with the type of each. */
  private readonly callbacks: [at: number, type: SignatureType | undefined][] = [];
  /** All that may end up where the signature says `any`. */
  private loose: ValueSet;
  private stages: ValueSet;
  private stageInputs: ValueSet;

  constructor(
    private readonly values: Values,
    private readonly overload: WordedOverload,
    private readonly args: readonly ValueSet[],
    private readonly state: ValueSet,
  ) {
    this.loose = state;
    this.stages = this.stageInputs = values.zero;
    const isLazy = mentionsIterator(overload.result);
    for (const [at, arg] of args.entries()) {
      const { type, word } = paramAt(overload, at);
      const callback = membersOf(type).find(({ kind }) => kind === "function");
      if (word === "call" || (isLazy && callback)) {
        this.callbacks.push([at, callback]);
        continue;
      }
      this.loose = values.join(this.loose, arg);
      this.bind(type, arg);
      if (!isLazy) continue;
      this.stages = values.join(this.stages, values.iteratorPart(arg, STAGES));
      this.stageInputs = values.join(this.stageInputs, values.iteratorPart(arg, STAGE_INPUTS));
    }
  }

  /** Calls the callbacks until none would get anything new. That ends, because the sets only grow. */
  run(invoke: (at: number, inputs: readonly ValueSet[], rest?: ValueSet) => ValueSet): ValueSet {
    const { values } = this;
    const tried: (readonly ValueSet[] | undefined)[] = [];
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const [at, type] of this.callbacks) {
        // The callback of an empty collection never runs, but whoever wrote it meant it to.
        const orNone = (set: ValueSet): ValueSet => (set === values.zero ? values.none : set);
        const inputs = type?.kind === "function" ? type.params.map((each) => orNone(this.of(each))) : [this.anything()];
        if (tried[at]?.every((old, i) => old === inputs[i])) continue;
        tried[at] = inputs;
        isSettled = false;
        const result = type ? invoke(at, inputs) : invoke(at, [], inputs[0]);
        if (type?.kind === "function") this.bind(type.result, result);
        this.loose = values.join(this.loose, result);
        // As for `call type: Type<T>`, whose function gives a sample of each type that the reader can make.
        if (!type) this.bind(paramAt(this.overload, at).type, result);
        if (paramAt(this.overload, at).word === "call") continue;
        this.stages = values.join(this.stages, this.args[at]);
        this.stageInputs = values.joinAll([this.stageInputs, ...inputs]);
      }
    }
    return this.of(this.overload.result);
  }

  private anything(): ValueSet {
    return this.values.anythingFrom(this.loose);
  }

  /** Puts the parts of the set into the type's variables. A value of another type counts for what it holds. */
  private bind(type: SignatureType, set: ValueSet): void {
    const { values } = this;
    if (type.kind === "variable") {
      this.variables.set(type.name, values.join(this.variables.get(type.name) ?? values.zero, set));
    } else if (type.kind === "union") {
      let left = set;
      for (const member of type.members) {
        const next = member === type.members.at(-1) ? { taken: left, left } : split(values, member, left);
        this.bind(member, next.taken);
        left = next.left;
      }
    } else if (set !== values.zero) {
      for (const [i, part] of partsOfType(type).entries())
        if (!isNamed(part, "any")) this.bind(part, this.partOf(type, i, set));
    }
  }

  /** The values that the set has in the place of one of `partsOfType`. */
  private partOf(type: SignatureType, i: number, set: ValueSet): ValueSet {
    const { values } = this;
    if (type.kind === "tuple") return values.read(set, `${i}`);
    if (type.kind === "object") return values.read(set, [...type.fields.keys()][i]);
    const name = type.kind === "named" ? type.name : "";
    if (name === "Option") return values.filter(set, () => true, set.atoms & ~Atom.none);
    if (name === "Result") return values.payload(set, i === 0 ? values.ok : values.err);
    if (name === "HashMap")
      return values.map(set, (one) => (i === 0 ? values.partOf(set, one, KEY) : values.contents(set, one)));
    if (["Array", "Series", "Iterable", ...COLLECTIONS].includes(name)) return values.items(set);
    return values.anythingFrom(values.join(set, this.state));
  }

  /** The values of a type. */
  private of(type: SignatureType): ValueSet {
    const { values } = this;
    switch (type.kind) {
      case "variable":
        return this.variables.get(type.name) ?? values.zero;
      case "union":
        return values.joinAll(type.members.map((member) => this.of(member)));
      case "tuple":
        return values.of(
          values.array,
          type.elements.map((element, i) => [`${i}`, this.of(element)]),
        );
      case "object":
        return values.of(
          values.object,
          Array.from(type.fields, ([key, field]) => [key, this.of(field)]),
        );
      case "function":
        return this.anything();
      case "named":
        return type.mayOverflow ? values.atoms(NUMERIC) : this.ofNamed(type.name, type.args);
    }
  }

  private ofNamed(name: string, [first, second]: readonly SignatureType[]): ValueSet {
    const { values } = this;
    if (isScalar(name)) return values.atoms(Atom[name]);
    if (name === "Option") return values.withAtoms(this.of(first), Atom.none);
    if (name === "Result") {
      const failures = second ? this.of(second) : this.anything();
      return values.join(values.wrapped(values.ok, this.of(first)), values.wrapped(values.err, failures));
    }
    if (name === "Array") return values.holding(values.array, this.of(first));
    if (name === "Series") return values.holding(values.array, values.atoms(NUMERIC | Atom.bool));
    const tag = values.tag("collection", name);
    if (name === "HashMap") return values.holding(tag, this.of(second), this.of(first));
    if (name === "Iterator")
      return values.of(tag, [
        [ELEMENT, this.of(first)],
        [STAGES, this.stages],
        [STAGE_INPUTS, this.stageInputs],
      ]);
    if (COLLECTIONS.includes(name)) return values.holding(tag, this.of(first));
    const held = first ? values.anythingFrom(values.join(this.loose, this.of(first))) : this.anything();
    return isPlainNative(name) ? values.holding(tag, held) : held;
  }
}
