/**
 * What is known about a value: the kinds it may have, the range it lies in if it is a small int, and what it may hold.
 *
 * The lattice is the product of a set of kinds, an interval and a heap class. Kinds and intervals grow along the flow
 * of values. Heap classes are merged instead (Steensgaard, "Points-to analysis in almost linear time"), so that all
 * collections that can meet in one variable agree on how they store their parts.
 */

import { ERR, type Func, INT_LIMIT, type Layout, OK } from "@shapec/ir";
import type { Kind } from "@shapec/runtime";

/** One bit for each kind. `Int` is an int within 48 bits, and `Big` any other. */
const Bit = {
  None: 1 << 0,
  Unit: 1 << 1,
  Bool: 1 << 2,
  Int: 1 << 3,
  Big: 1 << 4,
  Float: 1 << 5,
  Decimal: 1 << 6,
  Char: 1 << 7,
  String: 1 << 8,
  Range: 1 << 9,
  Array: 1 << 10,
  Record: 1 << 11,
  Closure: 1 << 12,
  Cell: 1 << 13,
  HashMap: 1 << 14,
  Set: 1 << 15,
  Deque: 1 << 16,
  PriorityQueue: 1 << 17,
  Iterator: 1 << 18,
  /** A series of `number`s, and one of ints or bools. */
  FloatSeries: 1 << 19,
  WholeSeries: 1 << 20,
  /** A value of the library's. All that it holds has been exposed. */
  Native: 1 << 21,
};

const COLLECTION = Bit.Array | Bit.HashMap | Bit.Set | Bit.Deque | Bit.PriorityQueue;

export const K = {
  ...Bit,
  Whole: Bit.Int | Bit.Big,
  /** The kinds that a JavaScript number can stand for. */
  Real: Bit.Int | Bit.Float,
  Numeric: Bit.Int | Bit.Big | Bit.Float | Bit.Decimal,
  /** The kinds that have neither elements nor fields, so that reaching into one fails. */
  Solid: Bit.None | Bit.Unit | Bit.Bool | Bit.Int | Bit.Big | Bit.Float | Bit.Decimal | Bit.Char,
  Text: Bit.Char | Bit.String,
  Series: Bit.FloatSeries | Bit.WholeSeries,
  List: Bit.Array | Bit.FloatSeries | Bit.WholeSeries,
  Collection: COLLECTION,
  /** The kinds that hold other values, and so have a heap class. */
  Container: COLLECTION | Bit.Record | Bit.Closure | Bit.Cell | Bit.Iterator,
  Any: Object.values(Bit).reduce((all, bit) => all | bit),
} as const;

export const BITS_OF_KIND: Readonly<Record<Kind, number>> = {
  none: K.None,
  unit: K.Unit,
  bool: K.Bool,
  int: K.Whole,
  number: K.Float,
  decimal: K.Decimal,
  char: K.Char,
  string: K.String,
  range: K.Range,
  array: K.Array,
  record: K.Record,
  function: K.Closure,
  cell: K.Cell,
  HashMap: K.HashMap,
  Set: K.Set,
  Deque: K.Deque,
  PriorityQueue: K.PriorityQueue,
  Iterator: K.Iterator,
  series: K.Series,
  native: K.Native,
};

/** Undefined stands for any. */
export function bitsOf(kinds: readonly Kind[] | undefined): number {
  let bits = kinds ? 0 : K.Any;
  if (kinds) for (const kind of kinds) bits |= BITS_OF_KIND[kind];
  return bits;
}

export const MIN_INT = -INT_LIMIT;
export const MAX_INT = INT_LIMIT - 1;

export interface KindFact {
  /** No kind at all means that no value ever arrives. */
  readonly kinds: number;
  readonly low: number;
  readonly high: number;
  /** Undefined if the value holds nothing, or if nothing is known about what it holds. */
  readonly heap: Heap | undefined;
  /** Its layout if it is a record, where there is only one. */
  readonly layout: Layout | undefined;
  /**
   * Whether a `number` is an unboxed JavaScript number here rather than a `Float`. It is wherever no int can arrive to be
   * confused with it, and no code that expects a `Float` can look.
   */
  readonly unboxed: boolean;
  /** Whether ints arrive too, and are taken for `number`s since nothing can tell. */
  readonly isWidened?: boolean;
  /** The place whose value this is, unless it was computed. */
  readonly origin: KindFact | undefined;
}

/** A function with the number of values that it captures. */
export interface ClosureTarget {
  readonly fn: Func;
  readonly captures: number;
}

/** Collections, cells and closures that may meet in one variable. */
export interface Heap {
  readonly layouts: readonly Layout[];
  readonly targets: readonly ClosureTarget[];
  /** The most arguments that one of the targets takes. */
  readonly arity: number;
  /** Whether code without a rule can get at it, so that all within it is boxed. */
  readonly exposed: boolean;
  /** Whether one of them, or something within one, may be updated. Known once the analysis is complete. */
  readonly mayChange: boolean;
  /** Whether one may be an array of a single value, many times over. */
  readonly isFilled: boolean;
  /** Whether one may be a part of another value. Known once the analysis is complete. */
  readonly isHeld: boolean;
  /** If all are arrays that have kept the length and the elements that they were made with, that length; else 0. */
  readonly length: number;
  part(key: Part): KindFact;
}

