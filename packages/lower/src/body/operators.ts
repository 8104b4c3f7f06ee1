/**
 * Operators. Static kinds choose the instruction, once:
 *
 *   x / 2   where x: number   fdiv    an int in `x` counts as a number
 *   x / 2   where x: int      idiv    no user method can be meant
 *   x + y   where both: u8    .wrap_add
 *   v + w   where v: Vec2     a call of its `add`
 *   x / 2   otherwise         div
 */

import { constant, Float, help, NONE, type Operand, type PlainOp, type Span } from "@shapec/ir";
import { OPERATOR_KEYS } from "@shapec/resolve";
import type { ArithmeticOp, Binary, Fuzzy, IntWidth, Range, Try, Unary } from "@shapec/syntax";
import {
  ARRAY,
  BOOL,
  BOOL_OR_SERIES,
  bitsOf,
  DECIMAL,
  describeType,
  elementOf,
  INT,
  isNumeric,
  isSigned,
  joinTypes,
  NUMBER,
  RANGE,
  RESULT,
  SIZED,
  STRING,
  type StaticType,
  UNKNOWN,
} from "../model/static-type.ts";
import { staticMethod } from "../model/written-type.ts";
import { callWithValues } from "./arguments.ts";
import { type Body, type Typed, typed } from "./body.ts";
import { lowerLogical } from "./branches.ts";
import { mayOverload, overloaded } from "./dispatch.ts";
import { dropDownTo } from "./drops.ts";
import { lowerExpr } from "./expressions.ts";
import { lowerOperand } from "./references.ts";
import { readVariable } from "./variables.ts";

interface Forms {
  /** Also the name of the method that overloads it, where one can. */
  readonly generic: PlainOp;
  readonly builtin: PlainOp;
  readonly float: PlainOp | undefined;
  readonly wrapping: `.${string}` | undefined;
}

const forms = (generic: PlainOp, builtin = generic, float?: PlainOp, wrapping?: `.${string}`): Forms => ({
  generic,
  builtin,
  float,
  wrapping,
});

const ARITHMETIC: ReadonlyMap<string, Forms> = new Map([
  ["+", forms("add", "iadd", "fadd", ".wrap_add")],
  ["-", forms("sub", "isub", "fsub", ".wrap_sub")],
  ["*", forms("mul", "imul", "fmul", ".wrap_mul")],
  ["/", forms("div", "idiv", "fdiv")],
  ["%", forms("rem", "rem", "frem")],
  ["**", forms("pow", "pow", "fpow", ".wrap_pow")],
  ["&", forms("bit_and")],
  ["|", forms("bit_or")],
  ["^", forms("bit_xor")],
  ["<<", forms("shl")],
  [">>", forms("shr")],
]);

const ORDER = { "<": ["lt", "flt"], "<=": ["le", "fle"], ">": ["gt", "fgt"], ">=": ["ge", "fge"] } as const;

export function lowerBinary(b: Body, node: Binary): Typed {
  const { op } = node;
  if (op === "&&" || op === "||") return lowerLogical(b, node);
  const left = lowerOperand(b, node.left);
  if (op === "??") return lowerDefault(b, left, node);
  const right = lowerOperand(b, node.right);
  switch (op) {
    case "==":
    case "!=":
      return typed(equality(b, op === "==", left.value, right.value, node), BOOL);
    case "<":
    case "<=":
    case ">":
    case ">=":
      return order(b, op, left, right, node);
    case "!!":
      return typed(b.intrinsic(".context", [left.value, right.value], node), RESULT);
    default:
      return arithmetic(b, op, left, right, node);
  }
}

function equality(b: Body, equal: boolean, left: Operand, right: Operand, span: Span): Operand {
  if (equal && right === NONE) return b.op("is_none", [left], span);
  return b.op(equal ? "eq" : "ne", [left, right], span);
}

/** With `impl Ord`, `a < b` is `a.cmp(b) < 0`. */
function order(b: Body, op: keyof typeof ORDER, left: Typed, right: Typed, span: Span): Typed {
  const args = [left.value, right.value];
  const form = ORDER[op][ordersAsFloats(left.type, right.type) ? 1 : 0];
  const type = mayBeArray(left.type) || mayBeArray(right.type) ? BOOL_OR_SERIES : BOOL;
  if (!mayOverload(b, "operator cmp", left.type)) return typed(b.op(form, args, span), type);
  const bySign = ({ value }: Typed): Typed => typed(b.op(ORDER[op][0], [value, constant(0)], span), BOOL);
  return typed(
    overloaded(b, "operator cmp", left.type, args, span, () => typed(b.op(form, args, span), type), bySign).value,
    type,
  );
}

