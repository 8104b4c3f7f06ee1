/**
 * What a built-in does to kinds, read from its signature.
 *
 *   (self: Array<T>, call f: (T, int) => U) -> Array<U>
 *
 * `T` is the place that holds the receiver's elements. They move to the callback's first parameter, and the callback's
 * results to the elements of a fresh array. The code only moves a variable's values, so their numbers may stay unboxed.
 *
 * Where the code looks at what it gets, it needs boxes. If it reads all of an argument anyway, or the call happens only
 * once, it gets a boxed copy and its result is unboxed again. Otherwise the argument is exposed.
 */
import { ERR, layoutOf, OK } from "@shapec/ir";
import { type Definition, isNamed, paramAt } from "@shapec/runtime";
import type { HeapClass, KindVar } from "./constraints.ts";
import type { RuleContext } from "./context.ts";
import {
  ANY_KIND,
  elementPart,
  factOf,
  fieldPart,
  hasResultLayouts,
  heldIn,
  K,
  type KindFact,
  NO_VALUE,
  type Part,
  rangeOf,
  restrict,
} from "./fact.ts";
import { findLive, type OverloadKinds, overloadsOf, type TypeKinds, typeKindsOf } from "./overloads.ts";

export const POSITION: KindFact = rangeOf(K.Int, 0, 2 ** 31 - 2);
const WHOLE = factOf(K.Whole);
const SMALL = factOf(K.Int);
const ANY = typeKindsOf({ kind: "named", name: "any", args: [] });

/** The parts in which a container holds the values of its type's arguments. */
const PARTS: Readonly<Record<string, readonly Part[]>> = {
  Array: ["items"],
  Deque: ["items"],
  PriorityQueue: ["items"],
  Iterator: ["items"],
  Cell: ["items"],
  Set: ["keys"],
  HashMap: ["keys", "items"],
  Result: [fieldPart(OK, "$0"), fieldPart(ERR, "$0")],
};

const live: number[] = [];

/** Joins the result into `result`. `ints` are what the signature means by `int` in it. */
export function inferFromSignature(at: RuleContext, definition: Definition, result: KindVar, ints?: KindFact): void {
  const overloads = overloadsOf(definition);
  const count = findLive(overloads, at.args, live);
  const isAlone = !at.hasRivals;
  const mayCopy =
    isAlone || !at.plan.candidates.some((rival) => overloadsOf(rival.definition).some((overload) => overload.moves));
  const copies =
    mayCopy &&
    overloads.every((overload, i) => live[i] === 0 || (overload.mayConvert && (isAlone || !overload.makesBoxes)));
  const [first] = at.args;
  for (let i = 0; i < overloads.length; i++) {
    if (live[i] === 0) continue;
    if (first && count > 1) at.args[0] = restrict(first, live[i]);
    const meant = ints ?? (overloads[i].overflows && !getsBig(at) ? SMALL : WHOLE);
    new OverloadCall(at, overloads[i], meant, copies, definition.service === undefined).run(result);
  }
  if (first) at.args[0] = first;
  if (count > 1) at.exposePlaces();
  at.noteCalls(definition);
}

/** An `int*` is beyond 48 bits only if it is one of the arguments, or of their elements. */
function getsBig(at: RuleContext): boolean {
  return at.args.some((arg) => (arg.kinds | (arg.kinds & K.Array && at.part(arg, "items").kinds)) & K.Big);
}

/** One overload, applied to the arguments of one instruction. */
class OverloadCall {
  /** Where the values of each variable are. */
  private readonly places: Record<string, KindVar | undefined> = {};

  /** With `converts`, the code gets and gives nothing but boxed values. `isTested` says that its contract is. */
  constructor(
    private readonly at: RuleContext,
    private readonly overload: OverloadKinds,
    private readonly ints: KindFact,
    private readonly converts: boolean,
    private readonly isTested: boolean,
  ) {}

  run(result: KindVar): void {
    const { at, overload } = this;
    // A callback gets what the other arguments supply.
    for (let i = 0; i < at.args.length; i++) if (!paramAt(overload, i).hasCallback) this.takeArgument(i);
    for (let i = 0; i < at.args.length; i++) if (paramAt(overload, i).hasCallback) this.takeArgument(i);
    for (const name of overload.bounded) if (!this.converts) this.box(this.places[name]);
    for (const member of overload.result.members) this.giveResult(member, result);
    if (this.converts && overload.makesBoxes) at.unboxResult(result);
    else if (at.plan.source && overload.resultMayBeNumber) this.box(at.plan.source as KindVar);
  }

