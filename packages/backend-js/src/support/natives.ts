/** JavaScript's values as the library's. A module carries only those that its exports declare. */
import type { Form, List, Value } from "@shapec/ir";
import { BadInput, DateTime, Duration, scalarOfText, Table } from "@shapec/stdlib/code";
import { refuseArgument } from "./scalars.ts";

/** A `Date`, its milliseconds, or text such as an export gives. */
export function dateFrom(value: unknown, where: string): Value {
  const millis = value instanceof Date ? value.getTime() : value;
  if (Number.isInteger(millis) && Math.abs(millis as number) < 4.4e15)
    return new DateTime((millis as number) + 0, 0, 0);
  return ofString(value, { kind: "date" }) ?? refuseArgument("a Date", value, where);
}

/** Milliseconds, or text such as `1h30m`. */
export function durationFrom(value: unknown, where: string): Value {
  if (typeof value === "number" && Number.isSafeInteger(Math.trunc(value))) return new Duration(value);
  return ofString(value, { kind: "duration" }) ?? refuseArgument("a duration in milliseconds", value, where);
}

export function tableFrom(names: readonly string[], rows: List): Value {
  return new Table(names, rows);
}

function ofString(value: unknown, form: Form): Value | undefined {
  try {
    return typeof value === "string" ? scalarOfText(value, form) : undefined;
  } catch (thrown) {
    if (thrown instanceof BadInput) return undefined;
    throw thrown;
  }
}
