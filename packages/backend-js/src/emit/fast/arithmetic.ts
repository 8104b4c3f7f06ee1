/**
 * Arithmetic on JavaScript's numbers, with only the tests that kinds and ranges leave. When one fails, the runtime's
 * definition takes over. A JavaScript engine compiles a path that never ran to a mere exit, so such tests cost little.
 */

import { Float, OPS } from "@shapec/ir";
import { type Arithmetic, intervalOf, K, mayBeZero } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import {
  type Arg,
  choose,
  double,
  each,
  type FastPath,
  type FastPaths,
  floatResult,
  int,
  isFloat,
  mayBeAnything,
  testsFor,
  testsForAll,
  testsForDoubles,
} from "../operation.ts";
import type { RuntimeName, Unit } from "../unit.ts";
import { convert, isBox } from "../values.ts";
import { aggregateOfDoubles } from "./arrays.ts";
import { checked, INT32, isInt32, type Range, within } from "./ranges.ts";
import { concatenation } from "./text.ts";

type Operator = Exclude<Arithmetic, "pow">;

const SYMBOLS = { add: "+", sub: "-", mul: "*", div: "/", rem: "%" } as const;

/** A function of doubles that gives a `number`. */
function onDoubles(compute: (xs: js.Expression[], unit: Unit) => js.Expression): FastPath {
  return (op, slow) => {
    const tests = testsForDoubles(op);
    if (!tests) return undefined;
    const doubles = op.args.map((arg) => double(op.unit, arg));
    return choose(tests, floatResult(op, compute(doubles, op.unit)), slow);
  };
}

function ofMath(name: keyof Math & string): FastPath {
  return onDoubles((xs) => js.math(name, js.list(xs)));
}

function ofRuntime(name: RuntimeName): FastPath {
  return onDoubles((xs, unit) => unit.compute(name, js.list(xs)));
}

function floatArithmetic(name: Operator): FastPath {
  return (op, slow) => {
    let tests = testsForDoubles(op);
    if (!tests) return undefined;
    const [a, b] = [double(op.unit, op.args[0]), double(op.unit, op.args[1])];
    const { fact, operand } = op.args[1];
    const isNonZero =
      fact.kinds === K.Int ? !mayBeZero(fact) : operand.attr instanceof Float && operand.attr.value !== 0;
    if (!isNonZero && (name === "div" || name === "rem")) tests = js.and(tests, js.compare(b, "!==", js.ZERO));
    return choose(tests, floatResult(op, js.infix(a, SYMBOLS[name], b)), slow);
  };
}

const floatPower = ofRuntime("floatPower");

/** JavaScript's zero has a sign, which this removes. */
function unsigned(value: js.Expression): js.Expression {
  return js.infix(value, "+", js.ZERO);
}

function intFormula(name: Operator, [a, b]: readonly Arg[]): js.Expression {
  const [x, y] = [a.fact, b.fact];
  const value = js.infix(int(a), SYMBOLS[name], int(b));
  if (name === "mul") {
    const isSigned = a.operand !== b.operand && ((mayBeZero(x) && y.low < 0) || (mayBeZero(y) && x.low < 0));
    return isSigned ? unsigned(value) : value;
  }
  if (name !== "div") return name === "rem" && x.low < 0 ? unsigned(value) : value;
  if (within(x, 1 - INT32, INT32)) return js.infix(value, "|", js.ZERO);
  return x.low < 0 || y.low < 0 ? unsigned(js.math("trunc", value)) : js.math("trunc", value);
}

function isPowerOfTwo({ low, high }: Range): boolean {
  return low === high && low > 0 && low <= INT32 && (low & (low - 1)) === 0;
}

/** As in hashes and random numbers, where the value really does leave 32 bits. */
function isProduct({ operand }: Arg): boolean {
  const terms = OPS[operand.op].operator === "add" ? operand.args : [operand];
  return terms.some(({ op }) => OPS[op].operator === "mul");
}

