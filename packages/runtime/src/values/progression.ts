import { Float, type Value } from "@shapec/ir";
import { fail } from "../core/failure.ts";
import { toFloat } from "./numbers.ts";

/** The elements of the array that the function `range` gives. Generated code that only goes through them needs no array. */
export class Progression {
  readonly length: number;
  private readonly start: number;
  private readonly step: number;
  private readonly isOfInts: boolean;

  constructor(first: Value, second?: Value, by: Value = 1) {
    const from = second === undefined ? 0 : first;
    const to = second === undefined ? first : second;
    this.start = toFloat(from);
    const end = toFloat(to);
    this.step = toFloat(by);
    if (this.step === 0) fail("the step of a range cannot be zero");
    this.length = Math.max(0, Math.ceil((end - this.start) / this.step) || 0);
    this.isOfInts = typeof from === "number" && typeof to === "number" && typeof by === "number";
  }

  /** The position must be in range. */
  at(position: number): Value {
    const element = this.start + position * this.step;
    return this.isOfInts ? element : new Float(element);
  }
}
