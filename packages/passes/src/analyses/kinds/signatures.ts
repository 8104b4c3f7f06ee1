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
import { ERR, layoutOf, OK, type SignatureType, slotOf } from "@shapec/ir";
import type { Definition } from "@shapec/runtime";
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
  type Part,
  rangeOf,
  restrict,
} from "./fact.ts";
import {
  alternativesOf,
  type Form,
  formsOf,
  kindsGiven,
  kindsTaken,
  liveForms,
  paramAt,
  variablesIn,
} from "./overloads.ts";

export const POSITION: KindFact = rangeOf(K.Int, 0, 2 ** 31 - 2);
const WHOLE = factOf(K.Whole);
const SMALL = factOf(K.Int);
const NOTHING = factOf(0);
const ANY: SignatureType = { kind: "named", name: "any", args: [] };

type Named = SignatureType & { kind: "named" };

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

/** Joins the result into `result`. `ints` are what the signature means by `int` in it. */
export function inferFromSignature(at: RuleContext, definition: Definition, result: KindVar, ints?: KindFact): void {
  const live = liveForms(definition, at.args);
  const isAlone = !at.hasRivals;
  const mayCopy = isAlone || !at.plan.candidates.some((rival) => formsOf(rival.definition).some((form) => form.moves));
  const copies = mayCopy && live.every(([form]) => form.mayConvert && (isAlone || !form.makesBoxes));
  const [first] = at.args;
  for (const [form, kinds] of live) {
    if (first && live.length > 1) at.args[0] = restrict(first, kinds);
    new Call(
      at,
      form,
      ints ?? (form.overflows && !getsBig(at) ? SMALL : WHOLE),
      copies,
      definition.service === undefined,
    ).run(result);
  }
  if (first) at.args[0] = first;
  if (live.length > 1) at.exposePlaces();
  at.noteCalls(definition);
}

/** An `int*` is beyond 48 bits only if it is one of the arguments, or of their elements. */
function getsBig(at: RuleContext): boolean {
  return at.args.some((arg) => (arg.kinds | (arg.kinds & K.Array && at.part(arg, "items").kinds)) & K.Big);
}

/** One overload, applied to the arguments of one instruction. */
class Call {
  /** Where the values of each variable are. */
  private readonly places: Record<string, KindVar | undefined> = {};

  /** With `converts`, the code gets and gives nothing but boxed values. `isTested` says that its contract is. */
  constructor(
    private readonly at: RuleContext,
    private readonly form: Form,
    private readonly ints: KindFact,
    private readonly converts: boolean,
    private readonly isTested: boolean,
  ) {}

  run(result: KindVar): void {
    const { at, form } = this;
    // A callback gets what the other arguments supply.
    for (let i = 0; i < at.args.length; i++) if (!paramAt(form, i).hasCallback) this.takeArgument(i);
    for (let i = 0; i < at.args.length; i++) if (paramAt(form, i).hasCallback) this.takeArgument(i);
    for (const name of form.bounded) if (!this.converts) this.box(this.places[name]);
    for (const member of alternativesOf(form.result)) this.giveResult(member, result);
    if (this.converts && form.makesBoxes) at.unboxResult(result);
    else if (at.plan.source && form.resultMayBeNumber) this.box(at.plan.source as KindVar);
  }

  private takeArgument(position: number): void {
    const { at, form } = this;
    const [arg, { type, word, lookedAt, hasCallback }] = [at.args[position], paramAt(form, position)];
    if (word === "numbers" && !(arg.kinds & K.Container & ~K.Array)) return;
    if (word === "call" && !hasCallback && arg.kinds & K.Closure) at.mayCall(arg);
    const read = type.kind === "named" && type.name === "Type" ? at.readAs(position) : undefined;
    if (read) {
      at.expose(position);
      at.join(this.placeOf(variablesIn([type])[0]), read);
      at.unboxResult(at.state.slot(at.inst));
      return;
    }
    if (arg.heap && (this.converts ? arg.kinds & lookedAt || form.moves : form.leaks)) {
      const isCopied = this.converts && (word === "scan" || at.runsOnce);
      if (isCopied) at.copy(position, form.leaks);
      else at.expose(position);
    }
    if (!this.converts || form.moves) this.take(type, arg, position);
  }