/** Beyond 32 bits, JavaScript's `%` calls a slow routine of the C library. */
function wideRemainder([a, b]: readonly Arg[]): js.Expression | undefined {
  const [x, y] = [int(a), int(b)];
  if (isPowerOfTwo(b.fact)) {
    const masked = (value: js.Expression): js.Expression => js.infix(value, "&", js.literal(b.fact.low - 1));
    if (a.fact.low >= 0) return masked(x);
    return js.conditional(js.compare(x, ">=", js.ZERO), masked(x), js.infix(js.ZERO, "-", masked(js.prefix("-", x))));
  }
  if (b.fact.high <= 0xffff || !isProduct(a)) return undefined;
  const rest = js.infix(x, "-", js.infix(js.math("trunc", js.infix(x, "/", y)), "*", y));
  return isInt32(b.fact) ? js.infix(rest, "|", js.ZERO) : rest;
}

function intArithmetic(name: Operator): FastPath {
  return (op, slow) => {
    let tests = testsForAll(op, K.Int, K.Int);
    if (!tests) return undefined;
    const [a, b] = op.args;
    if ((name === "div" || name === "rem") && mayBeZero(b.fact))
      tests = js.and(tests, js.compare(int(b), "!==", js.ZERO));
    const wide = name === "rem" && !isInt32(a.fact) ? wideRemainder(op.args) : undefined;
    if (wide) return choose(tests, wide, slow);
    return checked(op, tests, intFormula(name, op.args), slow, intervalOf(name, a.fact, b.fact));
  };
}

const intPower: FastPath = (op, slow) => {
  const [base, exponent] = op.args;
  const tests = exponent.fact.low >= 0 ? testsForAll(op, K.Int, K.Int) : undefined;
  const [x, y] = [int(base), int(exponent)];
  const power = exponent.operand.attr === 2 ? js.infix(x, "*", x) : js.math("round", js.infix(x, "**", y));
  return tests && checked(op, tests, power, slow);
};

function arithmetic(name: Operator): FastPath {
  const [onFloats, onInts] = [floatArithmetic(name), intArithmetic(name)];
  return (op, slow) => {
    const isOnDoubles = op.args.some(isFloat) || (op.result.isWidened && (name === "add" || name === "sub"));
    if (isOnDoubles) return onFloats(op, slow);
    const either = op.args.find(mayBeAnything);
    if (!either) return onInts(op, slow);
    const otherwise = (): js.Expression => choose(isBox(either.value), onFloats(op, slow) ?? slow(), slow);
    return onInts(op, otherwise) ?? otherwise();
  };
}

type Formula = (x: js.Expression, unit: Unit) => js.Expression;

/** One operand, with a formula for an int and one for a `number`. */
function unary(ofInt: Formula, ofFloat: Formula): FastPath {
  return (op, slow) => {
    const [arg] = op.args;
    if (isFloat(arg)) return onDoubles(([x], unit) => ofFloat(x, unit))(op, slow);
    const tests = testsForAll(op, K.Int);
    const value = ofInt(int(arg), op.unit);
    return tests && (op.result.kinds & K.Big ? checked(op, tests, value, slow) : choose(tests, value, slow));
  };
}

/** A conversion to an int, which keeps an int and drops or refuses the fraction of a `number`. */
function truncation(fraction: "dropped" | "refused"): FastPath {
  return (op, slow) => {
    const [arg] = op.args;
    let tests = isFloat(arg) ? testsForDoubles(op) : testsForAll(op, K.Int);
    if (!tests || !isFloat(arg)) return tests && choose(tests, int(arg), slow);
    const x = double(op.unit, arg);
    if (fraction === "refused") tests = js.and(tests, js.compare(js.math("trunc", x), "===", x));
    return checked(op, tests, unsigned(js.math("trunc", x)), slow);
  };
}

