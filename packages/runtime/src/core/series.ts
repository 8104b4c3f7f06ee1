import { Boxed, Float, type List, type Value } from "@shapec/ir";

/**
 * An immutable array of numbers, small ints or bools, all held as doubles. It reads like any array, and differs in one way:
 * `+` with a series works element by element, where two plain arrays join.
 */
export class Series extends Boxed {
  /** Generated code sets this on a series that nothing else will read, so that a result can take its memory. */
  isAtLastUse = false;
  private boxed: List | undefined = undefined;

  constructor(
    readonly values: Float64Array,
    readonly holds: "number" | "int" | "bool" = "number",
  ) {
    super();
  }

  get type(): string {
    return "series";
  }

  override literal(): Value[] {
    return [this.holds, ...this.list];
  }

  /** The position must be in range. */
  at(position: number): Value {
    const x = this.values[position];
    return this.holds === "number" ? new Float(x) : this.holds === "int" ? x + 0 : x !== 0;
  }

  /** Shares the numbers, so it takes constant time. */
  slice(start: number, end: number): Series {
    return new Series(this.values.subarray(start, end), this.holds);
  }

  /** What goes to another thread: the numbers alone. */
  portable(): Series {
    return new Series(this.values, this.holds);
  }

  /** The same elements as a plain array, made once and marked. */
  get list(): List {
    if (this.boxed) return this.boxed;
    const list: List = [];
    for (let i = 0; i < this.values.length; i++) list.push(this.at(i));
    list.shared = true;
    this.boxed = list;
    return list;
  }
}

export function lastUse(value: Value): Value {
  if (value instanceof Series) value.isAtLastUse = true;
  return value;
}

/** The value as a plain array, if it reads like one. */
export function listOf(value: Value): List | undefined {
  return Array.isArray(value) ? value : value instanceof Series ? value.list : undefined;
}

/** Whether it is a plain array or a series. */
export function isList(value: Value): value is List | Series {
  return Array.isArray(value) || value instanceof Series;
}

export function lengthOf(list: List | Series): number {
  return Array.isArray(list) ? list.length : list.values.length;
}
