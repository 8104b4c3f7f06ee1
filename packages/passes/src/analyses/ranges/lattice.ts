/** What is known of a value: the kinds that it may have, bounds on it if it is numeric, and the same for an array's elements. */
import { Float, INT_LIMIT, type Value } from "@shapec/ir";
import { type Kind, kindOf } from "@shapec/runtime";

export const NONE = 1 << 0;
export const TRUE = 1 << 1;
export const FALSE = 1 << 2;
/** An int within 48 bits, and one beyond. */
export const INT = 1 << 3;
export const BIG = 1 << 4;
/** A `number` other than NaN. */
export const NUMBER = 1 << 5;
export const NAN = 1 << 6;
export const DECIMAL = 1 << 7;
export const STRING = 1 << 8;
const CHAR = 1 << 9;
/** A list is truthy if it is not empty, and comparing one gives a series of its length. */
export const FULL_ARRAY = 1 << 10;
export const EMPTY_ARRAY = 1 << 11;
export const FULL_SERIES = 1 << 12;
export const EMPTY_SERIES = 1 << 13;
export const RECORD = 1 << 14;
export const RANGE = 1 << 15;

export const BOOL = TRUE | FALSE;
export const TEXT = STRING | CHAR;
export const ARRAY = FULL_ARRAY | EMPTY_ARRAY;
export const FULL_LIST = FULL_ARRAY | FULL_SERIES;
export const EMPTY_LIST = EMPTY_ARRAY | EMPTY_SERIES;
export const LIST = FULL_LIST | EMPTY_LIST;
/** The kinds that bounds apply to. */
export const BOUNDED = INT | BIG | NUMBER | DECIMAL;
export const NUMERIC = BOUNDED | NAN;

const BITS: Readonly<Record<Kind, number>> = {
  none: NONE,
  bool: BOOL,
  int: INT | BIG,
  number: NUMBER | NAN,
  decimal: DECIMAL,
  char: CHAR,
  string: STRING,
  array: ARRAY,
  series: FULL_SERIES | EMPTY_SERIES,
  record: RECORD,
  range: RANGE,
  unit: 1 << 16,
  function: 1 << 17,
  Iterator: 1 << 18,
  HashMap: 1 << 19,
  Set: 1 << 20,
  Deque: 1 << 21,
  PriorityQueue: 1 << 22,
  cell: 1 << 23,
  native: 1 << 24,
};

const ALL = (1 << 25) - 1;

/** What holds of a value in every run. */
export interface ValueRange {
  /** Bounds on it as a double, if it is an int, a decimal or a `number` other than NaN. Both can be reached. */
  readonly low: number;
  readonly high: number;
  /** Whether it is always an int within 48 bits, on which arithmetic is exact. */
  readonly isSmallInt: boolean;
  /** Whether it is always truthy, or always falsy. Undefined if that is not known. */
  readonly truth: boolean | undefined;
  /** Whether it always has this kind. */
  is(kind: Kind): boolean;
  mayBe(kind: Kind): boolean;
}

export class RangeFact implements ValueRange {
  constructor(
    readonly kinds: number,
    readonly low: number,
    readonly high: number,
    /** Of a `FULL_ARRAY`; undefined stands for anything. It has no `element` itself, which keeps the lattice finite. */
    readonly element: RangeFact | undefined,
  ) {}

  get isSmallInt(): boolean {
    return this.kinds === INT;
  }

  get truth(): boolean | undefined {
    if (this.kinds === 0) return undefined;
    const [isZero, isOther] = [this.low === 0 && this.high === 0, this.low > 0 || this.high < 0];
    if (this.isWithin(TRUE | FULL_LIST | (isOther ? BOUNDED : 0))) return true;
    return this.isWithin(NONE | FALSE | EMPTY_LIST | NAN | (isZero ? INT | NUMBER : 0)) ? false : undefined;
  }

  is(kind: Kind): boolean {
    return this.kinds !== 0 && this.isWithin(BITS[kind]);
  }

  mayBe(kind: Kind): boolean {
    return (this.kinds & BITS[kind]) !== 0;
  }

  isWithin(kinds: number): boolean {
    return (this.kinds & ~kinds) === 0;
  }

  /** What is left if it is known to be of these kinds, and within these bounds. */
  narrowed(kinds: number, low = this.low, high = this.high): RangeFact {
    if (this.isWithin(kinds) && low <= this.low && high >= this.high) return this;
    return bounded(this.kinds & kinds, Math.max(low, this.low), Math.min(high, this.high), this.element);
  }
}

const unbounded = new Map<number, RangeFact>();

