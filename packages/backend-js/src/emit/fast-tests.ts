/** The common cases of equality, truth, and asking a `Result` or an `Option` what it is. */
import { Char, ERR, isRecord, OK } from "@shapec/ir";
import { type Fact, hasResultLayouts, isOnly, K } from "@shapec/passes";
import { shared } from "./copies.ts";
import { double, isFloat, testsForDoubles } from "./fast-numbers.ts";
import { type Arg, each, type FastPath, type FastPaths, guarded, taken, testsForAll } from "./operation.ts";
import { group, infix, member, quote } from "./syntax.ts";
import type { Unit } from "./unit.ts";

const TEXT = K.String | K.Char;

/** Something that JavaScript takes for true just when Shape takes the value for true. */
export function truthOf(unit: Unit, { fact, text }: Pick<Arg, "fact" | "text">): string {
  const alike = K.None | K.Bool | K.Int | K.Big | TEXT | K.Closure | (fact.bare ? K.Float : 0);
  return isOnly(fact, alike) ? text : unit.call("isTruthy", text);
}

/** Whether `a` may equal `b` without being identical to it. */
function isLoose(a: Fact, b: Fact): boolean {
  const boxed = a.kinds & (K.Big | K.Decimal | (a.bare ? 0 : K.Float));
  if ((boxed && b.kinds & K.Numeric) || (a.kinds & K.Char && b.kinds & TEXT)) return true;
  return (a.kinds & b.kinds & (K.Holder | K.Range | K.Unit)) !== 0;
}

/** The value and the constant as two things that are identical just when those are equal. */
function againstConstant(unit: Unit, { fact, text }: Arg, { operand }: Arg): [string, string] | undefined {
  if (operand.op !== "const") return undefined;
  const { attr } = operand;
  const optional = (fact.kinds & K.None) !== 0;
  if (isRecord(attr) && attr.layout.type !== "" && attr.layout.keys.length === 0) {
    return [member(text, "layout", optional), unit.layout(attr.layout)];
  }
  const wanted = attr instanceof Char ? attr.text : attr;
  if (typeof wanted !== "string") return undefined;
  if (isOnly(fact, K.Char | K.None)) return [member(text, "text", optional), quote(wanted)];
  return fact.kinds & K.Char ? undefined : [text, quote(wanted)];
}

function equality(symbol: "===" | "!=="): FastPath {
  return (op, slow) => {
    const { unit, args } = op;
    const [a, b] = args;
    const compare = ([x, y]: readonly Arg[]): string => infix(x.text, symbol, y.text);
    if (!isLoose(a.fact, b.fact) && !isLoose(b.fact, a.fact)) return guarded(op, [], slow, compare);
    const pair = againstConstant(unit, a, b) ?? againstConstant(unit, b, a);
    if (pair) {
      op.form = "pure";
      return infix(pair[0], symbol, pair[1]);
    }
    if (args.some(isFloat)) {
      const tests = testsForDoubles(op);
      return tests && guarded(op, tests, slow, ([x, y]) => infix(double(unit, x), symbol, double(unit, y)));
    }
    const chars = isOnly(a.fact, K.Char | K.None) ? testsForAll(op, K.Char, K.Char) : undefined;
    if (chars)
      return guarded(op, chars, slow, ([x, y]) => infix(member(x.text, "text"), symbol, member(y.text, "text")));
    const tests = testsForAll(op, K.Int, K.Int) ?? testsForAll(op, K.String, K.String);
    return tests && guarded(op, tests, slow, compare);
  };
}

function total(compute: (arg: Arg, unit: Unit) => string): FastPath {
  return (op, slow) => guarded(op, [], slow, ([arg]) => compute(arg, op.unit));
}

const resultTest: FastPath = (op, slow) => {
  const { unit, inst, args } = op;
  const isResult = args[0].fact.kinds === K.Record && hasResultLayouts(args[0].fact);
  if (!isResult) return undefined;
  return guarded(op, [], slow, ([{ text }]) =>
    infix(member(text, "layout"), "===", unit.layout(inst.attr === "isOk" ? OK : ERR)),
  );
};

export function testPaths(): FastPaths {
  return {
    equals: equality("==="),
    opNe: equality("!=="),
    opNot: total((arg, unit) => `!${group(truthOf(unit, arg))}`),
    opTruthy: total((arg, unit) => (arg.fact.kinds === K.Bool ? arg.text : `!!${group(truthOf(unit, arg))}`)),
    opIsNone: total(({ text }) => infix(text, "===", "null")),
    ...each(["isFailure", "anyIsOk", "anyIsErr"], resultTest),
    failureOf: (op) =>
      op.args[0].fact.layout === ERR && op.args[0].fact.kinds === K.Record
        ? shared(op.unit, op.args[0]).text
        : undefined,
    anyIsSome: total(({ text }) => infix(text, "!==", "null")),
    unwrapSuccess: (op) => {
      const [{ fact, text }] = op.args;
      return fact.kinds === K.Record && op.plan.source ? taken(op, member(text, "$0"), op.plan.source) : undefined;
    },
  };
}
