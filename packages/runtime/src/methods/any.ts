/** The methods of every value. They include those of `Option`, since `Some(x)` is just `x`, and of `Result`. */
import type { Value } from "@shapec/ir";
import { expectFunction, mismatch } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { typeName } from "../core/kind.ts";
import { share } from "../core/sharing.ts";
import { opIsNone } from "../operators/comparison.ts";
import { caller, define, Effect, reader, type Table, total } from "../tables/definition.ts";
import { describe, show } from "../values/display.ts";
import { isErr, isOk, makeErr, makeOk, payloadOf } from "../values/records.ts";

export function anyMethods(): Table {
  return {
    "toString to_string": define(show, 1, {
      effects: Effect.None,
      dispatches: ["display"],
      uses: ["reads"],
      returns: "string",
    }),
    type: total(anyType, 1, "string"),
    clone: total(anyClone, 1),
    isSome: total(anyIsSome, 1, "bool"),
    isNone: total(opIsNone, 1, "bool"),
    isOk: reader(anyIsOk, 1, "bool"),
    isErr: reader(anyIsErr, 1, "bool"),
    unwrap: reader(anyUnwrap, 1),
    unwrapOr: total(anyUnwrapOr, 2),
    map: caller(anyMap, 2),
    mapErr: caller(anyMapErr, 2),
  };
}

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
  return isOk(value) ? payloadOf(value) : share(value);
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
