/**
 * Arithmetic on bare JavaScript numbers, with only the tests that kinds and ranges leave. When one fails, the runtime's
 * definition takes over. A JavaScript engine compiles a path that never ran to a mere exit, so such tests cost little.
 */
import { Char } from "@shapec/ir";
import { type Arithmetic, type Bitwise, type Fact, intervalOf, isOnly, K, overflows } from "@shapec/passes";
import {
  type Arg,
  choose,
  each,
  type FastPath,
  type FastPaths,
  floatResult,
  guarded,
  type Operation,
  testsFor,
  testsForAll,
} from "./operation.ts";
import { group, infix, member, operandsOf } from "./syntax.ts";
import type { RuntimeName, Unit } from "./unit.ts";

const SYMBOLS = { add: "+", sub: "-", mul: "*", div: "/", rem: "%", bit_and: "&", bit_or: "|", bit_xor: "^" } as const;
const REAL = K.Int | K.Float;
const INT32 = 2 ** 31;

type Range = Pick<Fact, "low" | "high">;

function within({ low, high }: Range, from: number, past: number): boolean {
  return low >= from && high < past;
}

function mayBeZero({ low, high }: Range): boolean {
  return low <= 0 && high >= 0;
}

/** Whether the operand, if it is an int or a `number`, is a `number`. */
export function isFloat({ fact }: Arg): boolean {
  return (fact.kinds & REAL) === K.Float;
}

/** An int or a `number` as a JavaScript number. */
export function double(unit: Unit, { fact, text, double }: Arg): string {
  if (double) return double;
  if (fact.bare || !(fact.kinds & K.Float)) return text;
  return fact.kinds & K.Int ? unit.call("toDouble", text) : member(text, "value");
}

/** The conditions under which all operands are ints or `number`s. */
export function testsForDoubles({ unit, args }: Operation): string[] | undefined {
  const tests = args.map((arg) => {
    if ((arg.fact.kinds & REAL) !== REAL) return testsFor(unit, arg, arg.fact.kinds & REAL);
    return isOnly(arg.fact, REAL) ? [] : [unit.call("isReal", arg.text)];
  });
  return tests.includes(undefined) ? undefined : [...new Set((tests as string[][]).flat())];
}

/** A function of doubles that cannot fail. */
function onDoubles(compute: (xs: string[], op: Operation) => string): FastPath {
  return (op, slow) => {
    const tests = testsForDoubles(op);
    const doubles = (args: readonly Arg[]): string[] => args.map((arg) => double(op.unit, arg));
    return tests && guarded(op, tests, slow, (args) => compute(doubles(args), op));
  };
}

function floatFunction(name: `Math.${string}` | RuntimeName): FastPath {
  return onDoubles((xs, op) =>
    floatResult(op, `${name.includes(".") ? name : op.unit.use(name as RuntimeName)}(${xs.join(", ")})`),
  );
}

function floatArithmetic(name: Exclude<Arithmetic, "pow">): FastPath {
  return (op, slow) => {
    const { unit, args } = op;
    const tests = testsForDoubles(op);
    if (!tests) return undefined;
    const { fact, operand } = args[1];
    const isNonZero =
      fact.kinds === K.Int ? !mayBeZero(fact) : operand.op === "const" && Number(double(unit, args[1])) !== 0;
    const isTotal = isNonZero || (name !== "div" && name !== "rem");
    const compute = ([a, b]: readonly Arg[]): string => {
      const right = isTotal ? double(unit, b) : unit.call("floatDivisor", double(unit, b));
      return floatResult(op, infix(double(unit, a), SYMBOLS[name], right));
    };
    return guarded(op, tests, slow, compute, isTotal ? "pure" : "effect");
  };
}

/** An int that may have left 48 bits. */
function checked(op: Operation, tests: readonly string[], text: string, slow: () => string): string {
  return choose([...tests, op.unit.call("fits", `${op.temporary()} = ${text}`)], op.temporary(), slow);
}

