/** The kinds and ranges that arithmetic gives. Operands that make an operation fail contribute nothing. */
import { magnitude } from "../ranges/arithmetic.ts";
import { factOf, K, type KindFact, MAX_INT, MIN_INT, rangeOf } from "./fact.ts";

export type Interval = readonly [low: number, high: number];
export type Arithmetic = "add" | "sub" | "mul" | "div" | "rem" | "pow";
export type Bitwise = "bit_and" | "bit_or" | "bit_xor" | "shl" | "shr";

function hull(a: number, b: number, c = a, d = a): Interval {
  return [Math.min(a, b, c, d) + 0, Math.max(a, b, c, d) + 0];
}

function quotients({ low, high }: KindFact, least: number, most: number, round: (exact: number) => number): Interval {
  return hull(round(low / least), round(low / most), round(high / least), round(high / most));
}

/** Holds the exact result of the operation on any two small ints in the operands' ranges, even one that overflows. */
export function intervalOf(op: Arithmetic | Bitwise, a: KindFact, b: KindFact): Interval {
  switch (op) {
    case "add":
      return [a.low + b.low, a.high + b.high];
    case "sub":
      return [a.low - b.high, a.high - b.low];
    case "mul":
      return hull(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    case "div":
      if (b.low > 0) return quotients(a, b.low, b.high, Math.trunc);
      return b.low === 0 ? hull(a.low, a.high, 0) : hull(-magnitude(a), magnitude(a));
    case "rem": {
      const limit = Math.max(0, magnitude(b) - 1);
      return hull(0, Math.max(Math.min(a.low, 0), -limit), Math.min(Math.max(a.high, 0), limit));
    }
    case "pow": {
      const limit = Math.max(1, magnitude(a)) ** Math.max(0, b.high);
      return [a.low < 0 ? -limit : 0, limit];
    }
    case "shl":
      if (b.low < 0 || b.high > 63) return [-Infinity, Infinity];
      return hull(a.low * 2 ** b.low, a.low * 2 ** b.high, a.high * 2 ** b.low, a.high * 2 ** b.high);
    case "shr": {
      const [least, most] = b.low < 0 || b.high > 63 ? [1, 2 ** 63] : [2 ** b.low, 2 ** b.high];
      return quotients(a, least, most, Math.floor);
    }
    default: {
      if (op === "bit_and" && (a.low >= 0 || b.low >= 0)) {
        return [0, Math.min(a.low >= 0 ? a.high : MAX_INT, b.low >= 0 ? b.high : MAX_INT)];
      }
      let power = 1;
      while (power <= Math.max(a.high, b.high, -1 - a.low, -1 - b.low)) power *= 2;
      return [a.low < 0 || b.low < 0 ? -power : 0, power - 1];
    }
  }
}

export function overflows([low, high]: Interval): boolean {
  return low < MIN_INT || high > MAX_INT;
}

/** The ints of the interval. Those beyond 48 bits are of the kind `beyond`. */
function intsIn(low: number, high: number, beyond: number, others = 0): KindFact {
  if (low >= MIN_INT && high <= MAX_INT) return rangeOf((low <= high ? K.Int : 0) | others, low, high);
  const kinds = (low <= MAX_INT && high >= MIN_INT && low <= high ? K.Int : 0) | beyond | others;
  return low <= MIN_INT && high >= MAX_INT
    ? factOf(kinds)
    : rangeOf(kinds, Math.max(low, MIN_INT), Math.min(high, MAX_INT));
}

function intsOf(op: Arithmetic, a: KindFact, b: KindFact, beyond: number, others: number): KindFact {
  // Most arithmetic is sums, which need no interval made.
  if (op === "add") return intsIn(a.low + b.low, a.high + b.high, beyond, others);
  const [low, high] = intervalOf(op, a, b);
  return intsIn(low, high, beyond, others);
}

/** The wider kind of two numerics wins: `number`, then `decimal`, then `int`. */
export function arithmeticOf(op: Arithmetic, a: KindFact, b: KindFact): KindFact {
  if (!(a.kinds & K.Numeric && b.kinds & K.Numeric)) return factOf(0);
  const either = a.kinds | b.kinds;
  const others = (either & (K.Float | K.Decimal)) | (op === "pow" && b.low < 0 ? K.Float : 0);
  if (!(a.kinds & K.Whole && b.kinds & K.Whole)) return factOf(others);
  if (!(either & K.Big)) return intsOf(op, a, b, op === "div" ? K.Big : K.Float, others);
  if (op !== "rem" || b.kinds & K.Big) return factOf(others | K.Int | (op === "div" || op === "rem" ? K.Big : K.Float));
  return intsOf(op, factOf(K.Int), b, 0, others);
}

export function bitwiseOf(op: Bitwise, a: KindFact, b: KindFact): KindFact {
  if (!(a.kinds & K.Whole && b.kinds & K.Whole)) return factOf(0);
  if ((a.kinds | b.kinds) & K.Big) {
    const mask = op === "bit_and" ? [a, b].find(({ kinds, low }) => !(kinds & K.Big) && low >= 0) : undefined;
    return mask ? rangeOf(K.Int, 0, mask.high) : factOf(K.Whole);
  }
  const interval = intervalOf(op, a, b);
  // Bits that are shifted out of 64 are lost, so the result may be any int.
  return overflows(interval) ? factOf(K.Whole) : rangeOf(K.Int, interval[0], interval[1]);
}

export function negationOf(a: KindFact): KindFact {
  const others = a.kinds & (K.Float | K.Decimal);
  if (a.kinds & K.Big) return factOf(K.Whole | K.Float | others);
  return a.kinds & K.Int ? intsIn(0 - a.high, 0 - a.low, K.Big, others) : factOf(others);
}

export function absoluteOf(a: KindFact): KindFact {
  const others = a.kinds & (K.Float | K.Decimal) ? K.Float : 0;
  if (a.kinds & K.Big) return factOf(K.Whole | K.Float);
  return a.kinds & K.Int ? intsIn(0, magnitude(a), K.Big, others) : factOf(others);
}
