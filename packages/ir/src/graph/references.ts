import { literalPartsOf } from "../values/constant.ts";
import { Closure, Float, type Value } from "../values/value.ts";

/** Visits the functions that a constant holds as values, however deep. */
export function forEachClosureIn(value: Value, visit: (closure: Closure) => void): void {
  if (value instanceof Closure) visit(value);
  const parts = literalPartsOf(value);
  if (parts) for (const part of parts) if (mayHoldClosure(part)) forEachClosureIn(part, visit);
}

/** Rules out most constants at a glance. */
export function mayHoldClosure(value: Value): boolean {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) ? value.length > 0 : !(value instanceof Float);
}