/** JavaScript's zero has a sign, which `+ 0` removes. */
function intFormula(name: Exclude<Arithmetic, "pow">, [a, b]: readonly Arg[]): string {
  const [x, y] = [a.fact, b.fact];
  const text = infix(a.text, SYMBOLS[name], b.text);
  if (name === "mul") {
    const isSigned = a.operand !== b.operand && ((mayBeZero(x) && y.low < 0) || (mayBeZero(y) && x.low < 0));
    return isSigned ? `${text} + 0` : text;
  }
  if (name === "div") {
    if (within(x, 1 - INT32, INT32)) return `(${text}) | 0`;
    return `Math.trunc(${text})${x.low < 0 || y.low < 0 ? " + 0" : ""}`;
  }
  return name === "rem" && x.low < 0 ? `${text} + 0` : text;
}

function isPowerOfTwo({ low, high }: Range): boolean {
  return low === high && low > 0 && low <= INT32 && (low & (low - 1)) === 0;
}

function intArithmetic(name: Exclude<Arithmetic, "pow">): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int);
    if (!tests) return undefined;
    const [a, b] = op.args;
    if ((name === "div" || name === "rem") && mayBeZero(b.fact)) tests.push(`${b.text} !== 0`);
    // Beyond 32 bits, JavaScript's `%` calls a slow routine of the C library.
    if (name === "rem" && !within(a.fact, -INT32, INT32)) {
      if (isPowerOfTwo(b.fact)) {
        const mask = (text: string): string => infix(text, "&", `${b.fact.low - 1}`);
        if (a.fact.low >= 0) return guarded(op, tests, slow, ([x]) => mask(x.text));
        return choose(tests, `(${a.text} >= 0 ? ${mask(a.text)} : 0 - (${mask(`-${group(a.text)}`)}))`, slow);
      }
      if (b.fact.high > 0xffff && isProduct(a)) {
        const rest = `${a.text} - Math.trunc(${a.text} / ${group(b.text)}) * ${group(b.text)}`;
        return choose(tests, within(b.fact, -INT32, INT32) ? `(${rest}) | 0` : rest, slow);
      }
    }
    if (overflows(intervalOf(name, a.fact, b.fact))) return checked(op, tests, intFormula(name, op.args), slow);
    return guarded(op, tests, slow, (args) => intFormula(name, args));
  };
}

const intPower: FastPath = (op, slow) => {
  const [{ text: base }, { text: exponent, fact }] = op.args;
  const tests = fact.low >= 0 ? testsForAll(op, K.Int, K.Int) : undefined;
  const power = exponent === "2" ? infix(base, "*", base) : `Math.round(${group(base)} ** ${exponent})`;
  return tests && checked(op, tests, power, slow);
};

/** As in hashes and random numbers, where the value really does leave 32 bits. */
function isProduct({ operand }: Arg): boolean {
  return [operand, ...(/add$/.test(operand.op) ? operand.args : [])].some(({ op }) => op === "mul" || op === "imul");
}

function arithmetic(name: Exclude<Arithmetic, "pow">): FastPath {
  return (op, slow) => (op.args.some(isFloat) ? floatArithmetic(name) : intArithmetic(name))(op, slow);
}

const concatenation: FastPath = (op, slow) => {
  const kinds = op.args.map(({ fact }) => [K.String, K.Char, K.Int].find((kind) => fact.kinds & kind) ?? 0);
  const isText = op.args.some(({ fact }) => fact.kinds & K.String && !(fact.kinds & K.Numeric));
  const tests = isText ? testsForAll(op, ...kinds) : undefined;
  const textOf = ({ text }: Arg, i: number): string => (kinds[i] === K.Char ? member(text, "text") : text);
  return tests && guarded(op, tests, slow, ([a, b]) => infix(textOf(a, 0), "+", textOf(b, 1)));
};

/** An int's expression for a use that sees only its low 32 bits, which needs no detour through floats. */
function lowBits(text: string): string {
  const factors = operandsOf(text, "*");
  return factors ? `Math.imul(${factors.join(", ")})` : text;
}

