/** `+ - * / % **` and negation. Each starts with the case of two small ints, short enough to be inlined. */

import { Char, Decimal, Float, INT_LIMIT, intOf, isRecord, type Rec, type Value } from "@shapec/ir";
import { define, type Rows } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { mismatch, typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { Native, type NativeOperator } from "../core/native.ts";
import { isList, Series } from "../core/series.ts";
import { appendAll, ownArray, share } from "../core/sharing.ts";
import {
  addDecimals,
  divideDecimals,
  multiplyDecimals,
  negateDecimal,
  parseDecimalText,
  remainderOfDecimals,
  subtractDecimals,
  toDecimal,
} from "../values/decimals.ts";
import { type Int, intResult, isInt, isNumeric, plainFloat, toFloat } from "../values/numbers.ts";
import { isObject, mergeRecords } from "../values/records.ts";
import { joinTexts } from "../values/text.ts";
import { elementwise, elementwiseArithmetic, isElementwise } from "./elementwise.ts";

export function arithmeticOps(): Rows {
  return {
    add: define(opAdd, "(update a: any, b: any) -> any", Effect.MayFail, { dispatches: ["add"] }),
    sub: define(opSub, "(a: any, b: any) -> any", Effect.MayFail, { dispatches: ["sub"] }),
    mul: define(opMul, "(a: any, b: any) -> any", Effect.MayFail, { dispatches: ["mul"] }),
    div: define(opDiv, "(a: any, b: any) -> any", Effect.MayFail, { dispatches: ["div"] }),
    neg: define(opNeg, "(a: any) -> any", Effect.MayFail, { dispatches: ["neg"] }),
    iadd: define(opIadd, "(update a: any, b: any) -> any", Effect.MayFail),
    isub: define(opIsub, "(a: any, b: any) -> any", Effect.MayFail),
    imul: define(opImul, "(a: any, b: any) -> any", Effect.MayFail),
    idiv: define(opIdiv, "(a: any, b: any) -> any", Effect.MayFail),
    ineg: define(opIneg, "(a: any) -> any", Effect.MayFail),
    rem: define(opRem, "(a: any, b: any) -> any", Effect.MayFail),
    pow: define(opPow, "(a: any, b: any) -> any", Effect.MayFail),
    fadd: define(opFadd, "(a: any, b: any) -> number | Series | Native", Effect.MayFail),
    fsub: define(opFsub, "(a: any, b: any) -> number | Series | Native", Effect.MayFail),
    fmul: define(opFmul, "(a: any, b: any) -> number | Series | Native", Effect.MayFail),
    fdiv: define(opFdiv, "(a: any, b: any) -> number | Series | Native", Effect.MayFail),
    frem: define(opFrem, "(a: number, b: number) -> number", Effect.MayFail),
    fpow: define(opFpow, "(a: number, b: number) -> number", Effect.MayFail),
  };
}

type Operator = Exclude<NativeOperator, "neg">;

function cannotApply(symbol: string, a: Value, b: Value): never {
  return fail(`cannot apply \`${symbol}\` to ${typeLabel(a)} and ${typeLabel(b)}`);
}

function divisionByZero(): never {
  return fail("division by zero");
}

function overloaded(host: Host, method: string, args: Value[]): Value | undefined {
  const fn = isRecord(args[0]) ? host.findMethod(method, args[0].layout.type || "object") : undefined;
  return fn === undefined ? undefined : host.call(fn, args.map(share));
}

/** An operator with a native, an array or a series on one side. */
function ofAggregates(host: Host, operator: Operator, a: Value, b: Value): Value | undefined {
  if (isElementwise(a, b)) return elementwiseArithmetic(host, operator, a, b);
  const result = a instanceof Native ? a.operate?.(host, operator, a, b) : undefined;
  return result === undefined && b instanceof Native ? b.operate?.(host, operator, a, b) : result;
}

function overloadedOrFail(host: Host, method: string, symbol: Operator, a: Value, b: Value): Value {
  const result = isRecord(a) ? overloaded(host, method, [a, b]) : ofAggregates(host, symbol, a, b);
  return result === undefined ? cannotApply(symbol, a, b) : result;
}

/** The wider kind of two numerics wins: `number`, then `decimal`, then `int`. */
function domainOf(a: Value, b: Value): "number" | "decimal" | "int" | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (a instanceof Float || b instanceof Float) return "number";
  return isInt(a) && isInt(b) ? "int" : "decimal";
}

