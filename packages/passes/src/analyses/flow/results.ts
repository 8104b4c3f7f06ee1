/**
 * What operators and built-ins give, and what they pass to their callbacks.
 *
 * The rules here are for those that only move values around, where it pays to know which value went where. Any other
 * built-in needs no rule: its result may hold any part of any argument, as far as its declared result type allows.
 */
import { ELEMENT, KEY } from "@shapec/ir";
import type { Definition, Kind } from "@shapec/runtime";
import { STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import { isNativeTag, ofResultType } from "./signatures.ts";
import { Atom, mayBeFunction, NUMERIC, SHAPELESS, type ValueSet } from "./value-set.ts";

/** Calls a callback. `rest` stands for all further arguments. */
export type Invoke = (callback: ValueSet, args: readonly ValueSet[], rest?: ValueSet) => ValueSet;

type Rule = (values: Values, args: readonly ValueSet[], invoke: Invoke) => ValueSet;

function table<T>(rows: Readonly<Record<string, T>>): ReadonlyMap<string, T> {
  return new Map(Object.entries(rows).flatMap(([names, row]) => names.split(" ").map((name) => [name, row] as const)));
}

/** What the operators of a native give besides numbers and its own type. */
const OTHER_RESULTS = table({ DateTime: "Duration", Mat: "array" });

/** Numbers, text, joined arrays, series and merged objects. What an overload gives is added by the caller. */
const arithmetic: Rule = (values, args) => {
  const all = values.joinAll(args);
  const text = all.atoms & (Atom.string | Atom.char) ? Atom.string : 0;
  const simple = values.atoms(NUMERIC | text | (all.atoms & Atom.decimal));
  const others = values.map(all, (one) => {
    if (one.tag === values.array) return values.holding(one.tag, values.withAtoms(values.contents(all, one), NUMERIC));
    if (!isNativeTag(one.tag)) return simple;
    const made = [one.tag, values.tag("collection", OTHER_RESULTS.get(one.tag.name) ?? one.tag.name)];
    return values.joinAll(made.map((tag) => values.holding(tag, values.atoms(Atom.Data))));
  });
  return values.join(simple, others);
};

const addition: Rule = (values, args, invoke) => values.join(arithmetic(values, args, invoke), values.merge(args));

const sameElements: Rule = (values, [whole]) =>
  values.withAtoms(values.holding(values.array, values.items(whole)), whole.atoms & (Atom.string | SHAPELESS));

const CONVERTED = NUMERIC | Atom.decimal | Atom.string | Atom.char | Atom.bool;

function empty(kind: Kind): Rule {
  return (values) => values.of(values.tag("collection", kind));
}

/** Operators, intrinsics and the methods of every value. */
export const GENERAL_RULES = table<Rule>({
  "add iadd .wrap_add .add_series": addition,
  "sub mul div neg isub imul idiv ineg rem pow .wrap_sub .wrap_mul .wrap_pow": arithmetic,
  "fadd fsub fmul fdiv": arithmetic,
  ".wrap .field_int .field_number": (values, [value]) => values.withAtoms(value, NUMERIC),
  "clone .expect": (_, [value]) => value,
  "items .spread_first .slice .rest": sameElements,
  item: (values, [sequence]) => values.items(sequence),
  push: (values, [whole, value]) => values.write(whole, undefined, value, values.zero),
  ".spread": (values, [first, second]) =>
    values.holding(values.array, values.join(values.items(first), values.items(second))),
  HashMap: empty("HashMap"),
  Set: empty("Set"),
  Deque: empty("Deque"),
  PriorityQueue: empty("PriorityQueue"),
  ".filled": (values, [, value]) => values.holding(values.array, value),
  ".merge .plain .without": (values, args) => values.merge(args),
  "unwrap .unwrap": (values, [value]) => values.unwrapped(value),
  unwrapOr: (values, [value, otherwise]) => values.join(values.unwrapped(value), otherwise),
  ".try_as": (values, [value]) =>
    values.join(
      values.wrapped(values.ok, values.withAtoms(value, CONVERTED)),
      values.wrapped(values.err, values.atoms(Atom.string)),
    ),
  ".failure": (values, [value]) =>
    values.wrapped(values.err, values.withAtoms(values.payload(value, values.err), Atom.string)),
  ".context": (values, [value, context]) =>
    values.join(values.wrapped(values.ok, values.unwrapped(value)), values.wrapped(values.err, context)),
  map: (values, [value, callback], invoke) => {
    const mapped = invoke(callback, [values.unwrapped(value)]);
    const failures = values.filter(value, (tag) => tag === values.err, value.atoms & Atom.none);
    const isResult = values.payload(value, values.ok) !== values.zero;
    return values.joinAll([mapped, failures, isResult ? values.wrapped(values.ok, mapped) : values.zero]);
  },
});

/** A call of a method of a built-in collection. */
interface CollectionCall {
  readonly values: Values;
  /** The values of a map, and the elements of anything else. */
  readonly elements: ValueSet;
  readonly keys: ValueSet;
  /** What a loop over it gets. */
  readonly items: ValueSet;
  /** The arguments after the receiver. */
  readonly args: readonly ValueSet[];
  /** What its callback gives. */
  readonly mapped: ValueSet;
  readonly isMap: boolean;
  readonly isLazy: boolean;
}

/** For a method that gives a collection, that collection's elements; for any other, its result. */
const COLLECTION_RULES = table<(call: CollectionCall) => ValueSet>({
  "first last get find single peek peekBack peekFront popBack popFront pop": ({ values, elements }) =>
    values.withAtoms(elements, Atom.none),
  getOrDefault: ({ values, elements, args }) => values.join(elements, args[1]),
  "filter where sort reverse slice take skip drop takeWhile skipWhile unique distinct distinctBy orderBy thenBy sortBy":
    ({ elements }) => elements,
  "clone delete values toSortedArray intersect intersection except difference": ({ elements }) => elements,
  "toArray collect entries iter": ({ items }) => items,
  keys: ({ keys }) => keys,
  "map select": ({ mapped }) => mapped,
  flatMap: ({ values, mapped }) => values.spliced(mapped),
  flatten: ({ values, elements }) => values.spliced(elements),
  "push pushBack pushFront add": ({ values, elements, args }) => values.join(elements, args[0]),
  set: ({ values, elements, args }) => values.join(elements, args[1]),
  concat: ({ values, elements, args }) => values.join(elements, values.spliced(values.joinAll(args))),
  "union chain": ({ values, elements, args }) => values.join(elements, values.items(args[0])),
  merge: ({ values, elements, args }) => values.join(elements, values.read(args[0], undefined)),
  zip: ({ values, elements, args }) => values.pair(elements, values.items(args[0])),
  enumerate: ({ values, elements, isLazy }) => {
    const index = values.atoms(Atom.int);
    return isLazy ? values.pair(index, elements) : values.of(values.object, Object.entries({ index, value: elements }));
  },
  chunk: ({ values, elements }) => values.holding(values.array, elements),
  groupBy: ({ values, elements, keys, mapped, isMap }) =>
    isMap
      ? values.holding(values.tag("collection", "HashMap"), elements, keys)
      : values.pair(mapped, values.holding(values.array, elements)),
});

/** Their second argument is another element, not an index. */
const COMPARING = ["sort"];
const FOLDING = ["reduce", "fold"];
const STAGING = ["map", "filter", "flatMap"];

/** `receiver` has one case, a collection. Undefined if the method has no rule. */
export function collectionResult(
  values: Values,
  name: string,
  definition: Definition,
  [receiver, ...args]: readonly ValueSet[],
  invoke: Invoke,
): ValueSet | undefined {
  const [one] = receiver.cases;
  const isMap = one.tag.name === "HashMap";
  const elements = values.contents(receiver, one);
  const keys = values.partOf(receiver, one, KEY);
  const isLazy = one.tag.name === "Iterator";
  const callbacks = isLazy && STAGING.includes(name) ? [1] : definition.callbacks;
  const rule = COLLECTION_RULES.get(name);
  const simple = simpleResult(values, definition);
  if (callbacks.some((position) => position !== 1)) return undefined;
  const callback = callbacks.length > 0 ? args[0] : undefined;
  // The callback of an empty collection never runs, but whoever wrote it meant it to.
  const element = elements === values.zero ? values.none : elements;
  const key = keys === values.zero ? values.none : keys;
  if (callback && FOLDING.includes(name))
    return repeat(values, args[1], (total) => invoke(callback, isMap ? [total, key, element] : [total, element]));
  if (!rule && !simple) return undefined;
  const second = COMPARING.includes(name) ? element : values.atoms(Atom.int | Atom.none);
  const inputs = isMap ? [key, element] : [element, second];
  const mapped = callback ? invoke(callback, inputs) : values.zero;
  if (simple || !rule) return simple;
  const result = rule({ values, elements, keys, items: values.itemsOf(receiver, one), args, mapped, isMap, isLazy });
  if (!definition.returns) return result;
  const tag = values.tag("collection", definition.returns);
  if (tag.name === "HashMap") {
    const added = name === "set" ? args[0] : name === "merge" ? values.read(values.items(args[0]), "0") : values.zero;
    return values.holding(tag, result, name === "groupBy" ? mapped : values.join(keys, added));
  }
  if (tag.name !== "Iterator") return values.holding(tag, result);
  const sources = name === "chain" ? [receiver, args[0]] : [receiver];
  const kept = (part: string, own: ValueSet): [string, ValueSet] => {
    const earlier = sources.map((source) => iteratorPart(values, source, part));
    return [part, values.joinAll([...earlier, callback ? own : values.zero])];
  };
  return values.of(tag, [[ELEMENT, result], kept(STAGES, args[0]), kept(STAGE_INPUTS, element)]);
}

/** The stages of the iterators in the set, or their inputs. */
export function iteratorPart(values: Values, set: ValueSet, part: string): ValueSet {
  const one = set.cases.find(({ tag, parts }) => tag.name === "Iterator" && parts.has(STAGES));
  return one ? values.partOf(set, one, part) : values.atoms(set.atoms & Atom.AnyCode ? set.atoms : 0);
}

/** The least set that holds `first`, and what `next` makes of itself. */
function repeat(values: Values, first: ValueSet, next: (sofar: ValueSet) => ValueSet): ValueSet {
  for (let sofar = first; ; ) {
    const grown = values.join(sofar, next(sofar));
    if (grown === sofar) return sofar;
    sofar = grown;
  }
}

function atomsOf(kinds: readonly Kind[] | undefined): number | undefined {
  let atoms = 0;
  for (const kind of kinds ?? ["any"]) {
    if (!Object.hasOwn(Atom, kind)) return undefined;
    atoms |= Atom[kind as "int"];
  }
  return atoms;
}

/** The result, if its declared type says that it holds nothing of the arguments. */
function simpleResult(values: Values, { resultKinds, elementKinds }: Definition): ValueSet | undefined {
  const isSeries = resultKinds?.includes("series");
  const elements = isSeries ? NUMERIC | Atom.bool : atomsOf(elementKinds);
  const atoms = atomsOf(elements === undefined ? resultKinds : resultKinds?.filter((kind) => !isList(kind, isSeries)));
  if (atoms === undefined) return undefined;
  const arrays = elements === undefined ? values.zero : values.holding(values.array, values.atoms(elements));
  return values.withAtoms(arrays, atoms);
}

function isList(kind: Kind, isSeries: boolean | undefined): boolean {
  return kind === (isSeries ? "series" : "array");
}

/** For a built-in without a rule. `natives` are the values with state of their own that it can make. */
export function declaredResult(
  values: Values,
  definition: Definition,
  args: readonly ValueSet[],
  natives: ValueSet,
  invoke: Invoke,
): ValueSet {
  const { returns } = definition;
  const simple = simpleResult(values, definition);
  if (simple && definition.callbacks.length === 0) return simple;
  const isLazy = returns === "Iterator";
  const isCalled = (arg: ValueSet, at: number): boolean =>
    definition.callbacks.includes(at) || (isLazy && at > 0 && mayBeFunction(arg));
  const given = values.joinAll([natives, ...args.filter((arg, at) => !isCalled(arg, at))]);
  const anything = repeat(values, values.fold(values.withAtoms(given, Atom.Data)), (sofar) =>
    values.fold(values.joinAll(args.filter(isCalled).map((callback) => invoke(callback, [], sofar)))),
  );
  if (simple) return simple;
  if (!isLazy) return ofResultType(values, definition, anything);
  const stages = values.joinAll(args.map((arg, at) => (isCalled(arg, at) ? arg : iteratorPart(values, arg, STAGES))));
  return values.of(values.tag("collection", returns), [
    [ELEMENT, anything],
    [STAGES, stages],
    [STAGE_INPUTS, anything],
  ]);
}
