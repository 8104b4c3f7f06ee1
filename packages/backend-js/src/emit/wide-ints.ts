/**
 * Keeps a run of operations that fill 64 bits in bigints, which V8 then does in registers.
 *
 *   wrap_mul(z ^ (z >> 30), 0xBF58476D1CE4E5B9, "u64")
 *     =>   const bits = BigInt.asUintN(64, BigInt.asIntN(64, z ^ BigInt.asIntN(64, z >> 30n)) * 0xBF58476D1CE4E5B9n);
 *          const value = intOf(bits);     dropped if only the run reads it
 *
 * Sound because all operands are ints, on which these operations cannot fail and are defined by just these formulas.
 * Small ints are faster as doubles, so a run starts only at a constant beyond 32 bits or a left shift of a `u64`.
 */
import type { Operand } from "@shapec/ir";
import { isOnly, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import type { Arg, Operation } from "./operation.ts";

const SYMBOLS: Readonly<Record<string, js.Infix | "">> = {
  wrap: "",
  wrapAdd: "+",
  wrapSub: "-",
  wrapMul: "*",
  opBitAnd: "&",
  opBitOr: "|",
  opBitXor: "^",
  opShl: "<<",
  opShr: ">>",
};

/** Those of one function. */
export class WideInts {
  private bits: Map<Operand, js.Local> | undefined;

  /** Gives `local` its value, if the instruction belongs to a run. Says whether it does. */
  write(op: Operation, local: js.Local): boolean {
    const { unit, inst, plan, args } = op;
    if (!(op.result.kinds & K.Big) || plan.candidates.length !== 1 || plan.targets.length > 0) return false;
    const { codeName } = plan.candidates[0];
    const symbol = SYMBOLS[codeName];
    if (symbol === undefined) return false;
    const isSized = inst.op === "builtin";
    const type = isSized ? inst.args.at(-1)?.attr : "i64";
    const operands = isSized ? args.slice(0, -1) : args;
    if ((type !== "u64" && type !== "i64") || operands.length !== (symbol ? 2 : 1)) return false;
    if (!operands.every(({ fact }) => isOnly(fact, K.Whole))) return false;
    const starts =
      symbol === "<<"
        ? isUnsigned(inst.args[0])
        : symbol === "*"
          ? operands.some(isBeyond32Bits)
          : operands.some(isBig);
    if (!starts && !operands.some(({ operand }) => this.bits?.has(operand))) return false;

    const [left, right] = operands.map(({ operand, value }, i) => {
      const isCount = i === 1 && (symbol === "<<" || symbol === ">>");
      if (operand.op === "const") return js.literal(BigInt(operand.attr as number) & (isCount ? 63n : -1n));
      const whole = this.bits?.get(operand) ?? unit.compute("bitsOf", value);
      return isCount ? js.infix(whole, "&", js.literal(63n)) : whole;
    });
    const exact = symbol ? js.infix(left, symbol, right) : left;
    const cut = js.method(
      js.name("BigInt"),
      type === "u64" ? "asUintN" : "asIntN",
      js.Does.Nothing,
      js.literal(64),
      exact,
    );
    const bits = js.constant(`${inst.name ?? "wide"}_bits`);
    this.bits ??= new Map();
    this.bits.set(inst, bits);
    unit.statements.push(js.define(bits, cut, inst));
    unit.statements.push(js.define(local, unit.compute("intOfBits", bits), inst));
    return true;
  }
}

function isBig({ operand }: Arg): boolean {
  return operand.op === "const" && typeof operand.attr === "bigint";
}

function isBeyond32Bits({ operand }: Arg): boolean {
  return operand.op === "const" && Math.abs(Number(operand.attr)) >= 2 ** 32;
}

function isUnsigned({ op, args }: Operand): boolean {
  return op === "builtin" && args.at(-1)?.attr === "u64";
}