function ordersAsFloats(left: StaticType, right: StaticType): boolean {
  return left === NUMBER
    ? isNumeric(right) || right === UNKNOWN
    : right === NUMBER && (isNumeric(left) || left === UNKNOWN);
}

export function arithmetic(b: Body, op: ArithmeticOp, left: Typed, right: Typed, span: Span): Typed {
  const key = b.program.overloadsOperators ? OPERATOR_KEYS[op] : undefined;
  if (!key || !mayOverload(b, key, left.type)) return plainArithmetic(b, op, left, right, span);
  return overloaded(b, key, left.type, [left.value, right.value], span, () =>
    plainArithmetic(b, op, left, right, span),
  );
}

function plainArithmetic(b: Body, op: ArithmeticOp, left: Typed, right: Typed, span: Span): Typed {
  const form = ARITHMETIC.get(op) as Forms;
  const args = [left.value, right.value];
  const l = left.type;
  const r = right.type;
  if (l === INT && r === INT) return typed(b.op(form.builtin, args, span), op === "**" ? UNKNOWN : INT);
  if (l.width && r.width) return sizedArithmetic(b, form, l.width, r.width, args, span);
  if (!form.float) return typed(b.op(form.generic, args, span), INT);
  if (isNumeric(l) && isNumeric(r)) {
    const isFloat = l === NUMBER || r === NUMBER;
    return typed(b.op(isFloat ? form.float : form.builtin, args, span), isFloat ? NUMBER : INT);
  }
  if (
    op === "+" &&
    b.namespace.isFinanceLibrary &&
    mayBeArray(l) &&
    mayBeArray(r) &&
    b.program.host.builtin(".add_series")
  ) {
    return typed(b.intrinsic(".add_series", args, span), UNKNOWN);
  }
  const overloadable = form.generic !== form.builtin;
  const method = overloadable ? staticMethod(b.program, form.generic, l) : undefined;
  if (method) return callWithValues(b, method, args, span);
  if (
    op !== "+" &&
    (isNeverNumeric(l) || (isNumeric(l) && isNeverNumeric(r))) &&
    !b.program.methods.get(form.generic)?.has(l.name)
  ) {
    return reportNotNumeric(b, op, l, r, span);
  }
  const mayDispatch = mayBeRecord(l) && b.program.methods.has(form.generic);
  const number = l === NUMBER && r === UNKNOWN ? left : r === NUMBER && l === UNKNOWN ? right : undefined;
  if (number && op !== "+" && !mayDispatch) {
    // A float literal makes the generic form do the same, and that also takes decimals and vectors.
    const isFloat = number.value.op === "const" && number.value.attr instanceof Float;
    return typed(b.op(isFloat ? form.builtin : form.float, args, span), isFloat ? UNKNOWN : NUMBER);
  }
  // `let mut sum = 0` may go on to hold what is added to it.
  const isOpen = mayBeRecord(l) || (l === INT && mayBeRecord(r) && b.program.methods.has(form.generic));
  return typed(b.op(isOpen ? form.generic : form.builtin, args, span), resultType(op, l, r));
}

function isNeverNumeric(type: StaticType): boolean {
  return type === STRING || type === BOOL || type.kind === "object" || type.symbol !== undefined;
}

function reportNotNumeric(b: Body, op: ArithmeticOp, left: StaticType, right: StaticType, span: Span): Typed {
  const trait = ({ "-": "Sub", "*": "Mul", "/": "Div", "%": "Mod" } as Record<string, string | undefined>)[op];
  const advice = left.symbol && trait ? [help(`add \`impl ${trait} for ${describeType(left)}\` to define it`)] : [];
  const culprit = describeType(isNeverNumeric(left) ? left : right);
  return b.error("type-mismatch", `\`${op}\` needs numbers, but one operand is \`${culprit}\``, span, advice);
}

function mayBeArray(type: StaticType): boolean {
  return type === UNKNOWN || type.kind === "array";
}

function mayBeRecord(type: StaticType): boolean {
  return !isNumeric(type) && type.kind !== "builtin" && type.kind !== "array";
}

