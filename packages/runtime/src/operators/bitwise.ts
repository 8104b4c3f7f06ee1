/** Operators on the 64 bits of an int. Small ints are split in two halves, which avoids bigints. */
import { INT_LIMIT, intOf, type Value } from "@shapec/ir";
import { define, type Rows } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import type { Int } from "../values/numbers.ts";

const HALF = 4294967296;

export function bitwiseOps(): Rows {
  return {
    bit_and: define(opBitAnd, "(a: whole, b: whole) -> int", Effect.MayFail),
    bit_or: define(opBitOr, "(a: whole, b: whole) -> int", Effect.MayFail),
    bit_xor: define(opBitXor, "(a: whole, b: whole) -> int", Effect.MayFail),
    bit_not: define(opBitNot, "(a: whole) -> int", Effect.MayFail),
    shl: define(opShl, "(a: whole, b: whole) -> int", Effect.MayFail),
    shr: define(opShr, "(a: whole, b: whole) -> int", Effect.MayFail),
  };
}

export function bitsOf(value: Value): bigint {
  if (typeof value === "bigint") return value;
  return typeof value === "number" ? BigInt(value) : mismatch("an int for a bitwise operator", value);
}

/** For generated code, which sees only this package's names. */
export function intOfBits(bits: bigint): Int {
  return intOf(bits);
}

function signedInt(bits: bigint): Int {
  return intOf(BigInt.asIntN(64, bits));
}

function highHalf(x: number): number {
  return Math.floor(x / HALF);
}

export function opBitAnd(_: Host, a: Value, b: Value): Int {
  if (typeof a !== "number" || typeof b !== "number") return signedInt(bitsOf(a) & bitsOf(b));
  return (a | 0) === a && (b | 0) === b ? a & b : (highHalf(a) & highHalf(b)) * HALF + ((a & b) >>> 0);
}

export function opBitOr(_: Host, a: Value, b: Value): Int {
  if (typeof a !== "number" || typeof b !== "number") return signedInt(bitsOf(a) | bitsOf(b));
  return (a | 0) === a && (b | 0) === b ? a | b : (highHalf(a) | highHalf(b)) * HALF + ((a | b) >>> 0);
}

export function opBitXor(_: Host, a: Value, b: Value): Int {
  if (typeof a !== "number" || typeof b !== "number") return signedInt(bitsOf(a) ^ bitsOf(b));
  return (a | 0) === a && (b | 0) === b ? a ^ b : (highHalf(a) ^ highHalf(b)) * HALF + ((a ^ b) >>> 0);
}

export function opBitNot(_: Host, a: Value): Int {
  return typeof a === "number" ? -1 - a : signedInt(~bitsOf(a));
}

/** Counts are taken modulo 64, as processors do. */
export function opShl(_: Host, a: Value, b: Value): Int {
  if (typeof a === "number" && typeof b === "number" && b >= 0 && b < 48) {
    const shifted = a * (b < 31 ? 1 << b : 2 ** b);
    if (shifted < INT_LIMIT && shifted >= -INT_LIMIT) return shifted;
  }
  return signedInt(bitsOf(a) << (bitsOf(b) & 63n));
}

export function opShr(_: Host, a: Value, b: Value): Int {
  if (typeof a !== "number" || typeof b !== "number") return signedInt(bitsOf(a) >> (bitsOf(b) & 63n));
  const count = b & 63;
  if (count < 31) return (a | 0) === a ? a >> count : Math.floor(a / (1 << count));
  return Math.floor(a / 2 ** count);
}
