import { layoutOf, makeRecord, type Value } from "@shapec/ir";

/** A plain object as a compile-time value. */
export function objectValue(fields: Readonly<Record<string, Value>>): Value {
  return makeRecord(layoutOf("", "", Object.keys(fields)), Object.values(fields));
}
