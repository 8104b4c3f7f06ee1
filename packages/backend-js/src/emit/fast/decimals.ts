/** Arithmetic and order where one operand is known to be a decimal, and the other a decimal or an int. */
import { isOnly, K } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import { choose, each, type FastPath, type FastPaths } from "../operation.ts";
import type { RuntimeName } from "../unit.ts";

function onDecimals(name: RuntimeName, finish = (result: js.Expression): js.Expression => result): FastPath {
  return ({ unit, args }, slow) => {
    if (!args.some(({ fact }) => fact.kinds & K.Decimal && isOnly(fact, K.Decimal | K.None))) return undefined;
    if (!args.every(({ fact }) => isOnly(fact, K.Decimal | K.Whole | K.None))) return undefined;
    const tests = args
      .filter(({ fact }) => fact.kinds & K.None)
      .map(({ value }) => js.compare(value, "!==", js.NULL))
      .reduce(js.and, js.TRUE);
    const factor = name === "multiplyDecimals" ? args.findIndex(({ fact }) => !(fact.kinds & K.Decimal)) : -1;
    if (factor >= 0)
      return choose(tests, unit.invoke("multiplyDecimalByInt", args[1 - factor].value, args[factor].value), slow);
    const operands = args.map(({ fact, value }) => (fact.kinds & K.Whole ? unit.compute("toDecimal", value) : value));
    return choose(tests, finish(unit.invoke(name, operands[0], operands[1])), slow);
  };
}

function ordering(operator: js.Comparison): FastPath {
  return onDecimals("compareDecimals", (order) => js.compare(order, operator, js.ZERO));
}

export function decimalPaths(): FastPaths {
  return {
    ...each(["opAdd", "opIadd"], onDecimals("addDecimals")),
    ...each(["opSub", "opIsub"], onDecimals("subtractDecimals")),
    ...each(["opMul", "opImul"], onDecimals("multiplyDecimals")),
    opLt: ordering("<"),
    opLe: ordering("<="),
    opGt: ordering(">"),
    opGe: ordering(">="),
    equals: ordering("==="),
    opNe: ordering("!=="),
  };
}