  /** `from` is the place that holds the values, or the position of the argument that they are. */
  private take(type: SignatureType, values: KindFact, from: KindVar | number): void {
    let rest = values.kinds;
    for (const member of alternativesOf(type)) {
      const kinds = rest & kindsTaken(member);
      if (kinds === 0) continue;
      this.takeMember(member, kinds === values.kinds ? values : restrict(values, kinds), from);
      const isResult = member.kind === "named" && member.name === "Result";
      if (!isResult || hasResultLayouts(values)) rest &= ~kinds;
    }
    if (rest === 0) return;
    // The call most likely fails, with a message that names the value.
    this.look(restrict(values, rest), from);
    if (rest & ~K.Solid) this.supplyAnything(type);
  }

  private takeMember(member: SignatureType, values: KindFact, from: KindVar | number): void {
    const { at } = this;
    if (member.kind === "variable") this.supply(member.name, values, from);
    else if (member.kind === "function") {
      member.params.forEach((param, i) => {
        this.give(param, at.part(values, i), POSITION);
      });
      const results = at.apply(values, new Array(member.params.length).fill(NOTHING));
      if (typeof from !== "number" || paramAt(this.form, from).word !== "call") at.program.mayCallLater(values);
      // What a comparator answers is only read as a double.
      const isOrder = member.result.kind === "named" && member.result.name === "number";
      if (!isOrder || results.kinds & ~K.Real) this.take(member.result, results, results);
    } else if (member.kind === "named" && member.name === "Iterable") this.takeIterable(member, values);
    else if (member.kind === "named" && (member.name === "Array" || member.name === "Series")) {
      const items = this.converts && !(values.kinds & K.Series) ? at.part(values, "items") : at.itemsOf(values);
      this.take(member.args[0], items, items);
    } else if (member.kind === "named" && PARTS[member.name]) {
      PARTS[member.name].forEach((part, i) => {
        const place = this.partOf(values, member.name, part);
        this.take(member.args[i] ?? ANY, place, place);
      });
    } else {
      this.look(values, from);
      this.supplyAnything(member);
    }
  }

  private takeIterable(member: Named, values: KindFact): void {
    const { at } = this;
    const { kinds } = values;
    const takeFrom = (place: KindVar): void => this.take(member.args[0], place, place);
    if (kinds & (K.List | K.Deque | K.Iterator | K.Native)) takeFrom(at.itemsOf(values));
    if (kinds & K.PriorityQueue) takeFrom(this.partOf(values, "PriorityQueue", "items"));
    if (kinds & K.Set) takeFrom(this.partOf(values, "Set", "keys"));
    if (!(kinds & (K.HashMap | K.String | K.Range))) return;
    const made = at.placeFor(member);
    if (kinds & K.HashMap) {
      const halves = [this.partOf(values, "HashMap", "keys"), at.part(values, "items")];
      const entry = at.tuple(halves, member.args);
      for (const half of halves) at.move(half, (entry.heap as HeapClass).slot("items"));
      at.join(made, entry);
    }
    this.hold(made, factOf((kinds & K.String ? K.Char : 0) | (kinds & K.Range ? K.Real : 0)));
    takeFrom(made);
  }

  /** Keys are hashed, and a queue's elements compared, by what they hold. */
  private partOf(container: KindFact, type: string, part: Part): KindVar {
    const place = this.at.part(container, part);
    if (part === "keys" || type === "PriorityQueue") this.box(place);
    return place;
  }

