/**
 * Operators on intervals. Rounding never changes the order of two results, so bounds that are computed in doubles hold
 * for the doubles that the program computes. Big ints and decimals are rounded elsewhere, and get no such bounds.
 */
import { INT_LIMIT, type Op, type OpInfo } from "@shapec/ir";
import {
  ANYTHING,
  BIG,
  bounded,
  DECIMAL,
  INT,
  NAN,
  NONE,
  NOTHING,
  NUMBER,
  NUMERIC,
  ofKinds,
  type RangeFact,
} from "./lattice.ts";

/** For `neg`, `right` is `left`. */
export function arithmetic({ operator, typed }: OpInfo, left: RangeFact, right: RangeFact): RangeFact {
  // None only fails. So does all else that is not numeric, in `%` and `**`.
  const takesOthers = operator !== "rem" && operator !== "pow";
  if (takesOthers && !(left.isWithin(NUMERIC | NONE) && right.isWithin(NUMERIC | NONE))) return ANYTHING;
  const a = left.narrowed(NUMERIC);
  const b = right.narrowed(NUMERIC);
  if (a.kinds === 0 || b.kinds === 0) return NOTHING;
  const either = a.kinds | b.kinds;
  const widest = typed === "number" ? NUMBER | NAN : either & DECIMAL ? NUMERIC : NUMERIC & ~DECIMAL;
  const isOfInts = typed !== "number" && (a.kinds & b.kinds & INT) !== 0;
  const kinds = (isOfInts ? INT : 0) | (typed === "number" ? NUMBER : either & NUMBER) | (either & NAN);
  if (operator === "rem") return remainder(a, b, either & (BIG | DECIMAL) ? widest : kinds);
  if (operator === "pow" || either & (BIG | DECIMAL) || a.kinds === NAN || b.kinds === NAN) return ofKinds(widest);
  switch (operator) {
    case "add":
      return sum(kinds, a, b.low, b.high);
    case "sub":
      return sum(kinds, a, -b.high, -b.low);
    case "mul":
      return product(kinds, a, b);
    case "div":
      return quotient(kinds, a, b);
    default:
      return bounded(kinds | (isOfInts ? BIG : 0), -a.high, -a.low);
  }
}

/** An int that leaves 48 bits becomes a number. */
function result(kinds: number, low: number, high: number): RangeFact {
  return bounded(low < -INT_LIMIT || high >= INT_LIMIT ? kinds | NUMBER : kinds, low, high);
}

function sum(kinds: number, a: RangeFact, low: number, high: number): RangeFact {
  const cancels = (a.high === Infinity && low === -Infinity) || (a.low === -Infinity && high === Infinity);
  return cancels ? ofKinds(kinds | NUMBER | NAN) : result(kinds, a.low + low, a.high + high);
}

function product(kinds: number, a: RangeFact, b: RangeFact): RangeFact {
  const nan = (isInfinite(a) && mayBeZero(b)) || (isInfinite(b) && mayBeZero(a)) ? NAN : 0;
  const p = a.low * b.low || 0;
  const q = a.low * b.high || 0;
  const r = a.high * b.low || 0;
  const s = a.high * b.high || 0;
  return result(kinds | nan, Math.min(p, q, r, s), Math.max(p, q, r, s));
}

/** Dividing the least int by -1 gives a big one. */
function quotient(given: number, a: RangeFact, b: RangeFact): RangeFact {
  const kinds = given & INT && a.low <= -INT_LIMIT && b.low < 0 ? given | BIG : given;
  if (isInfinite(a) && isInfinite(b)) return ofKinds(kinds | NAN);
  if (mayBeZero(b)) {
    if (b.kinds !== INT) return ofKinds(kinds);
    return bounded(kinds, a.low >= 0 && b.low >= 0 ? 0 : -magnitude(a), magnitude(a));
  }
  const low = Math.min(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
  const high = Math.max(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
  if (!(kinds & NUMBER)) return bounded(kinds, Math.trunc(low), Math.trunc(high));
  return bounded(kinds, Math.min(low, Math.trunc(low)), Math.max(high, Math.trunc(high)));
}

/** It has the sign of `a`, and is smaller than `b`. */
function remainder(a: RangeFact, b: RangeFact, kinds: number): RangeFact {
  const most = magnitude(b) - (kinds === INT ? 1 : 0);
  const low = a.low < 0 ? Math.max(a.low, -most) : 0;
  return bounded(isInfinite(a) && kinds & NUMBER ? kinds | NAN : kinds, low, a.high > 0 ? Math.min(a.high, most) : 0);
}

/** For `bit_not`, `right` is `left`. All but ints fail. */
export function bitwise(op: Op, left: RangeFact, right: RangeFact): RangeFact {
  const a = left.narrowed(INT | BIG);
  const b = right.narrowed(INT | BIG);
  if (a.kinds === 0 || b.kinds === 0) return NOTHING;
  if (op === "bit_and" && (isNatural(a) || isNatural(b)))
    return bounded(INT, 0, Math.min(isNatural(a) ? a.high : Infinity, isNatural(b) ? b.high : Infinity));
  if (a.kinds !== INT || b.kinds !== INT) return ofKinds(INT | BIG);
  if (op === "bit_not") return bounded(INT, -1 - a.high, -1 - a.low);
  if (op === "shl" || op === "shr") {
    if (b.low < 0 || b.high > 47) return ofKinds(op === "shl" ? INT | BIG : INT);
    const least = 2 ** (op === "shl" ? b.low : -b.high);
    const most = 2 ** (op === "shl" ? b.high : -b.low);
    const low = Math.floor(a.low * (a.low < 0 ? most : least));
    const high = Math.floor(a.high * (a.high < 0 ? least : most));
    return low < -INT_LIMIT || high >= INT_LIMIT ? ofKinds(INT | BIG) : bounded(INT, low, high);
  }
  let span = 1;
  while (span <= Math.max(a.high, b.high) || -span > Math.min(a.low, b.low)) span *= 2;
  return bounded(INT, a.low < 0 || b.low < 0 ? -span : 0, span - 1);
}

export function absolute(a: RangeFact): RangeFact {
  if (!a.isWithin(INT | NUMBER | NAN) || a.low <= -INT_LIMIT) return ANYTHING;
  return a.kinds === NAN ? a : bounded(a.kinds, Math.max(0, a.low, -a.high), magnitude(a));
}

function isNatural({ kinds, low }: RangeFact): boolean {
  return kinds === INT && low >= 0;
}

export function magnitude({ low, high }: { readonly low: number; readonly high: number }): number {
  return Math.max(-low, high);
}

function isInfinite({ low, high }: RangeFact): boolean {
  return low === -Infinity || high === Infinity;
}

export function mayBeZero({ low, high }: Pick<RangeFact, "low" | "high">): boolean {
  return low <= 0 && high >= 0;
}