/** JavaScript's operators see the low 32 bits of any int, which is enough where the result has no more. */
function logical(name: "bit_and" | "bit_or" | "bit_xor"): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int);
    if (!tests) return undefined;
    const [low, high] = intervalOf(name, op.args[0].fact, op.args[1].fact);
    const text = ([a, b]: readonly Arg[]): string => infix(lowBits(a.text), SYMBOLS[name], lowBits(b.text));
    if (within({ low, high }, -INT32, INT32)) return guarded(op, tests, slow, text);
    if (within({ low, high }, 0, 2 * INT32)) return guarded(op, tests, slow, (args) => `(${text(args)}) >>> 0`);
    const wide = op.args.filter(({ fact }) => !within(fact, -INT32, INT32));
    return choose([...tests, ...wide.map(({ text }) => `(${text} | 0) === ${text}`)], text(op.args), slow);
  };
}

function shift(name: Extract<Bitwise, "shl" | "shr">): FastPath {
  return (op, slow) => {
    const tests = testsForAll(op, K.Int, K.Int);
    const [value, count] = op.args.map(({ fact }) => fact);
    if (!tests) return undefined;
    const [low, high] = intervalOf(name, value, count);
    const written = (symbol: string): string => guarded(op, tests, slow, ([a, b]) => infix(a.text, symbol, b.text));
    if (within(count, 0, 32)) {
      if (name === "shl" && within({ low, high }, -INT32, INT32)) return written("<<");
      if (name === "shr" && within(value, -INT32, INT32)) return written(">>");
      if (name === "shr" && within(value, 0, 2 * INT32)) return written(">>>");
    }
    if (count.low !== count.high || !within(count, 0, 48)) return undefined;
    const scaled = ([a]: readonly Arg[]): string => infix(a.text, name === "shl" ? "*" : "/", `${2 ** count.low}`);
    if (name === "shr") return guarded(op, tests, slow, (args) => `Math.floor(${scaled(args)})`);
    return overflows([low, high]) ? checked(op, tests, scaled(op.args), slow) : guarded(op, tests, slow, scaled);
  };
}

/** One operand, with a formula for an int and one for a `number`. */
function unary(ofInt: (x: string) => string, ofFloat: (x: string, unit: Unit) => string): FastPath {
  return (op, slow) => {
    const [arg] = op.args;
    if (isFloat(arg)) return onDoubles(([x]) => floatResult(op, ofFloat(x, op.unit)))(op, slow);
    const tests = testsForAll(op, K.Int);
    if (tests && op.result.kinds & K.Big) return checked(op, tests, ofInt(arg.text), slow);
    return tests && guarded(op, tests, slow, ([{ text }]) => ofInt(text));
  };
}

function same(x: string): string {
  return x;
}

/** A conversion to an int, which keeps an int and drops or refuses the fraction of a `number`. */
function truncation(refusesFraction: boolean): FastPath {
  return (op, slow) => {
    const [arg] = op.args;
    const tests = isFloat(arg) ? testsForDoubles(op) : testsForAll(op, K.Int);
    if (!tests || !isFloat(arg)) return tests && guarded(op, tests, slow, ([{ text }]) => text);
    const x = double(op.unit, arg);
    return checked(op, refusesFraction ? [...tests, `Math.trunc(${x}) === ${x}`] : tests, `Math.trunc(${x}) + 0`, slow);
  };
}

const WRAPS: ReadonlyMap<unknown, string> = new Map([
  ["i8", "<< 24 >> 24"],
  ["u8", "& 0xff"],
  ["i16", "<< 16 >> 16"],
  ["u16", "& 0xffff"],
  ["i32", "| 0"],
  ["u32", ">>> 0"],
]);

function wrapping(compute: (a: string, b: string) => string): FastPath {
  return (op, slow) => {
    const wrap = WRAPS.get(op.inst.args.at(-1)?.attr);
    const tests = wrap ? testsForAll(op, ...op.args.slice(1).map(() => K.Int)) : undefined;
    return tests && guarded(op, tests, slow, ([a, b]) => `${group(compute(a.text, b.text))} ${wrap}`);
  };
}

function ofTwo(path: FastPath): FastPath {
  return (op, slow) => (op.args.length === 2 ? path(op, slow) : undefined);
}

