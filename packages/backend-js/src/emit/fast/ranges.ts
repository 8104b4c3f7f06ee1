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

/** That a whole number from this interval is a small int. The first test evaluates `first`, and any other `again`. */
export function testsForSmall([low, high]: Interval, first: js.Expression, again: js.Expression): js.Expression[] {
  const tests = high > MAX_INT ? [js.infix(first, "<=", js.literal(MAX_INT))] : [];
  return low < MIN_INT ? [...tests, js.infix(tests.length > 0 ? again : first, ">=", js.literal(MIN_INT))] : tests;
}

/** A whole number that may have left 48 bits. */
export function checked(
  op: Operation,
  tests: js.Expression[],
  whole: js.Expression,
  slow: Slow,
  interval: Interval = [-Infinity, Infinity],
): js.Expression {
  const bounds = testsForSmall(interval, js.set(op.temporary, whole), op.temporary);
  return choose([...tests, ...bounds], bounds.length > 0 ? op.temporary : whole, slow);
}
