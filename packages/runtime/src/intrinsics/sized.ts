/** The sized ints, `i8` to `u64`. They are plain ints at run time, and lowering wraps them where their types say. */

import { INT_LIMIT, intOf, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { opAdd, opMul, opPow, opSub } from "../operators/arithmetic.ts";
import { bitsOf } from "../operators/bitwise.ts";
import { type Int, isInt, isNumeric, truncateToInt } from "../values/numbers.ts";

export const sizedIntrinsics: Group = {
  title: "Sized ints",
  table: () => ({
    ".wrap": define(wrap, "(value: number, type: string) -> int; (value: T, type: string) -> T", Effect.MayFail),
    ".wrap_add": define(wrapAdd, "(keep a: any, keep b: any, type: any) -> any", Effect.MayFail, {
      dispatches: ["add"],
    }),
    ".wrap_sub": define(wrapSub, "(a: any, b: any, type: any) -> any", Effect.MayFail, { dispatches: ["sub"] }),
    ".wrap_mul": define(wrapMul, "(a: any, b: any, type: any) -> any", Effect.MayFail, { dispatches: ["mul"] }),
    ".wrap_pow": define(wrapPow, "(a: any, b: any, type: any) -> any", Effect.MayFail),
  }),
};

function wrapInt(value: Int, type: Value): Int {
  if (type === "u64" || type === "usize") {
    return typeof value === "number" && value >= 0 ? value : intOf(BigInt.asUintN(64, bitsOf(value)));
  }
  if (type === "i64" || type === "isize") return typeof value === "number" ? value : intOf(BigInt.asIntN(64, value));
  const low = typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value));
  switch (type) {
    case "i8":
      return (low << 24) >> 24;
    case "u8":
    case "byte":
      return low & 0xff;
    case "i16":
      return (low << 16) >> 16;
    case "u16":
      return low & 0xffff;
    case "i32":
      return low;
    case "u32":
      return low >>> 0;
    default:
      return fail(`\`${expectText(type)}\` is not a sized int`);
  }
}

/** What is not numeric passes through, as types are only hints. */
export function wrap(_: Host, value: Value, type: Value): Value {
  return isNumeric(value) ? wrapInt(truncateToInt(value), type) : share(value);
}

export function wrapAdd(host: Host, a: Value, b: Value, type: Value): Value {
  if (!isInt(a) || !isInt(b)) return opAdd(host, a, b);
  return wrapInt(
    typeof a === "number" && typeof b === "number" && isSmall(a + b) ? a + b : bitsOf(a) + bitsOf(b),
    type,
  );
}

export function wrapSub(host: Host, a: Value, b: Value, type: Value): Value {
  if (!isInt(a) || !isInt(b)) return opSub(host, a, b);
  return wrapInt(
    typeof a === "number" && typeof b === "number" && isSmall(a - b) ? a - b : bitsOf(a) - bitsOf(b),
    type,
  );
}

export function wrapMul(host: Host, a: Value, b: Value, type: Value): Value {
  if (!isInt(a) || !isInt(b)) return opMul(host, a, b);
  if (typeof a === "number" && typeof b === "number") {
    if (isSmall(a * b)) return wrapInt(a * b + 0, type);
    if (type === "i32" || type === "u32") return wrapInt(Math.imul(a, b), type);
  }
  return wrapInt(bitsOf(a) * bitsOf(b), type);
}

function isSmall(whole: number): boolean {
  return whole < INT_LIMIT && whole >= -INT_LIMIT;
}

export function wrapPow(host: Host, a: Value, b: Value, type: Value): Value {
  if (!isInt(a) || !isInt(b) || b < 0) return opPow(host, a, b);
  let result = 1n;
  let square = BigInt(a);
  for (let exponent = BigInt(b); exponent > 0n; exponent >>= 1n) {
    if (exponent & 1n) result = BigInt.asUintN(64, result * square);
    square = BigInt.asUintN(64, square * square);
  }
  return wrapInt(result, type);
}
