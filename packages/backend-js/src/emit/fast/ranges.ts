/** What the fast paths on ints ask of a range, and what they do where it says too little. */
import { type Interval, type KindFact, MAX_INT, MIN_INT } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { choose, type Operation, type Slow } from "../operation.ts";

export const INT32: number = 2 ** 31;

export type Range = Pick<KindFact, "low" | "high">;

export function within({ low, high }: Range, from: number, past: number): boolean {
  return low >= from && high < past;
}

export function isInt32(range: Range): boolean {
  return within(range, -INT32, INT32);
}

const [MOST, LEAST] = [js.literal(MAX_INT), js.literal(MIN_INT)];

/** That a whole number from this interval is a small int. The first test evaluates `first`, any other `again`. */
export function testsForSmall([low, high]: Interval, first: js.Expression, again: js.Expression): js.Expression {
  const below = high > MAX_INT ? js.infix(first, "<=", MOST) : js.TRUE;
  return low < MIN_INT ? js.and(below, js.infix(high > MAX_INT ? again : first, ">=", LEAST)) : below;
}

const UNBOUNDED: Interval = [-Infinity, Infinity];

/** A whole number that may have left 48 bits. */
export function checked(
  op: Operation,
  tests: js.Expression,
  whole: js.Expression,
  slow: Slow,
  interval: Interval = UNBOUNDED,
): js.Expression {
  if (interval[0] >= MIN_INT && interval[1] <= MAX_INT) return choose(tests, whole, slow);
  const all = js.and(tests, testsForSmall(interval, js.set(op.temporary, whole), op.temporary));
  return choose(all, op.temporary, slow);
}
