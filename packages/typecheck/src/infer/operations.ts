/** Operators, fields and indexes. */

import { help, type Note, spanText, suggestion } from "@shapec/ir";
import type { FunctionSymbol } from "@shapec/resolve";
import { OPERATOR_KEYS } from "@shapec/resolve";
import type { ArithmeticOp, Binary, Expr, Field, Index, Unary } from "@shapec/syntax";
import { warnUnknownField } from "../report/members.ts";
import { conversion, quoted, unwrapAdvice } from "../report/mismatch.ts";
import { findField } from "../types/members.ts";
import { arithmetic, comparison, mayEqual } from "../types/operators.ts";
import {
  elementOf,
  isInt,
  isList,
  isOpen,
  isOption,
  join,
  membersOf,
  optionOf,
  present,
  unwrapped,
} from "../types/relations.ts";
import {
  arrayOf,
  BOOL,
  HOLE,
  INT,
  is,
  isSized,
  NEVER,
  NO_TYPES,
  NONE,
  named,
  RANGE,
  runtimeNameOf,
  STRING,
  Type,
  textOf,
  UNIT,
  UNKNOWN,
  WHOLE,
} from "../types/type.ts";
import type { Body } from "./body.ts";
import { resultOfDeclared } from "./calls.ts";
import { inferCondition } from "./control.ts";
import { infer } from "./expressions.ts";

const OVERLOADS: Readonly<Partial<Record<string, string>>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  ...OPERATOR_KEYS,
};

function overload(b: Body, owner: Type, method: string | undefined): FunctionSymbol | undefined {
  return method ? b.namespace.program.methods.get(method)?.get(runtimeNameOf(owner)) : undefined;
}

export function inferBinary(b: Body, node: Binary): Type {
  const { op } = node;
  if (op === "&&" || op === "||") return inferCondition(b, node).type;
  const isTest = op === "==" || op === "!=" || op === "??" || op === "!!";
  const left = infer(b, node.left, isTest ? "tested" : "used");
  const right = infer(b, node.right, "used");
  switch (op) {
    case "??":
      return left === NONE ? right : join(present(left), right);
    case "!!":
      return named("Result", [unwrapped(left), UNKNOWN]);
    case "==":
    case "!=":
      if (!mayEqual(left, right) && !overload(b, left, "eq")) {
        const message = `\`${textOf(left)}\` and \`${textOf(right)}\` are never equal`;
        b.findings.warn("type-mismatch", message, node, [mendOperands(node.left, left, node.right, right)]);
      }
      return is(left, "Series") || is(right, "Series") ? UNKNOWN : BOOL;
    case "<":
    case "<=":
    case ">":
    case ">=":
      return onOperands(b, op, node.left, left, node.right, right, node);
    default:
      return typeOfArithmetic(b, op, node.left, left, node.right, right, node);
  }
}

export function typeOfArithmetic(
  b: Body,
  op: ArithmeticOp,
  first: Expr,
  left: Type,
  second: Expr,
  right: Type,
  node: Expr,
): Type {
  if (isInt(left) && isInt(right)) {
    if (op === "/" && node.kind === "binary") return new Type("named", "int", NO_TYPES, { quotient: node });
    if (op === "*" && isSized(left) !== isSized(right) && /32|64/.test(left.name + right.name))
      b.unwrappedProduct = node;
    if (op === "*" && left.details.quotient && second.kind === "int") return left;
  }
  if (left.family === "number" && right.family === "number") return arithmetic(op, left, right) as Type;
  return onOperands(b, op, first, left, second, right, node);
}

type Operator = ArithmeticOp | "<" | "<=" | ">" | ">=";

/** Undefined if the two types, which are no unions, lack the operator. */
function applyOperator(b: Body, op: Operator, left: Type, right: Type, node: Expr): Type | undefined {
  if (op === "<" || op === "<=" || op === ">" || op === ">=")
    return overload(b, left, "operator cmp") ? BOOL : comparison(left, right);
  const method = left.family === "number" ? undefined : overload(b, left, OVERLOADS[op]);
  return method ? resultOfDeclared(b, method, [left, right], node) : arithmetic(op, left, right);
}

/** Warns if no pair of the operands' possible types has the operator. */
function onOperands(b: Body, op: Operator, first: Expr, left: Type, second: Expr, right: Type, node: Expr): Type {
  let result: Type | undefined;
  if (left.kind !== "union" && right.kind !== "union") result = applyOperator(b, op, left, right, node);
  else {
    const use = `\`${op}\` needs a value`;
    // Each branch of a choice is there to be taken, so the operator must take each.
    const needsAll = left.kind === "union" ? left.details.isChoice && right.kind !== "union" : right.details.isChoice;
    let hasFailed = false;
    for (const l of membersOf(b.required(first, left, use))) {
      for (const r of membersOf(b.required(second, right, use))) {
        const type = applyOperator(b, op, l, r, node);
        if (type) result = join(result ?? NEVER, type);
        else hasFailed = true;
      }
    }
    if (needsAll && hasFailed) result = undefined;
  }
  if (result) return left === HOLE || right === HOLE ? (result === UNKNOWN ? HOLE : result) : result;
  const message = `\`${op}\` cannot take \`${textOf(left)}\` and \`${textOf(right)}\``;
  b.findings.warn("type-mismatch", message, node, [mendOperands(first, left, second, right)]);
  return UNKNOWN;
}

