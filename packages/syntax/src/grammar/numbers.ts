import { T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Duration, Expr, IntLiteral, IntWidth, Literal } from "../tree/expressions.ts";
import { millisecondsIn } from "./time.ts";

const PLAIN_FLOAT = /^\d+\.\d+$/;
const SAFE_INT = /^\d{1,15}$/;
const INT = /^(0[xX][\da-fA-F]+|0[bB][01]+|0[oO][0-7]+|\d+)(i8|i16|i32|u8|u16|u32|u64)?$/;
const FLOAT = /^(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)([D%]?)$/;

/** A decimal has 96 bits of digits. */
const MAX_DECIMAL = 2 ** 96;

export function smallInt(p: Parser): IntLiteral {
  const { start } = p;
  const value = p.tokens.values[p.index];
  p.next();
  return { kind: "int", file: p.file, start, end: p.end, value, width: undefined };
}

/** Any other token that starts with a digit. */
export function numberLiteral(p: Parser): Literal | Duration {
  const { file, start } = p;
  const written = p.text();
  const afterMinus = p.kindAt(p.index - 1) === T.Minus;
  p.next();
  const { end } = p;

  if (PLAIN_FLOAT.test(written)) return { kind: "number", file, start, end, value: Number(written) };
  const text = written.replaceAll("_", "");
  if (SAFE_INT.test(text)) return { kind: "int", file, start, end, value: Number(text), width: undefined };
  const int = INT.exec(text);
  if (int) {
    const width = int[2] as IntWidth | undefined;
    // No literal of over 64 significant digits fits, and converting a huge one would take long.
    const exact = int[1].replace(/^(0[xXbBoO])?0*/, "").length > 64 ? 1n << 64n : BigInt(int[1]);
    const bits = BigInt(width?.slice(1) ?? 64);
    const signed = width?.[0] !== "u";
    const max = (1n << (signed ? bits - 1n : bits)) - 1n;
    if (exact > max + (signed && afterMinus ? 1n : 0n)) {
      const advice = `the range of \`${width ?? "int"}\` is ${signed ? -max - 1n : 0} to ${max}`;
      p.reject(`this literal does not fit in \`${width ?? "int"}\``, start, end, advice);
    }
    return { kind: "int", file, start, end, value: exact > Number.MAX_SAFE_INTEGER ? exact : Number(exact), width };
  }

  const float = FLOAT.exec(text);
  if (float?.[2] === "D") {
    if (Number(float[1]) > MAX_DECIMAL) p.reject("this literal does not fit in `decimal`", start, end);
    return { kind: "decimal", file, start, end, value: float[1] };
  }
  if (float) return { kind: "number", file, start, end, value: Number(float[1]) / (float[2] === "%" ? 100 : 1) };
  const milliseconds = millisecondsIn(text);
  if (milliseconds !== undefined) return { kind: "duration", file, start, end, milliseconds };

  const advice = "a number may end in `i8`, `i16`, `i32`, `u8`, `u16`, `u32`, `u64`, `D`, `%` or a unit of time";
  p.reject(`invalid number \`${written.slice(0, 40)}\``, start, end, advice);
  return { kind: "number", file, start, end, value: 0 };
}

/** The literal that a minus sign at `start` makes of another, if there is one. */
export function negated(literal: Expr, start: number, end: number): Literal | undefined {
  const { file } = literal;
  if (literal.kind === "number") return { kind: "number", file, start, end, value: -literal.value };
  if (literal.kind !== "int" || literal.width?.[0] === "u" || literal.value < 0) return undefined;
  return { kind: "int", file, start, end, value: literal.value === 0 ? 0 : -literal.value, width: literal.width };
}
