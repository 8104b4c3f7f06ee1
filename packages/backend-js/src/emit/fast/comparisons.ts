/** The common cases of equality, order, truth, and asking a `Result` or an `Option` what it is. */
import { Char, ERR, isRecord, type Layout, OK, OPS } from "@shapec/ir";
import { hasResultLayouts, isOnly, K, type KindFact, partOf } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { codePointOf } from "../code-points.ts";
import { shared } from "../marks.ts";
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
  type Operation,
  type Slow,
  taken,
  testsForAll,
  testsForDoubles,
} from "../operation.ts";
import type { Unit } from "../unit.ts";
import { boxed, type Held, hasLayout } from "../values.ts";

/** Something that JavaScript takes for true just when Shape takes the value for true. */
export function truthOf(unit: Unit, { fact, value }: Held): js.Expression {
  const alike = K.None | K.Bool | K.Int | K.Big | K.Text | K.Closure | (fact.unboxed ? K.Float : 0);
  if (isOnly(fact, alike)) return value;
  const truth = js.invocation(unit.use("isTruthy"), js.Does.ReadHeap, value);
  if (!(fact.kinds & K.Bool) || value.kind !== "local") return truth;
  return js.logical(
    js.compare(value, "===", js.TRUE),
    "||",
    js.logical(js.compare(value, "!==", js.FALSE), "&&", truth),
  );
}

/** Whether `a` may equal `b` without being identical to it. */
function isLoose(a: KindFact, b: KindFact): boolean {
  const inBoxes = a.kinds & (K.Big | K.Decimal | (a.unboxed ? 0 : K.Float));
  if ((inBoxes && b.kinds & K.Numeric) || (a.kinds & K.Char && b.kinds & K.Text)) return true;
  if (a.kinds & K.Series && b.kinds & K.List) return true;
  return (a.kinds & b.kinds & (K.Container | K.Range | K.Unit | K.Native)) !== 0;
}

function textIn({ value, fact }: Arg): js.Expression {
  return js.fixedMember(value, "text", (fact.kinds & K.None) !== 0);
}

/** That the value equals the constant, where one comparison can tell. */
function againstConstant(unit: Unit, arg: Arg, { operand }: Arg): js.Expression | undefined {
  if (operand.op !== "const") return undefined;
  const { attr } = operand;
  if (isRecord(attr) && attr.layout.type !== "" && attr.layout.keys.length === 0)
    return hasLayout(unit, arg, attr.layout);
  const wanted = attr instanceof Char ? attr.text : attr;
  if (typeof wanted !== "string") return undefined;
  if (isOnly(arg.fact, K.Char | K.None)) return js.compare(textIn(arg), "===", js.literal(wanted));
  return arg.fact.kinds & K.Char ? undefined : js.compare(arg.value, "===", js.literal(wanted));
}

function equality(symbol: "===" | "!=="): FastPath {
  return (op, slow) => {
    const { unit, args } = op;
    const [a, b] = args;
    if (!isLoose(a.fact, b.fact) && !isLoose(b.fact, a.fact)) return js.compare(a.value, symbol, b.value);
    const [x, y] = [codePointOf(a), codePointOf(b)];
    if (x && y) return js.compare(x, symbol, y);
    const equal = againstConstant(unit, a, b) ?? againstConstant(unit, b, a);
    if (equal) return symbol === "===" ? equal : js.opposite(equal);
    if (args.every(({ fact }) => isOnly(fact, K.Char | K.None)))
      return js.compare(js.logical(textIn(a), "??", js.NULL), symbol, js.logical(textIn(b), "??", js.NULL));
    const isOnDoubles = args.some(isFloat);
    const tests = isOnDoubles
      ? testsForDoubles(op)
      : (testsForAll(op, K.Int, K.Int) ?? testsForAll(op, K.String, K.String));
    if (!tests) return undefined;
    return choose(
      tests,
      isOnDoubles ? js.compare(double(unit, a), symbol, double(unit, b)) : js.compare(int(a), symbol, int(b)),
      slow,
    );
  };
}

/** JavaScript's own search, where its `===` is Shape's `==`. */
function searching(answer: (position: js.Expression, op: Operation) => js.Expression): FastPath {
  return (op, slow) => {
    const [array, wanted] = op.args;
    const items = partOf(array.fact, "items");
    const isReal = items.unboxed && isOnly(items, K.Float | K.None) && isOnly(wanted.fact, K.Real);
    const isExact = isReal || (!isLoose(items, wanted.fact) && !isLoose(wanted.fact, items));
    const tests = isExact ? testsForAll(op, K.Array) : undefined;
    const key = isReal ? double(op.unit, wanted) : wanted.value;
    return tests && choose(tests, answer(js.method(array.value, "indexOf", js.Does.ReadHeap, key), op), slow);
  };
}

