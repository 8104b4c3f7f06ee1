/** What the operators give on built-in types. Undefined stands for operands on which the operator must fail. */
import type { ArithmeticOp } from "@shapec/syntax";
import { elementOf, isInt, isList, isOpen, join, membersOf, widerNumber } from "./relations.ts";
import {
  arrayOf,
  BOOL,
  DATE_TIME,
  DURATION,
  INT,
  is,
  isSized,
  NONE,
  named,
  objectOf,
  recordSymbolOf,
  STRING,
  type Type,
  UNIT,
  UNKNOWN,
  WHOLE,
} from "./type.ts";

const BITWISE: readonly ArithmeticOp[] = ["&", "|", "^", "<<", ">>"];

export function arithmetic(op: ArithmeticOp, left: Type, right: Type): Type | undefined {
  const [first, second] = [left.family, right.family];
  if (first === "number" && second === "number") {
    if (!isInt(left) || !isInt(right)) return BITWISE.includes(op) ? INT : widerNumber(left, right, false);
    return isSized(left) && left === right ? left : INT;
  }
  if (op === "+" && (first === "string" || second === "string"))
    return [first, second].every((family) => !family || family === "string" || family === "number")
      ? STRING
      : undefined;
  if (!first || !second) return isHopeless(op, left) || isHopeless(op, right) ? undefined : UNKNOWN;
  if (op === "+" && first === "record" && second === "record") {
    const [own, added] = [left.details, right.details];
    return own.fields && added.fields
      ? objectOf(new Map([...own.fields, ...added.fields]), !!own.isExact && !!added.isExact)
      : UNKNOWN;
  }
  if (op === "+" && is(left, "Array") && is(right, "Array"))
    return arrayOf(join(elementOf(left) as Type, elementOf(right) as Type));
  if (isList(left) || isList(right))
    return "+-*/".includes(op) && isNumeric(left) && isNumeric(right) ? named("Series", [WHOLE]) : undefined;
  return onTime(op, left, right);
}

/** Whether the operator fails on the operand, whatever the other one is. */
function isHopeless(op: ArithmeticOp, operand: Type): boolean {
  return operand.kind === "function" || is(operand, "Result") || (op !== "+" && operand.family === "string");
}

function onTime(op: ArithmeticOp, left: Type, right: Type): Type | undefined {
  if (op === "-" && left === DATE_TIME && right === DATE_TIME) return DURATION;
  if ((op === "+" || op === "-") && right === DURATION && (left === DATE_TIME || left === DURATION)) return left;
  if (op === "+" && left === DURATION && right === DATE_TIME) return DATE_TIME;
  if (op === "/" && left === DURATION && right === DURATION) return WHOLE;
  if ((op === "*" || op === "/") && left === DURATION && right.family === "number") return DURATION;
  return op === "*" && right === DURATION && left.family === "number" ? DURATION : undefined;
}

/** A number, or a list that may hold numbers. */
function isNumeric(type: Type): boolean {
  if (!isList(type)) return type.family === "number";
  return membersOf(elementOf(type) as Type).some((each) => isOpen(each) || each === BOOL || each.family === "number");
}

const ORDERED = ["number", "string", "DateTime", "Duration"];

export function comparison(left: Type, right: Type): Type | undefined {
  const [first, second] = [left.family, right.family];
  if (!first || !second) return isHopeless("+", left) || isHopeless("+", right) ? undefined : UNKNOWN;
  if (first === second && ORDERED.includes(first)) return BOOL;
  return isNumeric(left) && isNumeric(right) ? named("Series", [BOOL]) : undefined;
}

/** Whether `==` can be true. Anything may be compared with None. */
export function mayEqual(left: Type, right: Type): boolean {
  if (left.kind === "union") return left.args.some((member) => member !== NONE && mayEqual(member, right));
  if (right.kind === "union") return mayEqual(right, left);
  if ([left, right].some((type) => isOpen(type) || type === NONE || type === UNIT || is(type, "Series"))) return true;
  const [first, second] = [recordSymbolOf(left), recordSymbolOf(right)];
  if (first?.kind === "enum" || second?.kind === "enum") return first === second;
  return left.family === right.family;
}
