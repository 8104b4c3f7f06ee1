import { Boxed, INT_LIMIT, type Value } from "@shapec/ir";
import { type Numeric, toWhole } from "./numbers.ts";

/** `a..b` as a value. A missing end is None. */
export class Range extends Boxed {
  readonly first: number;
  /** How many ints it spans. One without an end runs to the largest int. */
  readonly count: number;

  constructor(
    readonly start: Numeric | null,
    readonly end: Numeric | null,
    readonly inclusive: boolean,
  ) {
    super();
    this.first = start === null ? 0 : toWhole(start);
    const past = end === null ? INT_LIMIT : toWhole(end) + (inclusive ? 1 : 0);
    this.count = past > this.first ? Math.min(past - this.first, INT_LIMIT - 1) : 0;
  }

  get type(): string {
    return "range";
  }

  parts(): Value[] {
    return [this.start, this.end, this.inclusive];
  }

  override literal(): Value[] {
    return this.parts();
  }
}
