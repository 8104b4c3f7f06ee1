import type { Value } from "@shapec/ir";
import { define, type Rows } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import type { Series } from "../core/series.ts";
import { equals, isTruthy } from "../values/equality.ts";
import { isNumeric, toFloat } from "../values/numbers.ts";
import { compareValues } from "../values/order.ts";
import { elementwise, isElementwise } from "./elementwise.ts";

export function comparisonOps(): Rows {
  return {
    eq: define(equals, "(a: any, b: any) -> bool", Effect.None),
    ne: define(opNe, "(a: any, b: any) -> bool", Effect.None),
    lt: define(opLt, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    le: define(opLe, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    gt: define(opGt, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    ge: define(opGe, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    flt: define(opFlt, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    fle: define(opFle, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    fgt: define(opFgt, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    fge: define(opFge, "(a: any, b: any) -> bool | Series<bool>", Effect.MayFail),
    not: define(opNot, "(a: T) -> bool", Effect.None),
    truthy: define(opTruthy, "(a: T) -> bool", Effect.None),
    is_none: define(opIsNone, "(a: T) -> bool", Effect.None),
  };
}

export function orderOf(host: Host, a: Value, b: Value): number {
  const order = compareValues(host, a, b);
  if (!Number.isNaN(order)) return order;
  return fail(
    isNumeric(a) && isNumeric(b) ? "cannot compare NaN" : `cannot compare ${typeLabel(a)} and ${typeLabel(b)}`,
  );
}

export function opNe(host: Host, a: Value, b: Value): boolean {
  return !equals(host, a, b);
}

export function opLt(host: Host, a: Value, b: Value): boolean | Series {
  if (typeof a === "number" && typeof b === "number") return a < b;
  return isElementwise(a, b) ? elementwise(host, "<", a, b) : orderOf(host, a, b) < 0;
}

export function opFlt(host: Host, a: Value, b: Value): boolean | Series {
  return isElementwise(a, b) ? elementwise(host, "<", a, b) : toFloat(a) < toFloat(b);
}

export function opLe(host: Host, a: Value, b: Value): boolean | Series {
  if (typeof a === "number" && typeof b === "number") return a <= b;
  return isElementwise(a, b) ? elementwise(host, "<=", a, b) : orderOf(host, a, b) <= 0;
}

export function opFle(host: Host, a: Value, b: Value): boolean | Series {
  return isElementwise(a, b) ? elementwise(host, "<=", a, b) : toFloat(a) <= toFloat(b);
}

export function opGt(host: Host, a: Value, b: Value): boolean | Series {
  if (typeof a === "number" && typeof b === "number") return a > b;
  return isElementwise(a, b) ? elementwise(host, "<", b, a) : orderOf(host, a, b) > 0;
}

export function opFgt(host: Host, a: Value, b: Value): boolean | Series {
  return isElementwise(a, b) ? elementwise(host, "<", b, a) : toFloat(a) > toFloat(b);
}

export function opGe(host: Host, a: Value, b: Value): boolean | Series {
  if (typeof a === "number" && typeof b === "number") return a >= b;
  return isElementwise(a, b) ? elementwise(host, "<=", b, a) : orderOf(host, a, b) >= 0;
}

export function opFge(host: Host, a: Value, b: Value): boolean | Series {
  return isElementwise(a, b) ? elementwise(host, "<=", b, a) : toFloat(a) >= toFloat(b);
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
