import type { Value } from "@shapec/ir";
import { typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { reader, type Table, total } from "../tables/definition.ts";
import { equals, isTruthy } from "../values/equality.ts";
import { isNumeric, toFloat } from "../values/numbers.ts";
import { compareValues } from "../values/order.ts";

export function comparisonOps(): Table {
  return {
    eq: total(equals, 2, "bool"),
    ne: total(opNe, 2, "bool"),
    lt: reader(opLt, 2, "bool"),
    le: reader(opLe, 2, "bool"),
    gt: reader(opGt, 2, "bool"),
    ge: reader(opGe, 2, "bool"),
    flt: reader(opFlt, 2, "bool"),
    fle: reader(opFle, 2, "bool"),
    fgt: reader(opFgt, 2, "bool"),
    fge: reader(opFge, 2, "bool"),
    not: total(opNot, 1, "bool"),
    truthy: total(opTruthy, 1, "bool"),
    is_none: total(opIsNone, 1, "bool"),
  };
}

function orderOf(host: Host, a: Value, b: Value): number {
  const order = compareValues(host, a, b);
  if (!Number.isNaN(order)) return order;
  return fail(
    isNumeric(a) && isNumeric(b) ? "cannot compare NaN" : `cannot compare ${typeLabel(a)} and ${typeLabel(b)}`,
  );
}

export function opNe(host: Host, a: Value, b: Value): boolean {
  return !equals(host, a, b);
}

export function opLt(host: Host, a: Value, b: Value): boolean {
  return typeof a === "number" && typeof b === "number" ? a < b : orderOf(host, a, b) < 0;
}

export function opFlt(_: Host, a: Value, b: Value): boolean {
  return toFloat(a) < toFloat(b);
}

export function opLe(host: Host, a: Value, b: Value): boolean {
  return typeof a === "number" && typeof b === "number" ? a <= b : orderOf(host, a, b) <= 0;
}

export function opFle(_: Host, a: Value, b: Value): boolean {
  return toFloat(a) <= toFloat(b);
}

export function opGt(host: Host, a: Value, b: Value): boolean {
  return typeof a === "number" && typeof b === "number" ? a > b : orderOf(host, a, b) > 0;
}

export function opFgt(_: Host, a: Value, b: Value): boolean {
  return toFloat(a) > toFloat(b);
}

export function opGe(host: Host, a: Value, b: Value): boolean {
  return typeof a === "number" && typeof b === "number" ? a >= b : orderOf(host, a, b) >= 0;
}

export function opFge(_: Host, a: Value, b: Value): boolean {
  return toFloat(a) >= toFloat(b);
}

export function opNot(_: Host, value: Value): boolean {
  return !isTruthy(value);
}

export function opTruthy(_: Host, value: Value): boolean {
  return isTruthy(value);
}

export function opIsNone(_: Host, value: Value): boolean {
  return value === null;
}
