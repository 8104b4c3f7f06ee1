/** Conditions and `if`. A condition becomes branches directly, without a bool in between. */
import { FALSE, OPS, type Span, TRUE } from "@shapec/ir";
import type { Binary, Expr, If } from "@shapec/syntax";
import { BOOL, BOOL_OR_SERIES, joinTypes, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { type Body, type Typed, typed, UNIT_VALUE, type Want } from "./body.ts";
import { deliver, lowerAs, lowerExpr } from "./expressions.ts";
import type { Label } from "./ssa-builder.ts";

/** Goes to `target` if the condition's truth is `when`, and goes on here if not. */
export function jumpIf(b: Body, condition: Expr, when: boolean, target: Label): void {
  if (condition.kind === "bool") {
    if (condition.value === when) b.goto(target, condition);
  } else if (condition.kind === "unary" && condition.op === "!") {
    jumpIf(b, condition.operand, !when, target);
  } else if (condition.kind === "binary" && (condition.op === "&&" || condition.op === "||")) {
    const operands = operandsOf(condition);
    const decisive = condition.op === "||";
    const skip = decisive === when ? target : b.label();
    for (let i = 0; i < operands.length - 1; i++) jumpIf(b, operands[i], decisive, skip);
    jumpIf(b, operands[operands.length - 1], when, target);
    if (skip !== target) b.join(skip, condition);
  } else {
    const { value } = lowerExpr(b, condition);
    if (when) b.divert(value, target, condition);
    else b.require(value, target, condition);
  }
}

/** The operands of `a && b && c`. */
function operandsOf(node: Binary): Expr[] {
  const operands: Expr[] = [];
  let left: Expr = node;
  for (; left.kind === "binary" && left.op === node.op; left = left.left) operands.push(left.right);
  operands.push(left);
  return operands.reverse();
}

/** `&&` and `||` as values, which are always bools. */
export function lowerLogical(b: Body, node: Binary): Typed {
  const operands = operandsOf(node);
  const last = operands.pop() as Expr;
  const decisive = node.op === "||";
  const done = b.label();
  const decided = b.label();
  if (!decisive && b.namespace.isFinanceLibrary && b.program.host.builtin(".and_series"))
    return lowerSeriesAnd(b, [...operands, last], node);
  for (const operand of operands) jumpIf(b, operand, decisive, decided);
  const { value } = lowerExpr(b, last);
  const isBool = value === TRUE || value === FALSE || OPS[value.op].tests;
  b.goto(done, node, isBool ? value : b.op("truthy", [value], last));
  b.enter(decided, node);
  return typed(b.join(done, node, decisive ? TRUE : FALSE), BOOL);
}

/** The finance library also joins two series of bools with `and`. */
function lowerSeriesAnd(b: Body, [first, ...others]: readonly Expr[], span: Span): Typed {
  const decided = b.label();
  let left = lowerExpr(b, first).value;
  for (const operand of others) {
    const isSeries = b.intrinsic(".is_series", [left], span);
    const goesOn = b.label();
    b.divert(isSeries, goesOn, span);
    b.require(left, decided, span, FALSE);
    b.join(goesOn, span);
    const right = lowerExpr(b, operand).value;
    const joined = b.label();
    b.require(isSeries, joined, span, b.op("truthy", [right], operand));
    left = b.join(joined, span, b.intrinsic(".and_series", [left, right], span));
  }
  return typed(b.join(decided, span, left), BOOL_OR_SERIES);
}

/** Gathers the arms of an `if` or a `match`. */
export class Alternatives {
  readonly done: Label;
  private type: StaticType | undefined = undefined;

  constructor(
    private readonly b: Body,
    private readonly want: Want,
    private readonly span: Span,
  ) {
    this.done = b.label();
  }

  /** Ends an arm that is not the last. */
  add(result: Typed): void {
    this.count(result);
    this.b.goto(this.done, this.span, this.want === "value" ? result.value : undefined);
  }

  finish(last: Typed): Typed {
    this.count(last);
    const value = this.b.join(this.done, this.span, this.want === "value" ? last.value : undefined);
    return typed(value, this.type ?? UNKNOWN);
  }

  private count({ type }: Typed): void {
    if (this.b.reachable) this.type = this.type ? joinTypes(this.type, type) : type;
  }
}

export function lowerIf(b: Body, node: If, want: Want): Typed {
  const { arms, otherwise } = node;
  const alternatives = new Alternatives(b, want, node);
  for (let i = 0; i < arms.length; i++) {
    const { condition, body } = arms[i];
    if (i === arms.length - 1 && !otherwise && want === "effect") {
      jumpIf(b, condition, false, alternatives.done);
      return alternatives.finish(lowerAs(b, body, want));
    }
    const next = b.label();
    jumpIf(b, condition, false, next);
    alternatives.add(lowerAs(b, body, want));
    b.enter(next, node);
  }
  return alternatives.finish(otherwise ? lowerAs(b, otherwise, want) : deliver(b, UNIT_VALUE, want, node));
}