function decimalOperand(value: Value): Decimal {
  return toDecimal(value as Int | Decimal);
}

function exactOperand(value: Value): bigint {
  return BigInt(value as Int);
}

export function opAdd(host: Host, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") return intResult(a + b);
  return typeof a === "string" && typeof b === "string" ? joinTexts(host, a, b) : addOthers(host, a, b);
}

function addOthers(host: Host, a: Value, b: Value): Value {
  if (a instanceof Decimal && b instanceof Decimal) return addDecimals(a, b);
  const domain = domainOf(a, b);
  if (domain === "number") return opFadd(host, a, b);
  if (domain === "int") return intResult(Number(exactOperand(a) + exactOperand(b)));
  if (domain === "decimal") return addDecimals(decimalOperand(a), decimalOperand(b));
  if (Array.isArray(a) && Array.isArray(b)) return appendAll(host, ownArray(host, a), b);
  const left = textOperand(a, b);
  const right = textOperand(b, a);
  if (left !== undefined && right !== undefined) return joinTexts(host, left, right);
  const result = isRecord(a) ? overloaded(host, "add", [a, b]) : ofAggregates(host, "+", a, b);
  if (result !== undefined) return result;
  return isObject(a) && isObject(b) ? mergeRecords(host, a as Rec, b as Rec) : cannotApply("+", a, b);
}

/** Strings and chars join each other, and ints and numbers join strings. */
function textOperand(value: Value, other: Value): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof Char) return value.text;
  if (typeof other !== "string") return undefined;
  return isInt(value) ? `${value}` : value instanceof Float ? plainFloat(value.value) : undefined;
}

export function opSub(host: Host, a: Value, b: Value): Value {
  return typeof a === "number" && typeof b === "number" ? intResult(a - b) : subtractOthers(host, a, b);
}

function subtractOthers(host: Host, a: Value, b: Value): Value {
  if (a instanceof Decimal && b instanceof Decimal) return subtractDecimals(a, b);
  const domain = domainOf(a, b);
  if (domain === "number") return opFsub(host, a, b);
  if (domain === "int") return intResult(Number(exactOperand(a) - exactOperand(b)));
  if (domain === "decimal") return subtractDecimals(decimalOperand(a), decimalOperand(b));
  return overloadedOrFail(host, "sub", "-", a, b);
}

export function opMul(host: Host, a: Value, b: Value): Value {
  return typeof a === "number" && typeof b === "number" ? intResult(a * b) : multiplyOthers(host, a, b);
}

function multiplyOthers(host: Host, a: Value, b: Value): Value {
  if (a instanceof Decimal && b instanceof Decimal) return multiplyDecimals(a, b);
  const domain = domainOf(a, b);
  if (domain === "number") return opFmul(host, a, b);
  if (domain === "int") return intResult(Number(exactOperand(a) * exactOperand(b)));
  if (domain === "decimal") return multiplyDecimals(decimalOperand(a), decimalOperand(b));
  return overloadedOrFail(host, "mul", "*", a, b);
}

export function opDiv(host: Host, a: Value, b: Value): Value {
  // Dividing the least int by -1 leaves the small range.
  if (typeof a === "number" && typeof b === "number" && b !== 0 && a !== -INT_LIMIT) return Math.trunc(a / b) + 0;
  return divideOthers(host, a, b);
}

function divideOthers(host: Host, a: Value, b: Value): Value {
  const domain = domainOf(a, b);
  if (domain === undefined) return overloadedOrFail(host, "div", "/", a, b);
  if (domain === "number") return opFdiv(host, a, b);
  if (toFloat(b) === 0) divisionByZero();
  if (domain === "int") return intOf(exactOperand(a) / exactOperand(b));
  return divideDecimals(decimalOperand(a), decimalOperand(b));
}

export function opRem(host: Host, a: Value, b: Value): Value {
  return typeof a === "number" && typeof b === "number" && b !== 0 ? (a % b) + 0 : remainderOfOthers(host, a, b);
}

function remainderOfOthers(host: Host, a: Value, b: Value): Value {
  const domain = domainOf(a, b) ?? cannotApply("%", a, b);
  if (domain === "number") return opFrem(host, a, b);
  if (toFloat(b) === 0) divisionByZero();
  if (domain === "int") return intOf(exactOperand(a) % exactOperand(b));
  return remainderOfDecimals(decimalOperand(a), decimalOperand(b));
}