/** The test of `speculation.ts` on a scalar. */
const narrowing: FastPath = (op) => {
  const { unit, result } = op;
  const [arg, { operand }] = op.args;
  const form = operand.op === "const" ? operand.attr : undefined;
  if (form !== "int" && form !== "number" && form !== "real") return undefined;
  const tests =
    form === "real" ? testsForDoubles({ ...op, args: [arg] }) : testsFor(unit, arg, form === "int" ? K.Int : K.Float);
  return tests ? choose(tests, form === "int" ? int(arg) : convert(unit, arg, result), () => js.NULL) : js.NULL;
};

/** NaN gives way to the other operand. */
function extreme(beats: "<" | ">"): FastPath {
  return (op, slow) => {
    if (op.args.length !== 2) return aggregateOfDoubles(beats === "<" ? "minOfDoubles" : "maxOfDoubles")(op, slow);
    const path = onDoubles(([a, b]) => {
      const wins = js.infix(b, beats, a);
      return js.conditional(
        op.args[0].fact.kinds & K.Float ? js.logical(wins, "||", js.compare(a, "!==", a)) : wins,
        b,
        a,
      );
    });
    return path(op, slow);
  };
}

export function arithmeticPaths(): FastPaths {
  const same: Formula = (x) => x;
  const absolute: Formula = (x) => js.math("abs", x);
  const negation = unary(
    (x) => js.infix(js.ZERO, "-", x),
    (x) => js.prefix("-", x),
  );
  const addition = arithmetic("add");
  const sign: Formula = (x) => js.logical(js.math("sign", x), "||", js.ZERO);
  const clamping = onDoubles(([x, low, high]) => js.math("min", js.math("max", x, low), high));
  const toNumber = onDoubles(([x]) => x);
  return {
    ...each(["opAdd", "opIadd", "addSeries"], (op, slow) => concatenation(op, slow) ?? addition(op, slow)),
    ...each(["opSub", "opIsub"], arithmetic("sub")),
    ...each(["opMul", "opImul"], arithmetic("mul")),
    ...each(["opDiv", "opIdiv"], arithmetic("div")),
    ...each(["opNeg", "opIneg"], negation),
    opRem: arithmetic("rem"),
    opPow: (op, slow) => (op.args.some(isFloat) ? floatPower : intPower)(op, slow),
    opFadd: floatArithmetic("add"),
    opFsub: floatArithmetic("sub"),
    opFmul: floatArithmetic("mul"),
    opFdiv: floatArithmetic("div"),
    opFrem: floatArithmetic("rem"),
    opFpow: floatPower,
    numberAbs: unary(absolute, absolute),
    numberFloor: unary(same, (x) => js.math("floor", x)),
    numberCeil: unary(same, (x) => js.math("ceil", x)),
    numberRound: unary(same, (x, unit) => unit.compute("roundHalfAway", x)),
    ...each(["asNumber", "numberToNumber", "fieldNumber"], toNumber),
    ...each(["numberToInt", "fieldInt"], truncation("dropped")),
    asInt: truncation("refused"),
    mathSqrt: ofMath("sqrt"),
    mathFloor: ofMath("floor"),
    mathCeil: ofMath("ceil"),
    mathRound: ofRuntime("roundHalfAway"),
    mathExp: ofMath("exp"),
    mathLn: ofMath("log"),
    mathSin: ofMath("sin"),
    mathCos: ofMath("cos"),
    mathTan: ofMath("tan"),
    mathAsin: ofMath("asin"),
    mathAcos: ofMath("acos"),
    mathAtan: ofMath("atan"),
    mathAtan2: ofMath("atan2"),
    mathHypot: ofMath("hypot"),
    mathClamp: onDoubles(([x, low, high], unit) => unit.compute("lesser", unit.compute("greater", x, low), high)),
    numberClamp: (op, slow) => (isFloat(op.args[0]) ? clamping(op, slow) : undefined),
    numberSign: unary(sign, sign),
    narrowed: narrowing,
    mathMin: extreme("<"),
    mathMax: extreme(">"),
  };
}
