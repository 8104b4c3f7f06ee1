/** The methods of every value. They include those of `Option`, since `Some(x)` is just `x`, and of `Result`. */
import type { Rec, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectFunction, mismatch } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { typeName } from "../core/kind.ts";
import { share } from "../core/sharing.ts";
import { opIsNone } from "../operators/comparison.ts";
import { describe, show } from "../values/display.ts";
import { isErr, isOk, makeErr, makeOk, payloadOf } from "../values/records.ts";

/** `Some(x)` is just `x`, so the methods of `Option` are those of every value. */
export const anyMethods: Group = {
  receiver: "any",
  table: () => ({
    /** The text that `print` shows. */
    "toString to_string": define(show, "(self: any) -> string", Effect.None, { dispatches: ["display"] }),
    /** The name of the value's type. */
    type: define(anyType, "(self: T) -> string", Effect.None),
    /** A copy. Assignment copies too, so this is never needed. */
    clone: define(anyClone, "(self: T) -> T", Effect.None),
    /** Whether it is not None. */
    isSome: define(anyIsSome, "(self: T) -> bool", Effect.None),
    /** Whether it is None. */
    isNone: define(opIsNone, "(self: T) -> bool", Effect.None),
    /** Whether a result is `Ok`. */
    isOk: define(anyIsOk, "(self: Result<T, E>) -> bool", Effect.MayFail),
    /** Whether a result is `Err`. */
    isErr: define(anyIsErr, "(self: Result<T, E>) -> bool", Effect.MayFail),
    /** What `Ok` or `Some` holds. It fails on `Err` and None. */
    unwrap: define(anyUnwrap, "(lend self: Result<T> | Option<T>) -> T", Effect.MayFail),
    /** What `Ok` or `Some` holds, or else `otherwise`. */
    unwrapOr: define(anyUnwrapOr, "(lend self: Result<T, E> | Option<T>, otherwise: T) -> T", Effect.None),
    /** Applies `f` to what `Ok` or `Some` holds. */
    map: define(
      anyMap,
      "(self: Result<T, E>, call f: (T) => U) -> Result<U, E>; (self: none, call f: (T) => U) -> none; (self: T, call f: (T) => U) -> U",
      Effect.MayFail,
    ),
    /** Applies `f` to what `Err` holds. */
    mapErr: define(anyMapErr, "(self: Result<T, E>, call f: (E) => U) -> Result<T, U>", Effect.MayFail),
  }),
};

export function anyType(_: Host, value: Value): string {
  return typeName(value);
}

/** Whichever holder changes the value first makes the copy. */
export function anyClone(_: Host, value: Value): Value {
  return share(value);
}

export function anyIsSome(_: Host, value: Value): boolean {
  return value !== null;
}

export function anyIsOk(_: Host, value: Value): boolean {
  return isOk(value) || (isErr(value) ? false : mismatch("a Result", value));
}

export function anyIsErr(host: Host, value: Value): boolean {
  return !anyIsOk(host, value);
}

export function anyUnwrap(host: Host, value: Value): Value {
  return value === null || isErr(value) ? fail(`cannot unwrap ${describe(value)}`) : anyUnwrapOr(host, value, null);
}

export function anyUnwrapOr(_: Host, value: Value, otherwise: Value): Value {
  if (value === null || isErr(value)) return share(otherwise);
  return isOk(value) ? (value as Rec).$0 : value;
}

export function anyMap(host: Host, value: Value, fn: Value): Value {
  const closure = expectFunction(fn);
  if (value === null || isErr(value)) return share(value);
  return isOk(value) ? makeOk(host.call(closure, [payloadOf(value)])) : host.call(closure, [share(value)]);
}

export function anyMapErr(host: Host, value: Value, fn: Value): Value {
  const closure = expectFunction(fn);
  return anyIsOk(host, value) ? share(value) : makeErr(host.call(closure, [payloadOf(value)]));
}
