/** The `shared` mark, which keeps this true: a collection that is not marked has one holder. */
import { Boxed, type List, type Value } from "@shapec/ir";

/** A boxed value that is updated in place until it is marked. */
export abstract class Collection extends Boxed {
  shared = false;
}

/** A variable that closures or reference parameters share. */
export class Cell extends Boxed {
  constructor(public value: Value) {
    super();
  }
  get type(): string {
    return "cell";
  }
}

/** Notes that the value may have a second holder. Its parts are marked later, when it is copied. */
export function share<T extends Value>(value: T): T {
  if (typeof value === "object" && value !== null && ((value as List).shared === false || Array.isArray(value))) {
    (value as List).shared = true;
  }
  return value;
}

/** Marks the elements of a fresh array that were taken from a collection which still holds them. */
export function shareAll(values: Value[]): Value[] {
  for (let i = 0; i < values.length; i++) share(values[i]);
  return values;
}

export function isShared(value: Value): boolean {
  return typeof value === "object" && value !== null && (value as List).shared === true;
}