  private takeArgument(position: number): void {
    const { at, overload } = this;
    const arg = at.args[position];
    const { type, word, lookedAt, hasCallback } = paramAt(overload, position);
    if (word === "numbers" && !(arg.kinds & K.Container & ~K.Array)) return;
    if (word === "call" && !hasCallback && arg.kinds & K.Closure) at.mayCall(arg);
    const read = isNamed(type.type, "Type") ? at.readAs(position) : undefined;
    if (read) {
      at.expose(position);
      at.join(this.placeOf(type.variables[0]), read);
      at.unboxResult(at.state.slot(at.inst));
      return;
    }
    if (arg.heap && (this.converts ? arg.kinds & lookedAt || overload.moves : overload.leaks)) {
      const isCopied = this.converts && (word === "scan" || at.runsOnce);
      if (isCopied) at.copy(position, overload.leaks);
      else at.expose(position);
    }
    if (!this.converts || overload.moves) this.take(type, arg, position);
  }

  /** `from` is the place that holds the values, or the position of the argument that they are. */
  private take(type: TypeKinds, values: KindFact, from: KindVar | number): void {
    let rest = values.kinds;
    for (const member of type.members) {
      const kinds = rest & member.taken;
      if (kinds === 0) continue;
      this.takeMember(member, restrict(values, kinds), from);
      const isResult = isNamed(member.type, "Result");
      if (isResult) this.at.graph.watchLayouts(values);
      if (!isResult || hasResultLayouts(values)) rest &= ~kinds;
    }
    if (rest === 0) return;
    // The call most likely fails, with a message that names the value.
    this.look(restrict(values, rest), from);
    if (rest & ~K.Solid) this.supplyAnything(type);
  }

  private takeMember(member: TypeKinds, values: KindFact, from: KindVar | number): void {
    const { at } = this;
    const { type, parts } = member;
    const name = type.kind === "named" ? type.name : "";
    if (type.kind === "variable") this.supply(type.name, values, from);
    else if (type.kind === "function") this.takeCallback(parts, values, from);
    else if (name === "Iterable") this.takeIterable(member, values);
    else if (name === "Array" || name === "Series") {
      const items = this.converts && !(values.kinds & K.Series) ? at.part(values, "items") : at.itemsOf(values);
      this.takeFrom(parts[0], items);
    } else if (PARTS[name]) {
      for (let i = 0; i < PARTS[name].length; i++)
        this.takeFrom(parts[i] ?? ANY, this.partOf(values, name, PARTS[name][i]));
    } else {
      this.look(values, from);
      this.supplyAnything(member);
    }
  }

  private takeFrom(type: TypeKinds, place: KindVar): void {
    this.take(type, place, place);
  }

  /** `parts` are the types of its parameters, and last that of its result. */
  private takeCallback(parts: readonly TypeKinds[], values: KindFact, from: KindVar | number): void {
    const { at } = this;
    const arity = parts.length - 1;
    for (let i = 0; i < arity; i++) this.give(parts[i], at.part(values, i), POSITION);
    const results = at.apply(values, new Array(arity).fill(NO_VALUE));
    if (typeof from !== "number" || paramAt(this.overload, from).word !== "call") at.program.mayCallLater(values);
    // What a comparator answers is only read as a double.
    if (!isNamed(parts[arity].type, "number") || results.kinds & ~K.Real) this.takeFrom(parts[arity], results);
  }

  private takeIterable(member: TypeKinds, values: KindFact): void {
    const { at } = this;
    const { kinds } = values;
    const [element] = member.parts;
    if (kinds & (K.List | K.Deque | K.Iterator | K.Native)) this.takeFrom(element, at.itemsOf(values));
    if (kinds & K.PriorityQueue) this.takeFrom(element, this.partOf(values, "PriorityQueue", "items"));
    if (kinds & K.Set) this.takeFrom(element, this.partOf(values, "Set", "keys"));
    if (!(kinds & (K.HashMap | K.String | K.Range))) return;
    const made = at.placeFor(member);
    if (kinds & K.HashMap) {
      const halves = [this.partOf(values, "HashMap", "keys"), at.part(values, "items")];
      const entry = at.tuple(halves, member.parts);
      for (const half of halves) at.move(half, (entry.heap as HeapClass).slot("items"));
      at.join(made, entry);
    }
    this.hold(made, factOf((kinds & K.String ? K.Char : 0) | (kinds & K.Range ? K.Real : 0)));
    this.takeFrom(element, made);
  }

  /** Keys are hashed, and a queue's elements compared, by what they hold. */
  private partOf(container: KindFact, type: string, part: Part): KindVar {
    const place = this.at.part(container, part);
    if (part === "keys" || type === "PriorityQueue") this.box(place);
    return place;
  }