  /** The first place that supplies a variable stands for it. */
  private supply(name: string, values: KindFact, from: KindVar | number): void {
    const { at, form, places } = this;
    if (!form.outputs.includes(name)) {
      if (form.bounded.includes(name)) this.look(values, from);
    } else if (this.converts) at.join(this.placeOf(name), values);
    else if (typeof from === "number") at.store(from, this.placeOf(name), values);
    else if (!places[name] && values === from) places[name] = from;
    else if (places[name] !== from) at.move(from, this.placeOf(name), values.kinds);
  }

  private supplyAnything(type: SignatureType): void {
    const { unknown } = this.at.graph;
    for (const name of variablesIn([type])) this.supply(name, unknown, unknown);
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

  private giveResult(member: SignatureType, result: KindVar): void {
    const { at, form } = this;
    if (member.kind === "variable") {
      const place = this.places[member.name];
      if (place) at.join(result, this.converts ? at.graph.work.read(place) : at.take(at.graph.work.read(place)));
      return;
    }
    const kinds = kindsGiven(member);
    let isNew = true;
    // The result may be an argument itself.
    for (let i = 0; i < at.args.length && kinds & K.Container && !this.converts; i++) {
      const [arg, { word }] = [at.args[i], paramAt(form, i)];
      if (!(arg.kinds & kinds) || !(word === "update" || word === "lend" || word === "keep")) continue;
      if (!paramAt(form, i).members.some((each) => each.kind !== "variable" && kindsTaken(each) & kinds)) continue;
      at.join(result, this.make(member, this.ints, restrict(arg, kinds)));
      if (i === 0 && word !== "keep" && !(arg.kinds & ~(kinds | K.Solid))) isNew = false;
    }
    const isRefused = paramAt(form, 0)?.word === "update" && !(at.args[0].kinds & ~K.Solid);
    if (isNew && !isRefused) at.join(result, this.make(member, this.ints));
  }

  /** The code puts values of this type in the place. */
  private give(type: SignatureType, place: KindVar, ints: KindFact, known?: KindVar): void {
    const { at } = this;
    for (const member of alternativesOf(type)) {
      const from = member.kind === "variable" ? this.places[member.name] : undefined;
      if (member.kind === "variable" && !from) continue;
      const values = from ? at.graph.work.read(from) : this.make(member, ints);
      if (!from || this.converts) this.hold(place, values);
      else if (from !== place) at.move(from, place);
      if (known) at.join(known, heldIn(values, undefined));
    }
  }

  private hold(place: KindVar, boxed: KindFact): void {
    this.at.join(place, boxed);
    if (boxed.kinds & K.Float && !(this.converts && this.form.makesBoxes)) this.box(place);
  }

  /** The values of a type that is neither a union nor a variable. */
  private make(member: SignatureType, ints: KindFact, into?: KindFact): KindFact {
    const { at } = this;
    const kinds = kindsGiven(member);
    if (member.kind === "tuple") {
      const made = at.tuple([], member, member.elements.length);
      const heap = made.heap as HeapClass;
      member.elements.forEach((element, i) => {
        this.give(element, heap.slot("items"), ints, heap.slot(elementPart(i)));
      });
      return made;
    }
    if (member.kind === "object" && this.isTested) {
      const made = at.record(layoutOf("", "", [...member.fields.keys()]), member);
      for (const [key, field] of member.fields) this.give(field, at.part(made, slotOf(key)), ints);
      return made;
    }
    if (member.kind === "named" && PARTS[member.name]) {
      const made = into ?? at.fresh(kinds, member);
      if (member.name === "Result" && !into) for (const layout of [OK, ERR]) (made.heap as HeapClass).addLayout(layout);
      PARTS[member.name].forEach((part, i) => {
        this.give(member.args[i] ?? ANY, this.partOf(made, member.name, part), ints);
      });
      return made;
    }
    if (kinds === K.Whole) return ints;
    if (kinds === K.Series && member.kind === "named" && member.args[0].kind === "variable")
      return factOf(at.args.reduce((all, arg) => all | (arg.kinds & K.Series), 0) || K.Series);
    return kinds === K.Any ? ANY_KIND : factOf(kinds);
  }
}
