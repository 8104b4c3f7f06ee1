import { partsOf } from "../values/constant.ts";
import { Closure, type Value } from "../values/value.ts";

/** Visits the functions that a constant holds as values, however deep. */
export function forEachClosureIn(value: Value, visit: (closure: Closure) => void): void {
  if (value instanceof Closure) visit(value);
  const parts = partsOf(value);
  if (parts) for (const part of parts) forEachClosureIn(part, visit);
}