/** Any value of these kinds. */
export function ofKinds(kinds: number): RangeFact {
  let fact = unbounded.get(kinds);
  if (fact) return fact;
  fact = bounded(kinds, -Infinity, Infinity);
  unbounded.set(kinds, fact);
  return fact;
}

/** Drops the kinds that the bounds rule out, and tightens the bounds to the kinds. */
export function bounded(given: number, least: number, most: number, element?: RangeFact): RangeFact {
  let kinds = given;
  if (least >= -INT_LIMIT && most < INT_LIMIT) kinds &= ~BIG;
  const low = Math.max(Math.ceil(least), -INT_LIMIT) + 0;
  const high = Math.min(Math.floor(most), INT_LIMIT - 1) + 0;
  if (low > high) kinds &= ~INT;
  if (least > most) kinds &= ~BOUNDED;
  const held = kinds & FULL_ARRAY ? element : undefined;
  if (!(kinds & BOUNDED)) return new RangeFact(kinds, Infinity, -Infinity, held);
  return (kinds & BOUNDED) === INT ? new RangeFact(kinds, low, high, held) : new RangeFact(kinds, least, most, held);
}

export const ANYTHING = ofKinds(ALL);
/** Of a value that is never computed. */
export const NOTHING = ofKinds(0);

export function ofNamedKinds(kinds: readonly Kind[] | undefined): RangeFact {
  if (!kinds) return ANYTHING;
  let bits = 0;
  for (const kind of kinds) bits |= BITS[kind];
  return ofKinds(bits);
}

export function arrayOf(element: RangeFact, kinds: number): RangeFact {
  if (element === ANYTHING || element.kinds & FULL_ARRAY) return ofKinds(kinds);
  return new RangeFact(kinds, Infinity, -Infinity, element);
}

export function elementOf({ kinds, element }: RangeFact): RangeFact {
  return kinds & FULL_ARRAY ? (element ?? ANYTHING) : NOTHING;
}

const smallInts = new Array<RangeFact | undefined>(1024);
const arrays = new WeakMap<readonly Value[], RangeFact>();

export function ofValue(value: Value): RangeFact {
  if (typeof value === "number") {
    if (value < 0 || value >= smallInts.length) return new RangeFact(INT, value, value, undefined);
    smallInts[value] ??= new RangeFact(INT, value, value, undefined);
    return smallInts[value];
  }
  if (typeof value === "boolean") return ofKinds(value ? TRUE : FALSE);
  if (typeof value === "bigint") return bounded(BIG, Number(value), Number(value));
  if (value instanceof Float)
    return Number.isNaN(value.value) ? ofKinds(NAN) : bounded(NUMBER, value.value, value.value);
  if (!Array.isArray(value)) return ofKinds(BITS[kindOf(value)]);
  return value.length === 0 ? ofKinds(EMPTY_ARRAY) : (arrays.get(value) ?? ofElements(value));
}

function ofElements(list: readonly Value[]): RangeFact {
  let element = NOTHING;
  for (const each of list) element = join(element, Array.isArray(each) ? ANYTHING : ofValue(each));
  const fact = arrayOf(element, FULL_ARRAY);
  arrays.set(list, fact);
  return fact;
}

/** It is `a` itself when `b` adds nothing. */
export function join(a: RangeFact, b: RangeFact): RangeFact {
  if (a === b || a === ANYTHING) return a;
  if (b === ANYTHING) return b;
  const kinds = a.kinds | b.kinds;
  const joined = kinds & FULL_ARRAY ? join(elementOf(a), elementOf(b)) : ANYTHING;
  const element = joined === ANYTHING ? undefined : joined;
  if (kinds === a.kinds && b.low >= a.low && b.high <= a.high && element === a.element) return a;
  if (kinds === b.kinds && a.low >= b.low && a.high <= b.high && element === b.element) return b;
  return new RangeFact(kinds, Math.min(a.low, b.low), Math.max(a.high, b.high), element);
}

/** A bound that moves round a loop jumps to the next of these, so it moves only a few times. */
const LOWS = [0, -(2 ** 31), -INT_LIMIT, -Infinity];
const HIGHS = [0, 2 ** 31, INT_LIMIT - 1, Infinity];

export function widen(old: RangeFact, joined: RangeFact): RangeFact {
  if (joined === ANYTHING) return joined;
  let { low, high, element } = joined;
  if (low < old.low) low = LOWS.find((limit) => limit <= joined.low) as number;
  if (high > old.high) high = HIGHS.find((limit) => limit >= joined.high) as number;
  if (element && old.element && element !== old.element) element = widen(old.element, element);
  return new RangeFact(joined.kinds, low, high, element);
}