export function numberPaths(): FastPaths {
  const toNumber = onDoubles(([x], op) => floatResult(op, x));
  return {
    ...each(["opAdd", "opIadd"], (op, slow) => concatenation(op, slow) ?? arithmetic("add")(op, slow)),
    ...each(["opSub", "opIsub"], arithmetic("sub")),
    ...each(["opMul", "opImul"], arithmetic("mul")),
    ...each(["opDiv", "opIdiv"], arithmetic("div")),
    opRem: arithmetic("rem"),
    opPow: (op, slow) => (op.args.some(isFloat) ? floatFunction("floatPower") : intPower)(op, slow),
    opFadd: floatArithmetic("add"),
    opFsub: floatArithmetic("sub"),
    opFmul: floatArithmetic("mul"),
    opFdiv: floatArithmetic("div"),
    opFrem: floatArithmetic("rem"),
    opFpow: floatFunction("floatPower"),
    ...each(
      ["opNeg", "opIneg"],
      unary(
        (x) => infix("0", "-", x),
        (x) => `-${group(x)}`,
      ),
    ),
    opBitAnd: logical("bit_and"),
    opBitOr: logical("bit_or"),
    opBitXor: logical("bit_xor"),
    opShl: shift("shl"),
    opShr: shift("shr"),
    numberAbs: unary(
      (x) => `Math.abs(${x})`,
      (x) => `Math.abs(${x})`,
    ),
    numberFloor: unary(same, (x) => `Math.floor(${x})`),
    numberCeil: unary(same, (x) => `Math.ceil(${x})`),
    numberRound: unary(same, (x, unit) => unit.call("roundHalfAway", x)),
    ...each(["asNumber", "numberToNumber", "fieldNumber"], toNumber),
    ...each(["numberToInt", "fieldInt"], truncation(false)),
    asInt: truncation(true),
    wrap: wrapping(same),
    wrapAdd: wrapping((a, b) => infix(a, "+", b)),
    wrapSub: wrapping((a, b) => infix(a, "-", b)),
    wrapMul: wrapping((a, b) => `Math.imul(${a}, ${b})`),
    mathSqrt: floatFunction("Math.sqrt"),
    mathFloor: floatFunction("Math.floor"),
    mathCeil: floatFunction("Math.ceil"),
    mathRound: floatFunction("roundHalfAway"),
    mathExp: floatFunction("Math.exp"),
    mathLn: floatFunction("Math.log"),
    mathSin: floatFunction("Math.sin"),
    mathCos: floatFunction("Math.cos"),
    mathMin: ofTwo(floatFunction("lesser")),
    mathMax: ofTwo(floatFunction("greater")),
    ...each(["opFlt", "opFle", "opFgt", "opFge"], (op, slow) =>
      onDoubles(([a, b]) => infix(a, orderOf(op)[0], b))(op, slow),
    ),
    ...each(["opLt", "opLe", "opGt", "opGe"], ordering),
  };
}

const ORDERS = { lt: ["<", ">="], le: ["<=", ">"], gt: [">", "<="], ge: [">=", "<"] } as const;

/** The comparison and its opposite. */
function orderOf({ inst }: Operation): readonly [string, string] {
  return ORDERS[inst.op.slice(-2) as keyof typeof ORDERS];
}

function codePointOf({ operand: { attr }, text }: Arg): string {
  return attr instanceof Char ? `${attr.text.codePointAt(0)}` : `${member(text, "text")}.codePointAt(0)`;
}

/** Generic order fails on NaN, for which neither the comparison nor its opposite holds. */
function ordering(op: Operation, slow: () => string): string | undefined {
  const [symbol, opposite] = orderOf(op);
  const chars = op.args.some(({ fact }) => isOnly(fact, K.Char | K.None)) ? testsForAll(op, K.Char, K.Char) : undefined;
  if (chars) return guarded(op, chars, slow, ([a, b]) => infix(codePointOf(a), symbol, codePointOf(b)));
  const isInt = !op.args.some(isFloat);
  const tests = isInt ? testsForAll(op, K.Int, K.Int) : testsForDoubles(op);
  if (!tests || isInt) return tests && guarded(op, tests, slow, ([a, b]) => infix(a.text, symbol, b.text));
  const [a, b] = op.args.map((arg) => double(op.unit, arg));
  return choose(tests, `${infix(a, symbol, b)} || (!(${infix(a, opposite, b)}) && ${group(slow())})`, slow);
}