function resultType(op: ArithmeticOp, left: StaticType, right: StaticType): StaticType {
  if (left === DECIMAL && right === DECIMAL) return DECIMAL;
  if (op !== "+") return UNKNOWN;
  if (left === STRING) return STRING;
  return left.kind === "array" && right.kind === "array" ? (joinTypes(left, right) === left ? left : ARRAY) : UNKNOWN;
}

function sizedArithmetic(b: Body, form: Forms, left: IntWidth, right: IntWidth, args: Operand[], span: Span): Typed {
  if (isSigned(left) !== isSigned(right) && (left === "u64" || right === "u64")) {
    return b.error("type-mismatch", `cannot mix \`${left}\` and \`${right}\` in arithmetic`, span, [
      help("convert one operand with `as`"),
    ]);
  }
  const width = joinWidths(left, right);
  if (!width) return typed(b.op(form.builtin, args, span), INT);
  const result = form.wrapping
    ? b.intrinsic(form.wrapping, [...args, constant(width)], span)
    : b.intrinsic(".wrap", [b.op(form.builtin, args, span), constant(width)], span);
  return typed(result, SIZED[width]);
}

/** The narrowest sized type that holds all values of both; nothing if only `int` does. */
function joinWidths(a: IntWidth, b: IntWidth): IntWidth | undefined {
  if (isSigned(a) === isSigned(b)) return bitsOf(a) >= bitsOf(b) ? a : b;
  const bits = Math.max(...[a, b].map((width) => bitsOf(width) * (isSigned(width) ? 1 : 2)));
  return bits === 16 ? "i16" : bits === 32 ? "i32" : undefined;
}

export function lowerUnary(b: Body, node: Unary): Typed {
  const { value, type } = lowerExpr(b, node.operand);
  if (node.op === "!") return typed(b.op("not", [value], node), BOOL);
  if (node.op === "~") return typed(b.op("bit_not", [value], node), INT);
  const method = staticMethod(b.program, "neg", type);
  if (method) return callWithValues(b, method, [value], node);
  if (mayBeRecord(type)) return typed(b.op("neg", [value], node), UNKNOWN);
  const negated = b.op("ineg", [value], node);
  if (!type.width) return typed(negated, type.kind === "array" ? UNKNOWN : type);
  return isSigned(type.width)
    ? typed(b.intrinsic(".wrap", [negated, constant(type.width)], node), type)
    : typed(negated, INT);
}

/** `left ?? right` */
function lowerDefault(b: Body, left: Typed, node: Binary): Typed {
  const done = b.label();
  b.require(b.op("is_none", [left.value], node), done, node, left.value);
  const right = lowerExpr(b, node.right);
  const present = left.type.kind === "option" ? elementOf(left.type) : left.type;
  return typed(b.join(done, node, right.value), joinTypes(present, right.type));
}

/** `operand?` returns an Err to the caller. The top level has none, so there it ends the program. */
export function lowerTry(b: Body, node: Try): Typed {
  const { value, type } = lowerExpr(b, node.operand);
  const fine = b.label();
  b.require(b.intrinsic(".is_failure", [value], node), fine, node);
  const failure = b.intrinsic(".failure", [value], node);
  dropDownTo(b, 0);
  if (b.isMain) b.fail(b.intrinsic(".uncaught", [failure], node), node);
  else b.return(b.returned ? readVariable(b, b.returned, node).value : failure, node);
  b.enter(fine, node);
  const isWrapped = type.kind === "option" || type.kind === "result";
  return typed(b.intrinsic(".unwrap", [value], node), isWrapped ? elementOf(type) : UNKNOWN);
}

export function lowerFuzzy(b: Body, node: Fuzzy): Typed {
  const operands = [lowerExpr(b, node.left).value, lowerExpr(b, node.right).value];
  const how = [constant(node.op[1]), constant(new Float(node.tolerance)), constant(node.relative)];
  return typed(b.intrinsic(".fuzzy", [...operands, ...how], node), BOOL);
}

export function rangeOperands(b: Body, { from, to, inclusive }: Range): Operand[] {
  return [from ? lowerExpr(b, from).value : NONE, to ? lowerExpr(b, to).value : NONE, constant(inclusive)];
}

export function lowerRange(b: Body, node: Range): Typed {
  return typed(b.intrinsic(".range", rangeOperands(b, node), node), RANGE);
}