function mendOperands(first: Expr, left: Type, second: Expr, right: Type): Note {
  if (is(left, "Result") || is(right, "Result")) return unwrapAdvice(is(left, "Result") ? first : second);
  return (
    conversion(second, present(left)) ??
    conversion(first, present(right)) ??
    help("convert one operand to the type of the other")
  );
}

export function inferUnary(b: Body, node: Unary): Type {
  if (node.op === "!") return inferCondition(b, node).type;
  const type = b.required(node.operand, infer(b, node.operand, "used"), "`$1` needs a value", node.op);
  const method = overload(b, type, "neg");
  if (method) return resultOfDeclared(b, method, [type], node);
  if (type.family === "number" || is(type, "Duration")) return type.details.quotient ? INT : type;
  if (!isOpen(type) && !isList(type) && type.kind !== "union")
    b.findings.warn("type-mismatch", `\`${node.op}\` cannot take \`${textOf(type)}\``, node, [
      help("give it a number"),
    ]);
  return UNKNOWN;
}

/** If `mayLack`, the code expects that an object may lack the field. */
export function typeOfField(b: Body, node: Field, whole: Type, mayLack: boolean): Type {
  const { name } = node.name;
  const owner = node.optional ? present(whole) : b.required(node.object, whole, "`.$1` needs a value", name);
  let type = owner.kind === "union" ? undefined : findField(b.types, owner, name);
  if (owner.kind === "union") {
    for (const member of owner.args) {
      const field = findField(b.types, member, name);
      if (field) type = join(type ?? NEVER, field);
    }
  }
  if (!type && !(node.optional && owner === NONE) && !((mayLack || node.optional) && owner.kind === "object"))
    warnUnknownField(node, owner, b.types, b.findings);
  if (!type || type === NEVER) return UNKNOWN;
  if (b.vetted?.has(name)) return present(type);
  return node.optional && isOption(whole) && type !== UNKNOWN ? optionOf(type) : type;
}

export function typeOfIndex(b: Body, node: Index, whole: Type): Type {
  const { index, object } = node;
  const key = infer(b, index, "used");
  const owner = b.required(object, whole, "an index needs a collection");
  const family = owner.family;
  const method = family === "record" ? overload(b, owner, "operator index") : undefined;
  if (method) return resultOfDeclared(b, method, [owner, key], node);
  if (isList(owner) || family === "string") {
    if (key === RANGE) return owner.kind === "tuple" ? arrayOf(elementOf(owner) as Type) : owner;
    if (hasFraction(index))
      b.findings.warn("type-mismatch", "an index is `int`, but this is `number`, and may have a fraction", index, [
        suggestion("drop the fraction", index, `(${spanText(index)}) as int`),
      ]);
    else if (!is(key, "Series"))
      b.check(index, key === UNIT ? NONE : key, { type: INT, what: "an index", origin: undefined, converts: true });
    if (isOpen(key) || key.family !== "number")
      return key === HOLE && isList(owner) ? (elementOf(owner) as Type) : UNKNOWN;
    return owner.kind === "tuple" && index.kind === "int"
      ? (owner.args.at(Number(index.value)) ?? UNKNOWN)
      : (elementOf(owner) as Type);
  }
  if (is(owner, "HashMap")) {
    b.check(index, key, { type: owner.arg(0), what: "the key", origin: owner.details.origin, converts: true });
    return owner.arg(1);
  }
  if (family === "record" && !overload(b, owner, "operator indexset")) {
    if (owner.details.symbol)
      b.check(index, key, { type: STRING, what: `an index of \`${owner.name}\``, origin: undefined });
  } else if (family && ["number", "bool", "function", "Result", "None", "void", "Set"].includes(family)) {
    const advice =
      family === "Result" ? unwrapAdvice(object) : help("only arrays, strings, maps and objects have indexes");
    b.findings.warn("type-mismatch", `${quoted(object)} is \`${textOf(owner)}\`, which has no index`, node, [advice]);
  }
  return owner === HOLE ? HOLE : UNKNOWN;
}

function isFraction(node: Expr): boolean {
  return node.kind === "number" && !Number.isInteger(node.value);
}

/** Whether it is arithmetic with a literal that is not whole. */
function hasFraction(node: Expr): boolean {
  return (
    isFraction(node) ||
    (node.kind === "binary" && "+-*/".includes(node.op) && (isFraction(node.left) || isFraction(node.right)))
  );
}

export function checkBound(b: Body, bound: Expr | undefined): void {
  if (bound) b.check(bound, infer(b, bound, "used"), { type: WHOLE, what: "a bound of a range", origin: undefined });
}
