/** What the fast paths on ints ask of a range, and what they do where it says too little. */
import type { Fact } from "@shapec/passes";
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

/** An int that may have left 48 bits. */
export function checked(op: Operation, tests: js.Expression[], whole: js.Expression, slow: Slow): js.Expression {
  return choose([...tests, op.unit.compute("fits", js.set(op.temporary, whole))], op.temporary, slow);
}
