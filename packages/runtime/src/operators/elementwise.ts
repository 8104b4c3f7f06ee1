/** Operators on arrays, element by element. A scalar stands for an array of itself, and division follows IEEE 754. */
import { INT_LIMIT, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { isList, lengthOf, Series } from "../core/series.ts";
import {
  type Doubles,
  doublesOf,
  doublesOver,
  expectSameLength,
  greater,
  lesser,
  mapDoubles,
} from "../values/doubles.ts";
import { isNumeric, toFloat } from "../values/numbers.ts";

export type ElementwiseOperator = "+" | "-" | "*" | "/" | "<" | "<=" | "min" | "max";

/** Whether one is an array or a series, and the other is too or is numeric. */
export function isElementwise(a: Value, b: Value): boolean {
  return isList(a) ? isList(b) || isNumeric(b) : isList(b) && isNumeric(a);
}

/** An operand as `length` doubles. The one at `i` is `values[i & mask]`, so a scalar is stored once. */
export function broadcast(host: Host, operand: Value, length: number): { values: Doubles; mask: number } {
  if (!isList(operand)) return { values: Float64Array.of(toFloat(operand)), mask: 0 };
  expectSameLength(length, lengthOf(operand));
  return { values: doublesOf(host, operand), mask: -1 };
}

type Loop = (out: Float64Array, xs: Doubles, m: number, ys: Doubles, n: number) => void;

/** One for each operator, so that V8 compiles each by itself, with no test inside it. */
const LOOPS: Readonly<Record<ElementwiseOperator, Loop>> = {
  "+": (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = xs[i & m] + ys[i & n];
  },
  "-": (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = xs[i & m] - ys[i & n];
  },
  "*": (out, xs, m, ys, n) => {
    if (m === 0) scale(out, ys, xs[0]);
    else if (n === 0) scale(out, xs, ys[0]);
    else for (let i = 0; i < out.length; i++) out[i] = xs[i] * ys[i];
  },
  "/": (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = xs[i & m] / ys[i & n];
  },
  "<": (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = +(xs[i & m] < ys[i & n]);
  },
  "<=": (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = +(xs[i & m] <= ys[i & n]);
  },
  min: (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = lesser(xs[i & m], ys[i & n]);
  },
  max: (out, xs, m, ys, n) => {
    for (let i = 0; i < out.length; i++) out[i] = greater(xs[i & m], ys[i & n]);
  },
};

/** The commonest of all, as the first step of every weighted average. Four at a time, it takes half as long. */
function scale(out: Float64Array, xs: Doubles, factor: number): void {
  const end = out.length & ~3;
  for (let i = 0; i < end; i = (i + 4) | 0) {
    out[i] = xs[i] * factor;
    out[i | 1] = xs[i | 1] * factor;
    out[i | 2] = xs[i | 2] * factor;
    out[i | 3] = xs[i | 3] * factor;
  }
  for (let i = end; i < out.length; i++) out[i] = xs[i] * factor;
}

/** At least one operand must be an array or a series. */
export function elementwise(host: Host, operator: ElementwiseOperator, a: Value, b: Value): Series {
  const length = lengthOf(isList(a) ? a : (b as Series));
  const { values: xs, mask: m } = broadcast(host, a, length);
  const { values: ys, mask: n } = broadcast(host, b, length);
  const out = doublesOver(host, length, a, b);
  LOOPS[operator](out, xs, m, ys, n);
  return new Series(out, operator === "<" || operator === "<=" ? "bool" : "number");
}

/** The same, but the sums, differences and products of ints are ints, as long as all stay within 48 bits. */
export function elementwiseArithmetic(host: Host, operator: "+" | "-" | "*" | "/", a: Value, b: Value): Series {
  const result = elementwise(host, operator, a, b);
  return operator !== "/" && holdsInts(a) && holdsInts(b) ? asInts(result) : result;
}

export function magnitudes(host: Host, list: Value): Series {
  const result = new Series(mapDoubles(host, list, Math.abs));
  return holdsInts(list) ? asInts(result) : result;
}

function holdsInts(operand: Value): boolean {
  if (operand instanceof Series) return operand.holds !== "number";
  return Array.isArray(operand) ? operand.every((each) => typeof each === "number") : typeof operand === "number";
}

function asInts(series: Series): Series {
  return series.values.every((x) => x >= -INT_LIMIT && x < INT_LIMIT) ? new Series(series.values, "int") : series;
}
