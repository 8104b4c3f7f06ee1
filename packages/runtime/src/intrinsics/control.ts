/** `?`, `!!`, drops, and the rest of what lowering needs for single constructs. */
import type { Rec, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText } from "../core/expect.ts";
import { Failure, unsupported } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { typeName } from "../core/kind.ts";
import { Cell, share } from "../core/sharing.ts";
import { numberToFixed } from "../methods/number.ts";
import { describe, showPlainly } from "../values/display.ts";
import { isTruthy } from "../values/equality.ts";
import { toFloat } from "../values/numbers.ts";
import { compareForSorting } from "../values/order.ts";
import { isErr, isOk, makeErr, makeOk, payloadOf } from "../values/records.ts";

export const controlIntrinsics: Group = {
  title: "Control",
  table: () => ({
    ".is_failure": define(isFailure, "(value: T) -> bool", Effect.None),
    ".failure": define(failureOf, "(value: Result<T, E> | U) -> Result<N, E | string>", Effect.None),
    ".unwrap": define(unwrapSuccess, "(lend value: any) -> any", Effect.None),
    ".context": define(
      withContext,
      "(keep value: Result<T, E> | Option<T>, keep context: C) -> Result<T, C>",
      Effect.None,
    ),
    ".uncaught": define(uncaughtMessage, "(scan value: any) -> string", Effect.None),
    ".drop": define(dropValue, "(value: any) -> none", Effect.None, { dispatches: ["drop"] }),
    ".as_cell": define(asCell, "(keep value: any) -> Cell", Effect.Identity),
    ".text": define(showPlainly, "(scan value: any) -> string", Effect.None),
    ".fixed": define(numberToFixed, "(value: number, digits: whole) -> string", Effect.MayFail),
    ".fuzzy": define(
      compareFuzzily,
      "(a: number, b: number, order: any, tolerance: number, relative: bool) -> bool",
      Effect.MayFail,
    ),
    ".order": define(sortingOrder, "(a: any, b: any) -> int", Effect.None),
    ".unsupported": define(refuseConstruct, "(what: string) -> any", Effect.Unknown | Effect.MayFail),
  }),
};

/** -1, 0 or 1, as `sort` without a comparator would have them. */
export function sortingOrder(host: Host, a: Value, b: Value): number {
  return Math.sign(compareForSorting(host, a, b)) || 0;
}

export function isFailure(_: Host, value: Value): boolean {
  return value === null || isErr(value);
}

/** What `?` returns early. */
export function failureOf(_: Host, value: Value): Value {
  return isErr(value) ? share(value) : makeErr("Value was None");
}

export function unwrapSuccess(_: Host, value: Value): Value {
  return isOk(value) ? (value as Rec).$0 : value;
}

export function withContext(host: Host, value: Value, context: Value): Value {
  if (isFailure(host, value)) return makeErr(context);
  return isOk(value) ? value : makeOk(value);
}

export function uncaughtMessage(host: Host, value: Value): string {
  return `uncaught error: ${describe(payloadOf(failureOf(host, value)))}`;
}

/** The program's own errors in a `drop` are swallowed, so that the other drops still run. */
export function dropValue(host: Host, value: Value): null {
  const drop = host.findMethod("drop", typeName(value));
  try {
    if (drop !== undefined) host.call(drop, [value]);
  } catch (error) {
    if (!(error instanceof Failure && error.code === "runtime")) throw error;
  }
  return null;
}

export function asCell(_: Host, value: Value): Cell {
  return value instanceof Cell ? value : new Cell(value);
}

/** `~=`, `~<` and `~>`. A relative tolerance is a share of the mean magnitude. */
export function compareFuzzily(_: Host, a: Value, b: Value, order: Value, tolerance: Value, relative: Value): boolean {
  const [x, y] = [toFloat(a), toFloat(b)];
  const scale = isTruthy(relative) ? (Math.abs(x) + Math.abs(y)) / 2 : 1;
  return Math.abs(x - y) <= toFloat(tolerance) * scale || (order === "<" ? x < y : order === ">" && x > y);
}

export function refuseConstruct(_: Host, what: Value): never {
  return unsupported(expectText(what));
}