  /** The first place that supplies a variable stands for it. */
  private supply(name: string, values: KindFact, from: KindVar | number): void {
    const { at, overload, places } = this;
    if (!overload.outputs.includes(name)) {
      if (overload.bounded.includes(name)) this.look(values, from);
    } else if (this.converts) at.join(this.placeOf(name), values);
    else if (typeof from === "number") at.store(from, this.placeOf(name), values);
    else if (!places[name] && values === from) places[name] = from;
    else if (places[name] !== from) at.move(from, this.placeOf(name), values.kinds);
  }

  private supplyAnything(type: TypeKinds): void {
    const { unknown } = this.at.graph;
    for (const name of type.variables) this.supply(name, unknown, unknown);
  }

  private placeOf(name: string): KindVar {
    this.places[name] ??= this.at.placeFor(name);
    return this.places[name];
  }

  private look(values: KindFact, from: KindVar | number): void {
    if (this.converts) return;
    this.at.graph.expose(values);
    if (typeof from !== "number" && values.kinds & K.Float) this.box(from);
  }

  private box(place: KindVar | undefined): void {
    if (place) this.at.graph.exposeVar(place);
  }

  private giveResult(member: TypeKinds, result: KindVar): void {
    const { at, overload } = this;
    if (member.type.kind === "variable") {
      const place = this.places[member.type.name];
      if (place) at.join(result, this.converts ? at.graph.work.read(place) : at.take(at.graph.work.read(place)));
      return;
    }
    const kinds = member.given;
    let isNew = true;
    // The result may be an argument itself.
    for (let i = 0; i < at.args.length && kinds & K.Container && !this.converts; i++) {
      const arg = at.args[i];
      const { word, type } = paramAt(overload, i);
      if (!(arg.kinds & kinds) || !(word === "update" || word === "lend" || word === "keep")) continue;
      if (!type.members.some((each) => each.type.kind !== "variable" && each.taken & kinds)) continue;
      at.join(result, this.make(member, this.ints, restrict(arg, kinds)));
      if (i === 0 && word !== "keep" && !(arg.kinds & ~(kinds | K.Solid))) isNew = false;
    }
    const isRefused = paramAt(overload, 0)?.word === "update" && !(at.args[0].kinds & ~K.Solid);
    if (isNew && !isRefused) at.join(result, this.make(member, this.ints));
  }

  /** The code puts values of this type in the place. */
  private give(type: TypeKinds, place: KindVar, ints: KindFact, known?: KindVar): void {
    const { at } = this;
    for (const member of type.members) {
      const from = member.type.kind === "variable" ? this.places[member.type.name] : undefined;
      if (member.type.kind === "variable" && !from) continue;
      const values = from ? at.graph.work.read(from) : this.make(member, ints);
      if (!from || this.converts) this.hold(place, values);
      else if (from !== place) at.move(from, place);
      if (known) at.join(known, heldIn(values, undefined));
    }
  }

  private hold(place: KindVar, boxed: KindFact): void {
    this.at.join(place, boxed);
    if (boxed.kinds & K.Float && !(this.converts && this.overload.makesBoxes)) this.box(place);
  }

  /** The values of a type that is neither a union nor a variable. */
  private make(member: TypeKinds, ints: KindFact, into?: KindFact): KindFact {
    const { at } = this;
    const { type, parts, given: kinds } = member;
    if (type.kind === "tuple") {
      const made = at.tuple([], member, parts.length);
      const heap = made.heap as HeapClass;
      for (let i = 0; i < parts.length; i++) this.give(parts[i], heap.slot("items"), ints, heap.slot(elementPart(i)));
      return made;
    }
    if (type.kind === "object" && this.isTested) {
      const layout = layoutOf("", "", [...type.fields.keys()]);
      const made = at.record(layout, member);
      for (let i = 0; i < parts.length; i++) this.give(parts[i], at.part(made, layout.slots[i]), ints);
      return made;
    }
    if (type.kind === "named" && PARTS[type.name]) {
      const made = into ?? at.fresh(kinds, member);
      if (type.name === "Result" && !into) for (const layout of [OK, ERR]) (made.heap as HeapClass).addLayout(layout);
      const keys = PARTS[type.name];
      for (let i = 0; i < keys.length; i++) this.give(parts[i] ?? ANY, this.partOf(made, type.name, keys[i]), ints);
      return made;
    }
    if (kinds === K.Whole) return ints;
    if (kinds === K.Series && parts[0].type.kind === "variable")
      return factOf(at.args.reduce((all, arg) => all | (arg.kinds & K.Series), 0) || K.Series);
    return kinds === K.Any ? ANY_KIND : factOf(kinds);
  }
}