export function opPow(_: Host, a: Value, b: Value): Value {
  const domain = domainOf(a, b) ?? cannotApply("**", a, b);
  const power = floatPower(toFloat(a), toFloat(b));
  if (domain === "decimal") return parseDecimalText(plainFloat(power)) ?? fail("decimal overflow");
  // A power within 48 bits is far closer to its exact value than to any other int.
  return domain === "int" && toFloat(b) >= 0 ? intResult(Math.round(power)) : new Float(power);
}

/** IEEE's `pow`, from which JavaScript departs for a base of 1 or -1. */
export function floatPower(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

/** An int stays exact, so that the negative literals of 64 bits can be written. */
export function opNeg(host: Host, a: Value): Value {
  if (typeof a === "number" && a !== -INT_LIMIT) return 0 - a;
  if (a instanceof Float) return new Float(-a.value);
  if (isInt(a)) return a > 2n ** 63n ? new Float(-Number(a)) : intOf(-BigInt(a));
  if (a instanceof Decimal) return negateDecimal(a);
  if (isList(a)) return elementwiseArithmetic(host, "*", a, -1);
  const result = isRecord(a)
    ? overloaded(host, "neg", [a])
    : a instanceof Native
      ? a.operate?.(host, "neg", a, null)
      : undefined;
  return result === undefined ? fail(`cannot negate ${typeLabel(a)}`) : result;
}

/** The `i` forms refuse a record, and so never run the program's code. */
export function opIadd(host: Host, a: Value, b: Value): Value {
  return isRecord(a) ? cannotApply("+", a, b) : opAdd(host, a, b);
}

export function opIsub(host: Host, a: Value, b: Value): Value {
  return isRecord(a) ? cannotApply("-", a, b) : opSub(host, a, b);
}

export function opImul(host: Host, a: Value, b: Value): Value {
  return isRecord(a) ? cannotApply("*", a, b) : opMul(host, a, b);
}

export function opIdiv(host: Host, a: Value, b: Value): Value {
  return isRecord(a) ? cannotApply("/", a, b) : opDiv(host, a, b);
}

export function opIneg(host: Host, a: Value): Value {
  return isRecord(a) ? fail(`cannot negate ${typeLabel(a)}`) : opNeg(host, a);
}

/**
 * The `f` forms are chosen by a type that is only a hint, so they take arrays and natives too. They give nothing but a
 * number, a series or a native, which lets analyses rule out the program's own types.
 */
function floatOfAggregates(host: Host, operator: Operator, a: Value, b: Value): Value {
  if (isElementwise(a, b)) return elementwise(host, operator, a, b);
  const result = ofAggregates(host, operator, a, b);
  if (result instanceof Float || result instanceof Series || result instanceof Native) return result;
  return mismatch("a number", isNumeric(a) ? b : a);
}

export function opFadd(host: Host, a: Value, b: Value): Value {
  return isNumeric(a) && isNumeric(b) ? new Float(toFloat(a) + toFloat(b)) : floatOfAggregates(host, "+", a, b);
}

export function opFsub(host: Host, a: Value, b: Value): Value {
  return isNumeric(a) && isNumeric(b) ? new Float(toFloat(a) - toFloat(b)) : floatOfAggregates(host, "-", a, b);
}

export function opFmul(host: Host, a: Value, b: Value): Value {
  return isNumeric(a) && isNumeric(b) ? new Float(toFloat(a) * toFloat(b)) : floatOfAggregates(host, "*", a, b);
}

export function opFdiv(host: Host, a: Value, b: Value): Value {
  return isNumeric(a) && isNumeric(b)
    ? new Float(toFloat(a) / floatDivisor(toFloat(b)))
    : floatOfAggregates(host, "/", a, b);
}

export function opFrem(_: Host, a: Value, b: Value): Float {
  return new Float(toFloat(a) % floatDivisor(toFloat(b)));
}

export function opFpow(_: Host, a: Value, b: Value): Float {
  return new Float(floatPower(toFloat(a), toFloat(b)));
}

/** Dividing by zero fails for numbers too. */
export function floatDivisor(x: number): number {
  return x === 0 ? divisionByZero() : x;
}
