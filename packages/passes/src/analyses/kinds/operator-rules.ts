/** What is known about arithmetic and order, which also work on arrays and series, element by element. */
import { type Arithmetic, absoluteOf, arithmeticOf, type Bitwise, bitwiseOf, negationOf } from "./arithmetic.ts";
import { each, type KindRule, type KindRules, type RuleContext } from "./context.ts";
import { factOf, isOnly, K, type KindFact, rangeOf, withKinds } from "./fact.ts";

/** What an operation makes of the elements. All but `as given` read only doubles, so an array's may stay unboxed. */
type Elements = "floats" | "bools" | "as given";

function isSurelyFloat(fact: KindFact): boolean {
  return isOnly(fact, K.Float | K.FloatSeries | K.None);
}

/** Adds the series that an operation gives if an operand is a list. */
function orSeries(at: RuleContext, scalar: KindFact, elements: Elements): KindFact {
  const { args } = at;
  if (!args.some(({ kinds }) => kinds & K.List)) return scalar;
  if (elements === "bools") return withKinds(scalar, scalar.kinds | K.WholeSeries);
  if (elements === "floats" || args.some(isSurelyFloat)) return withKinds(scalar, scalar.kinds | K.FloatSeries);
  args.forEach(({ kinds }, i) => {
    if (kinds & K.Array) at.copy(i);
  });
  return withKinds(scalar, scalar.kinds | K.Series);
}

/** A native may keep the other operand. It never gives an int, so a `number` that comes out needs no box. */
function orNative(at: RuleContext, result: KindFact): KindFact {
  if (!at.args.some(({ kinds }) => kinds & K.Native)) return result;
  for (let i = 0; i < at.args.length; i++) at.expose(i);
  return withKinds(result, result.kinds | K.Float | K.Series | K.Native);
}

function operator(elements: Elements, scalar: (a: KindFact, b: KindFact) => KindFact): KindRule {
  return (at, [a, b]) => {
    const result = scalar(a, b);
    return (a.kinds | (b?.kinds ?? 0)) & (K.List | K.Native) ? orNative(at, orSeries(at, result, elements)) : result;
  };
}

function arithmetic(op: Arithmetic): KindRule {
  return operator(op === "div" ? "floats" : "as given", (a, b) => arithmeticOf(op, a, b));
}

function sumOf(a: KindFact, b: KindFact): KindFact {
  const numeric = arithmeticOf("add", a, b);
  return (a.kinds | b.kinds) & K.Text ? withKinds(numeric, numeric.kinds | K.String) : numeric;
}

const addElements = operator("as given", sumOf);

/** Two arrays join, and two objects merge. */
const add: KindRule = (at, args, definition) => {
  const [a, b] = args;
  if (a.kinds & b.kinds & K.Record) return undefined;
  if (!(a.kinds & b.kinds & K.Array)) return addElements(at, args, definition);
  if ((a.kinds | b.kinds) & (K.Series | K.Native)) return undefined;
  at.move(at.part(b, "items"), at.part(a, "items"));
  if (!((a.kinds | b.kinds) & (K.Numeric | K.Bool))) return factOf(sumOf(a, b).kinds | K.Array, a.heap);
  for (const i of [0, 1]) at.expose(i);
  return factOf(sumOf(a, b).kinds | K.Array | K.Series, a.heap);
};

const ofFloats: KindRule = (at) => orNative(at, orSeries(at, factOf(K.Float), "floats"));

/** A back end handles an array of nothing but `number`s by itself. */
function extremeOfList(at: RuleContext): KindFact {
  if (at.part(at.args[0], "items").kinds & ~K.Float) at.copy(0);
  return factOf(K.Float | K.None);
}

function bitwise(op: Bitwise): KindRule {
  return (_, [a, b]) => bitwiseOf(op, a, b);
}

export function operatorRules(): KindRules {
  return {
    ...each(["opAdd", "opIadd"], add),
    addSeries: (at, args, definition) =>
      args[0].kinds & args[1].kinds & K.Array ? undefined : add(at, args, definition),
    ...each(["opSub", "opIsub"], arithmetic("sub")),
    ...each(["opMul", "opImul"], arithmetic("mul")),
    ...each(["opDiv", "opIdiv"], arithmetic("div")),
    ...each(["opNeg", "opIneg"], operator("as given", negationOf)),
    ...each(["opFadd", "opFsub", "opFmul", "opFdiv"], ofFloats),
    ...each(["opLt", "opLe", "opGt", "opGe", "opFlt", "opFle", "opFgt", "opFge"], (at) =>
      orSeries(at, factOf(K.Bool), "bools"),
    ),
    numberAbs: (at, [a]) => orSeries(at, absoluteOf(a), "as given"),
    ...each(["mathMin", "mathMax"], (at, args) =>
      args.length === 1 ? extremeOfList(at) : orSeries(at, factOf(K.Float), "floats"),
    ),
    opRem: (_, [a, b]) => arithmeticOf("rem", a, b),
    opPow: (_, [a, b]) => arithmeticOf("pow", a, b),
    opBitAnd: bitwise("bit_and"),
    opBitOr: bitwise("bit_or"),
    opBitXor: bitwise("bit_xor"),
    opShl: bitwise("shl"),
    opShr: bitwise("shr"),
    opBitNot: (_, [a]) => (a.kinds & K.Big ? factOf(K.Whole) : rangeOf(a.kinds & K.Int, -1 - a.high, -1 - a.low)),
  };
}