const ORDERS = { lt: ["<", ">="], le: ["<=", ">"], gt: [">", "<="], ge: [">=", "<"] } as const;

/** The comparison and its opposite. */
function orderOf({ inst }: Operation): readonly [js.Order, js.Order] {
  return ORDERS[OPS[inst.op].relation as keyof typeof ORDERS];
}

/** JavaScript orders strings by UTF-16 units, which agrees with code points if one side has only low ones. */
function isLowText({ operand: { op, attr } }: Arg): boolean {
  return op === "const" && typeof attr === "string" && !/[\ud800-\uffff]/.test(attr);
}

function exactOrdering(op: Operation, slow: Slow, kind: number): js.Expression | undefined {
  const [a, b] = op.args;
  const tests = testsForAll(op, kind, kind);
  const [symbol] = orderOf(op);
  return (
    tests &&
    choose(tests, kind === K.Int ? js.compare(int(a), symbol, int(b)) : js.compare(a.value, symbol, b.value), slow)
  );
}

/** Generic order fails on NaN, for which neither the comparison nor its opposite holds. */
const ordering: FastPath = (op, slow) => {
  const { unit, args } = op;
  const [symbol, opposite] = orderOf(op);
  if (
    args.some(({ fact }) => isOnly(fact, K.Char | K.None)) &&
    args.every((arg) => codePointOf(arg) || isOnly(arg.fact, K.Char | K.None))
  ) {
    const [x, y] = args.map((arg) => codePointOf(arg) ?? unit.compute("codePointIn", arg.value));
    const tests = [x, y].filter((_, i) => args[i].fact.kinds & K.None).map((point) => js.compare(point, ">=", js.ZERO));
    return choose(tests.reduce(js.and, js.TRUE), js.compare(x, symbol, y), slow);
  }
  if (args.some(isLowText)) return exactOrdering(op, slow, K.String);
  if (!args.some((arg) => isFloat(arg) || mayBeAnything(arg))) return exactOrdering(op, slow, K.Int);
  const tests = testsForDoubles(op);
  if (!tests) return undefined;
  const [a, b] = args.map((arg) => double(unit, arg));
  const onNaN = js.logical(js.prefix("!", js.infix(a, opposite, b)), "&&", slow());
  return choose(tests, js.logical(js.infix(a, symbol, b), "||", onNaN), slow);
};

const floatOrdering: FastPath = (op, slow) => {
  const tests = testsForDoubles(op);
  const [a, b] = op.args.map((arg) => double(op.unit, arg));
  return tests && choose(tests, js.infix(a, orderOf(op)[0], b), slow);
};

function isResult(layout: Layout): FastPath {
  return ({ unit, args: [arg] }) =>
    arg.fact.kinds === K.Record && hasResultLayouts(arg.fact) ? hasLayout(unit, arg, layout) : undefined;
}

export function comparisonPaths(): FastPaths {
  return {
    equals: equality("==="),
    opNe: equality("!=="),
    ...each(["opLt", "opLe", "opGt", "opGe"], ordering),
    ...each(["opFlt", "opFle", "opFgt", "opFge"], floatOrdering),
    opNot: ({ unit, args: [arg] }) => js.prefix("!", truthOf(unit, arg)),
    opTruthy: ({ unit, args: [arg] }) =>
      arg.fact.kinds === K.Bool ? arg.value : js.prefix("!", js.prefix("!", truthOf(unit, arg))),
    opIsNone: ({ args: [{ value }] }) => js.compare(value, "===", js.NULL),
    anyIsSome: ({ args: [{ value }] }) => js.compare(value, "!==", js.NULL),
    hasMethod: ({ unit, args: [receiver, { operand }] }) => {
      if (operand.op !== "const" || typeof operand.attr !== "string") return undefined;
      const types = [...(unit.module.methods.get(operand.attr)?.keys() ?? [])].map((type) => js.literal(type));
      const table = unit.constant(`having_${operand.attr}`, js.construct(js.name("Set"), js.array(types)));
      return js.method(table, "has", js.Does.Nothing, unit.compute("typeName", boxed(unit, receiver)));
    },
    arrayIndexOf: searching((position, op) => floatResult(op, position)),
    arrayIncludes: searching((position) => js.compare(position, ">=", js.ZERO)),
    anyIsOk: isResult(OK),
    anyIsErr: isResult(ERR),
    isFailure: (op, slow) =>
      op.args[0].fact.kinds & K.Record ? isResult(ERR)(op, slow) : js.compare(op.args[0].value, "===", js.NULL),
    failureOf: ({ unit, args: [arg] }) =>
      arg.fact.layout === ERR && arg.fact.kinds === K.Record ? shared(unit, arg).value : undefined,
    unwrapSuccess: (op) => {
      const [{ fact, value }] = op.args;
      return fact.kinds === K.Record && op.plan.source ? taken(op, js.member(value, "$0"), op.plan.source) : undefined;
    },
  };
}
