import { makeObject, type Value } from "@shapec/ir";

/** A plain object as a compile-time value. */
export function objectValue(fields: Readonly<Record<string, Value>>): Value {
  return makeObject(Object.entries(fields));
}
