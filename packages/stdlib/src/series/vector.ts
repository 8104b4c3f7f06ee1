/** Element-wise functions, by the names that upstream's library calls them. */
import type { Value } from "@shapec/ir";
import { define, Effect, type Group, isTruthy, Series } from "@shapec/runtime";
import {
  broadcast,
  type Doubles,
  doublesOf,
  type ElementwiseOperator,
  elementwise,
  elementwiseArithmetic,
  expectArray,
  expectSameLength,
  type Host,
  isElementwise,
  isList,
  isNumeric,
  mapDoubles,
  mismatch,
  newDoubles,
  opAdd,
} from "@shapec/runtime/code";

const OF_ONE = "(numbers values: Array<number>) -> Series<number>";
const OF_TWO = "(numbers a: Array<number> | number, numbers b: Array<number> | number) -> Series<number>";
const SELECT =
  "(conditions: Array, numbers if_true: Array<number> | number, numbers if_false: Array<number> | number) -> Series<number>";

export const vectorModule: Group = {
  module: "std::core::utils::vector",
  table: () => ({
    /** For each condition, the element of `if_true` or of `if_false`. Either may be a single number. */
    select: define(vectorSelect, SELECT, Effect.MayFail),
  }),
};

export const vectorIntrinsics: Group = {
  title: "Series",
  table: () => ({
    __intrinsic_vec_abs: define(vectorAbs, OF_ONE, Effect.MayFail),
    __intrinsic_vec_sqrt: define(vectorSqrt, OF_ONE, Effect.MayFail),
    __intrinsic_vec_ln: define(vectorLn, OF_ONE, Effect.MayFail),
    __intrinsic_vec_exp: define(vectorExp, OF_ONE, Effect.MayFail),
    __intrinsic_vec_add: define(vectorAdd, OF_TWO, Effect.MayFail),
    __intrinsic_vec_sub: define(vectorSub, OF_TWO, Effect.MayFail),
    __intrinsic_vec_mul: define(vectorMul, OF_TWO, Effect.MayFail),
    __intrinsic_vec_div: define(vectorDiv, OF_TWO, Effect.MayFail),
    __intrinsic_vec_min: define(vectorMin, OF_TWO, Effect.MayFail),
    __intrinsic_vec_max: define(vectorMax, OF_TWO, Effect.MayFail),
    __intrinsic_vec_select: define(vectorSelect, SELECT, Effect.MayFail),
    // What `+` and `and` mean in `std::finance`.
    ".add_series": define(addSeries, "(update a: any, b: any) -> any", Effect.MayFail, { dispatches: ["add"] }),
    ".is_series": define(isSeries, "(value: T) -> bool", Effect.None),
    ".and_series": define(andSeries, "(a: Array, b: Array) -> Series<bool>", Effect.MayFail),
  }),
};

export function vectorAbs(host: Host, values: Value): Series {
  return new Series(mapDoubles(host, values, Math.abs));
}

export function vectorSqrt(host: Host, values: Value): Series {
  return new Series(mapDoubles(host, values, Math.sqrt));
}

export function vectorLn(host: Host, values: Value): Series {
  return new Series(mapDoubles(host, values, Math.log));
}

export function vectorExp(host: Host, values: Value): Series {
  return new Series(mapDoubles(host, values, Math.exp));
}

function combined(host: Host, operator: ElementwiseOperator, a: Value, b: Value): Series {
  if (isElementwise(a, b)) return elementwise(host, operator, a, b);
  return mismatch("an array of numbers", isList(a) ? b : a);
}

export function vectorAdd(host: Host, a: Value, b: Value): Series {
  return combined(host, "+", a, b);
}

export function vectorSub(host: Host, a: Value, b: Value): Series {
  return combined(host, "-", a, b);
}

export function vectorMul(host: Host, a: Value, b: Value): Series {
  return combined(host, "*", a, b);
}

export function vectorDiv(host: Host, a: Value, b: Value): Series {
  return combined(host, "/", a, b);
}

export function vectorMin(host: Host, a: Value, b: Value): Series {
  return combined(host, "min", a, b);
}

export function vectorMax(host: Host, a: Value, b: Value): Series {
  return combined(host, "max", a, b);
}

/** Each is true unless it is zero or NaN. */
function conditionsOf(host: Host, value: Value): Doubles {
  if (value instanceof Series) return doublesOf(host, value);
  return Float64Array.from(expectArray(value), (element) => +isTruthy(element));
}

export function vectorSelect(host: Host, conditions: Value, ifTrue: Value, ifFalse: Value): Series {
  const tests = conditionsOf(host, conditions);
  const { values: xs, mask: m } = broadcast(host, ifTrue, tests.length);
  const { values: ys, mask: n } = broadcast(host, ifFalse, tests.length);
  const out = newDoubles(host, tests.length);
  for (let i = 0; i < out.length; i++) out[i] = tests[i] ? xs[i & m] : ys[i & n];
  return new Series(out);
}

export function addSeries(host: Host, a: Value, b: Value): Value {
  const areNumbers = Array.isArray(a) && Array.isArray(b) && a.every(isNumeric) && b.every(isNumeric);
  return areNumbers ? elementwiseArithmetic(host, "+", a, b) : opAdd(host, a, b);
}

export function isSeries(_: Host, value: Value): boolean {
  return value instanceof Series;
}

export function andSeries(host: Host, a: Value, b: Value): Series {
  const [xs, ys] = [conditionsOf(host, a), conditionsOf(host, b)];
  expectSameLength(xs.length, ys.length);
  const out = newDoubles(host, xs.length);
  for (let i = 0; i < out.length; i++) out[i] = xs[i] && ys[i] ? 1 : 0;
  return new Series(out, "bool");
}
