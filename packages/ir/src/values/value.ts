/**
 * The values of Shape, as the IR's constants, the machine and generated JavaScript all hold them.
 *
 *   None      null                 int        a JavaScript number within 48 bits (never -0), else a bigint
 *   bool      boolean              number     a Float, so that `1` and `1.0` stay apart
 *   string    string               array      a JavaScript array
 *   object, struct, enum variant, Ok and Err: a Rec          everything else: a subclass of Boxed
 *
 * Collections are values. One that may have a second holder is marked `shared`, for good, and an update copies it;
 * an unmarked one may be updated in place by its only holder. Constants are always marked.
 *
 * Generated programs carry the parts of this folder that they use, so it must do nothing when loaded.
 */
import type { Rec } from "./record.ts";

export type Value = null | boolean | number | bigint | string | List | Rec | Boxed;

export interface List extends Array<Value> {
  /** @internal */
  shared?: boolean;
}

/** Ints outside `-INT_LIMIT <= n < INT_LIMIT` are bigints, and arithmetic that leaves the range gives a `number`. */
export const INT_LIMIT = 140737488355328;

/** A value with a class of its own. `runtime` and `stdlib` add more, such as maps, dates and iterators. */
export abstract class Boxed {
  /** The type's name as Shape programmers know it. */
  abstract get type(): string;
  /**
   * Makes it a constant, written `Type(parts)`. The parts hold all that a program can tell of it, and stdlib's
   * `LITERAL_MAKERS` has the function that makes it again from them.
   * @internal
   */
  literal?(): Value[];
}

export class Float extends Boxed {
  constructor(readonly value: number) {
    super();
  }
  /** @internal Generated code asks this, which costs V8 less than `instanceof`. */
  get isFloat(): true {
    return true;
  }
  get type(): string {
    return "number";
  }
}

function digitsOf(units: bigint): number | bigint {
  return units > 9007199254740991n || units < -9007199254740991n ? units : Number(units);
}

/** `units` times ten to the power `-scale`. The scale shows in print, so `1.5D` and `1.50D` differ. */
export class Decimal extends Boxed {
  /** The units as a JavaScript number wherever that is exact, so that everyday amounts need no bigint. Never -0. */
  readonly digits: number | bigint;

  /** A number must be a safe integer. */
  constructor(
    units: number | bigint,
    readonly scale: number,
  ) {
    super();
    this.digits = typeof units === "number" ? units : digitsOf(units);
  }
  get units(): bigint {
    return BigInt(this.digits);
  }
  get type(): string {
    return "decimal";
  }
}

export class Char extends Boxed {
  constructor(readonly text: string) {
    super();
  }
  get type(): string {
    return "char";
  }
}

export class Unit extends Boxed {
  get type(): string {
    return "unit";
  }
}

export const UNIT: Unit = /* @__PURE__ */ new Unit();

/** A function as a value. A call passes `captures` as the function's leading arguments. */
export class Closure extends Boxed {
  constructor(
    readonly name: string,
    readonly captures: readonly Value[],
  ) {
    super();
  }
  get type(): string {
    return "function";
  }
}

/** The int with this exact value, in its one valid representation. */
export function intOf(exact: bigint): number | bigint {
  return exact < 140737488355328n && exact >= -140737488355328n ? Number(exact) : exact;
}
