/** What the fast paths on ints ask of a range, and what they do where it says too little. */
import { type Fact, type Interval, MAX_INT, MIN_INT } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { choose, type Operation, type Slow } from "../operation.ts";

export const INT32: number = 2 ** 31;

export type Range = Pick<Fact, "low" | "high">;

export function within({ low, high }: Range, from: number, past: number): boolean {
  return low >= from && high < past;
}

export function isInt32(range: Range): boolean {
  return within(range, -INT32, INT32);
}

export function mayBeZero({ low, high }: Range): boolean {
  return low <= 0 && high >= 0;
}

const [MOST, LEAST] = [js.literal(MAX_INT), js.literal(MIN_INT)];

/** Adds to `tests` that a whole number from this interval is a small int. The first evaluates `first`, any other `again`. */
export function testSmall(
  tests: js.Expression[],
  [low, high]: Interval,
  first: js.Expression,
  again: js.Expression,
): void {
  if (high > MAX_INT) tests.push(js.infix(first, "<=", MOST));
  if (low < MIN_INT) tests.push(js.infix(high > MAX_INT ? again : first, ">=", LEAST));
}

/** A whole number that may have left 48 bits. */
export function checked(
  op: Operation,
  tests: js.Expression[],
  whole: js.Expression,
  slow: Slow,
  interval: Interval = [-Infinity, Infinity],
): js.Expression {
  if (interval[0] >= MIN_INT && interval[1] <= MAX_INT) return choose(tests, whole, slow);
  const all = tests.slice();
  testSmall(all, interval, js.set(op.temporary, whole), op.temporary);
  return choose(all, op.temporary, slow);
}