/** Elements, a map's values or a cell's content; a map's keys; a call's result; a field; an element of a tuple; an argument by position. */
export type Part = "items" | "keys" | "result" | `$${string}` | `#${number}` | number;

/**
 * V8 gives each object a box of its own for a field that has only ever held numbers, once one of them was large. A field
 * that has held anything else shares its numbers instead, which takes a third off a fact.
 */
export const NO_BOUND = undefined as unknown as number;
rangeOf(0, NO_BOUND, NO_BOUND);

const plainFacts = new Map<number, KindFact>();

export function factOf(kinds: number, heap?: Heap): KindFact {
  let fact = heap ? undefined : plainFacts.get(kinds);
  if (fact) return fact;
  fact = { kinds, low: MIN_INT, high: MAX_INT, heap, layout: undefined, unboxed: false, origin: undefined };
  if (!heap) plainFacts.set(kinds, fact);
  return fact;
}

export function recordOf(heap: Heap, layout: Layout): KindFact {
  return { kinds: K.Record, low: MIN_INT, high: MAX_INT, heap, layout, unboxed: false, origin: undefined };
}

export function rangeOf(kinds: number, low: number, high: number): KindFact {
  return { kinds, low, high, heap: undefined, layout: undefined, unboxed: false, origin: undefined };
}

export function restrict(fact: KindFact, kinds: number, layout = fact.layout): KindFact {
  return withKinds(fact, fact.kinds & kinds, layout);
}

/** This may be the fact itself, which goes on growing if it is a place. */
export function withKinds(fact: KindFact, kinds: number, layout = fact.layout): KindFact {
  if (kinds === fact.kinds && layout === fact.layout) return fact;
  return { kinds, low: fact.low, high: fact.high, heap: fact.heap, layout, unboxed: fact.unboxed, origin: fact.origin };
}

/** The values of the fact, as `place` holds them, or as they are computed. */
export function heldIn({ kinds, low, high, heap, layout }: KindFact, place: KindFact | undefined): KindFact {
  return { kinds, low, high, heap, layout, unboxed: place?.unboxed ?? false, origin: place?.origin };
}

export const LENGTH: KindFact = rangeOf(K.Int, 0, 2 ** 31 - 1);
export const NO_VALUE: KindFact = factOf(0);
export const NONE: KindFact = factOf(K.None);
export const ANY_KIND: KindFact = factOf(K.Any);

/** Whether both ints and `number`s are among the kinds. */
export function isMixed(kinds: number): boolean {
  return (kinds & K.Real) === K.Real;
}

export function isOnly(fact: KindFact, kinds: number): boolean {
  return (fact.kinds & ~kinds) === 0;
}

/** The fields of a variant are apart from those of the same name in other variants. */
export function fieldPart({ variant }: Layout, slot: `$${string}`): Part {
  return variant ? `${slot} of ${variant}` : slot;
}

const variantParts = new WeakMap<Layout, readonly Part[]>();

/** The part of each of the layout's fields. */
export function fieldPartsOf(layout: Layout): readonly Part[] {
  if (!layout.variant) return layout.slots;
  if (!variantParts.has(layout))
    variantParts.set(
      layout,
      layout.slots.map((slot) => fieldPart(layout, slot)),
    );
  return variantParts.get(layout) as readonly Part[];
}

/** The parts of a tuple. The elements of an array up to this length are known by position. */
export const ELEMENTS: readonly Part[] = ["#0", "#1", "#2", "#3"];

export function elementPart(position: number): Part {
  return ELEMENTS[position] ?? `#${position}`;
}

export function partOf(fact: KindFact, key: Part): KindFact {
  return fact.heap ? fact.heap.part(key) : ANY_KIND;
}

/** The layouts that the value may have if it is a record, or undefined if it may have any. */
export function layoutsOf(fact: KindFact): readonly Layout[] | undefined {
  return !(fact.kinds & K.Record) ? [] : fact.layout ? [fact.layout] : fact.heap?.layouts;
}

export function everyLayout(fact: KindFact, test: (layout: Layout) => boolean): boolean {
  if (!(fact.kinds & K.Record)) return true;
  return fact.layout ? test(fact.layout) : (fact.heap?.layouts.every((layout) => test(layout)) ?? false);
}

/** Whether the value has this field if it is a record. With `wanted` false, whether it lacks it. */
export function alwaysHas({ kinds, layout, heap }: KindFact, key: string, wanted = true): boolean {
  if (!(kinds & K.Record)) return true;
  if (layout) return layout.keys.includes(key) === wanted;
  return heap?.layouts.every(({ keys }) => keys.includes(key) === wanted) ?? false;
}

/** Whether the value has no type of its own if it is a record. */
export function isPlainObject(fact: KindFact): boolean {
  return everyLayout(fact, ({ type }) => type === "");
}

/** Whether the value is an `Ok` or an `Err` if it is a record. */
export function hasResultLayouts(fact: KindFact): boolean {
  return everyLayout(fact, (layout) => layout === OK || layout === ERR);
}
