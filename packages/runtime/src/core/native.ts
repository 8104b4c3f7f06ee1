import { Boxed, type Float, type Value } from "@shapec/ir";
import type { Group } from "./definition.ts";
import type { Host } from "./host.ts";
import type { Series } from "./series.ts";

export type NativeOperator = "+" | "-" | "*" | "/" | "neg";

/**
 * A value of a type that the library adds, such as a date or a table. It brings its own methods, operators, text and
 * equality, so the runtime needs to know none of them. It is immutable or a shared reference, never updated in place:
 * whatever it stores or hands out must be marked with `share`.
 */
export abstract class Native extends Boxed {
  /** The group whose `receiver` is this type. */
  abstract get methods(): Group;

  /** As it shows in a string. A message has no host. */
  abstract text(host?: Host): string;

  /**
   * What `==`, keys and caches go by, or with `exact` all that a program can tell apart.
   * Without parts it is equal only to itself, is no key, and is never cached.
   */
  parts(_exact: boolean): Value[] | undefined {
    return undefined;
  }

  /** What JSON and JavaScript's callers get. */
  data(): Value {
    return this.text();
  }

  /** Negative, zero or positive; NaN if the two have no order. */
  compare?(other: Value): number;
  /** It may be either operand. Each of these three gives undefined for what it does not take. */
  operate?(host: Host, operator: NativeOperator, left: Value, right: Value): Native | Float | Series | undefined;
  index?(host: Host, key: Value): Value | undefined;
  field?(host: Host, name: string): Value | undefined;
  /** For loops, spread and `len`: a fresh array, or a marked one. */
  elements?(host: Host): Value[];
}

/** A native that `print` alone shows otherwise, because that depends on where the output goes. */
interface Printable {
  printed(host: Host): string;
}

export function isPrintable(value: Value): value is Native & Printable {
  return value instanceof Native && "printed" in value;
}
