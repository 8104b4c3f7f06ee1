/** Bitwise operators and sized ints. JavaScript's operators see the low 32 bits of any int. */

import { intervalOf, K } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { Demanded } from "../demands.ts";
import { choose, type FastPath, type FastPaths, int, testsForAll } from "../operation.ts";
import { checked, INT32, isInt32, within } from "./ranges.ts";

const SYMBOLS = { bit_and: "&", bit_or: "|", bit_xor: "^" } as const;

/** The low 32 bits are enough where the result has no more. */
function logical(name: keyof typeof SYMBOLS): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int);
    if (!tests) return undefined;
    const [a, b] = op.args;
    const [low, high] = intervalOf(name, a.fact, b.fact);
    const value = js.infix(int(a), SYMBOLS[name], int(b));
    if (isInt32({ low, high }) || op.context.demandOn(op.inst) === Demanded.LowBits) return choose(tests, value, slow);
    if (within({ low, high }, 0, 2 * INT32)) return choose(tests, js.infix(value, ">>>", js.ZERO), slow);
    const wide = op.args.filter(({ fact }) => !isInt32(fact)).map(int);
    return choose(wide.map((x) => js.compare(js.infix(x, "|", js.ZERO), "===", x)).reduce(js.and, tests), value, slow);
  };
}

function shift(name: "shl" | "shr"): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int);
    if (!tests) return undefined;
    const [value, count] = op.args;
    const [low, high] = intervalOf(name, value.fact, count.fact);
    const written = (symbol: js.Infix): js.Expression => choose(tests, js.infix(int(value), symbol, int(count)), slow);
    if (within(count.fact, 0, 32)) {
      if (name === "shl" && (isInt32({ low, high }) || op.context.demandOn(op.inst) === Demanded.LowBits))
        return written("<<");
      if (name === "shr" && isInt32(value.fact)) return written(">>");
      if (name === "shr" && within(value.fact, 0, 2 * INT32)) return written(">>>");
    }
    if (count.fact.low !== count.fact.high || !within(count.fact, 0, 48)) return undefined;
    const scaled = js.infix(int(value), name === "shl" ? "*" : "/", js.literal(2 ** count.fact.low));
    if (name === "shr") return choose(tests, js.math("floor", scaled), slow);
    return checked(op, tests, scaled, slow, [low, high]);
  };
}

function wrapped(value: js.Expression, type: unknown): js.Expression | undefined {
  const by = (operand: js.Expression, symbol: js.Infix, bits: number): js.Expression =>
    js.infix(operand, symbol, js.literal(bits));
  if (type === "i8" || type === "i16")
    return by(by(value, "<<", type === "i8" ? 24 : 16), ">>", type === "i8" ? 24 : 16);
  if (type === "u8" || type === "u16") return by(value, "&", type === "u8" ? 0xff : 0xffff);
  return type === "i32" || type === "u32" ? by(value, type === "i32" ? "|" : ">>>", 0) : undefined;
}

/** The last operand names the type. */
function wrapping(compute: (a: js.Expression, b: js.Expression) => js.Expression): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int, op.args.length - 1);
    const value = wrapped(compute(int(op.args[0]), int(op.args[1])), op.inst.args.at(-1)?.attr);
    return tests && value && choose(tests, value, slow);
  };
}

export function bitPaths(): FastPaths {
  return {
    opBitAnd: logical("bit_and"),
    opBitOr: logical("bit_or"),
    opBitXor: logical("bit_xor"),
    opBitNot: (op, slow) => {
      const tests = testsForAll(op, K.Int);
      return tests && choose(tests, js.infix(js.literal(-1), "-", int(op.args[0])), slow);
    },
    opShl: shift("shl"),
    opShr: shift("shr"),
    wrap: wrapping((a) => a),
    wrapAdd: wrapping((a, b) => js.infix(a, "+", b)),
    wrapSub: wrapping((a, b) => js.infix(a, "-", b)),
    wrapMul: wrapping((a, b) => js.math("imul", a, b)),
  };
}
