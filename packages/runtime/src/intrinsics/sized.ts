/** The sized ints, `i8` to `u64`. They are plain ints at run time, and lowering wraps them where their types say. */
import { intOf, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectText } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { opAdd, opMul, opPow, opSub } from "../operators/arithmetic.ts";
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
    case "i64":
    case "isize":
      return typeof value === "number" ? value : intOf(BigInt.asIntN(64, value));
    case "u64":
    case "usize":
      return typeof value === "number" && value >= 0 ? value : intOf(BigInt.asUintN(64, BigInt(value)));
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
  const sum = opAdd(host, a, b);
  return wrapInt(isInt(sum) ? sum : BigInt(a) + BigInt(b), type);
}

export function wrapSub(host: Host, a: Value, b: Value, type: Value): Value {
  const difference = opSub(host, a, b);
  if (!isInt(a) || !isInt(b)) return difference;
  return wrapInt(isInt(difference) ? difference : BigInt(a) - BigInt(b), type);
}

export function wrapMul(host: Host, a: Value, b: Value, type: Value): Value {
  if (typeof a === "number" && typeof b === "number" && (type === "i32" || type === "u32")) {
    return wrapInt(Math.imul(a, b), type);
  }
  const product = opMul(host, a, b);
  if (!isInt(a) || !isInt(b)) return product;
  return wrapInt(isInt(product) ? product : BigInt(a) * BigInt(b), type);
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
