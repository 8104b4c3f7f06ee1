/** Prefix, infix and postfix operators, by precedence climbing. Chains to the left are loops. */

import { isName, isWord, SPELLINGS, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Argument, ArithmeticOp, BinaryOp, Expr, Fuzzy, IfArm, Name } from "../tree/expressions.ts";
import { overrides } from "./collections.ts";
import { isTernary, startsExpression, startsNextStatement } from "./lookahead.ts";
import { negated, numberLiteral, smallInt } from "./numbers.ts";
import { primary } from "./primary.ts";
import { castType } from "./types.ts";
import { unsupported } from "./unsupported.ts";

/** Loosest first. */
export enum Level {
  Assign = 1,
  Pipe,
  Ternary,
  Coalesce,
  Context,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Compare,
  Range,
  Sum,
  Shift,
  Product,
  Power,
}

const LEVELS = new Uint8Array(T.End + 1).fill(Level.Assign, T.Eq, T.ShrEq + 1);
for (const [level, ...kinds] of [
  [Level.Pipe, T.PipeGreater],
  [Level.Ternary, T.Question],
  [Level.Coalesce, T.QuestionQuestion],
  [Level.Context, T.BangBang],
  [Level.Or, T.PipePipe, T.Or],
  [Level.And, T.AmpAmp, T.And],
  [Level.BitOr, T.Pipe],
  [Level.BitXor, T.Caret],
  [Level.BitAnd, T.Amp],
  [Level.Compare, T.EqEq, T.BangEq, T.Less, T.LessEq, T.Greater, T.GreaterEq],
  [Level.Compare, T.TildeEq, T.TildeLess, T.TildeGreater, T.Instanceof],
  [Level.Range, T.DotDot, T.DotDotEq],
  [Level.Sum, T.Plus, T.Minus],
  [Level.Shift, T.Shl, T.Shr],
  [Level.Product, T.Star, T.Slash, T.Percent],
  [Level.Power, T.StarStar],
]) {
  for (const kind of kinds) LEVELS[kind] = level;
}

/** Literals, so that comparing two operators compares two pointers. In the order of the token kinds. */
const ARITHMETIC: readonly ArithmeticOp[] = ["+", "-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>"];
const OTHER_OPERATORS: readonly BinaryOp[] = ["==", "!=", "<", "<=", ">", ">=", "&&", "||", "??", "!!"];
const OPERATORS = new Array<BinaryOp>(T.End).fill("+");
for (const op of [...ARITHMETIC, ...OTHER_OPERATORS]) OPERATORS[SPELLINGS.indexOf(op)] = op;
OPERATORS[T.And] = "&&";
OPERATORS[T.Or] = "||";

const DEFAULT_TOLERANCE = 0.02;

export function expression(p: Parser): Expr {
  return operand(p, Level.Assign);
}

/** An expression whose operators bind at least as tightly as `min`. */
export function operand(p: Parser, min: Level): Expr {
  p.enter();
  const { file, start } = p;
  let left = prefix(p);
  for (;;) {
    const { kind } = p;
    const level: Level = LEVELS[kind];
    if (level < min) break;
    if (level === Level.Assign) left = assignment(p, start, left);
    else if (level === Level.Pipe) left = pipe(p, start, left);
    else if (level === Level.Ternary) left = ternary(p, start, left);
    else if (level === Level.Range) left = range(p, start, left);
    else if (kind === T.Instanceof) left = instanceOf(p, start, left);
    else if (kind >= T.TildeEq && kind <= T.TildeGreater) left = fuzzy(p, start, left);
    else if ((kind === T.PipePipe || kind === T.Minus) && startsSomethingElse(p)) break;
    else {
      p.next();
      const right = operand(p, level === Level.Power ? level : level + 1);
      if (kind === T.BangBang) left = context(p, start, left, right);
      else left = { kind: "binary", file, start, end: p.end, op: OPERATORS[kind], left, right };
    }
  }
  p.leave();
  return left;
}

/** `|| {` starts a closure, and `-1 =>` the next arm of a match. */
function startsSomethingElse(p: Parser): boolean {
  return p.kind === T.PipePipe ? p.peek() === T.OpenBrace : p.peek(2) === T.FatArrow && p.startsLine();
}

function assignment(p: Parser, start: number, target: Expr): Expr {
  const op = p.kind === T.Eq ? undefined : ARITHMETIC[p.kind - T.PlusEq];
  const { file, end } = p;
  p.next();
  const value = expression(p);
  if (target.kind === "name" || target.kind === "field" || target.kind === "index") {
    return { kind: "assign", file, start, end: p.end, op, target, value };
  }
  const advice = "only a variable, a field or an element can be assigned; to compare, write `==`";
  if (target.kind !== "invalid") p.reject("invalid assignment target", start, end, advice);
  return { kind: "invalid", file, start, end: p.end };
}

function pipe(p: Parser, start: number, value: Expr): Expr {
  p.next();
  const stage = operand(p, Level.Ternary);
  const { file, end } = p;
  if (stage.kind === "call" || stage.kind === "methodCall") {
    return { ...stage, start, end, args: [value, ...stage.args] };
  }
  return { kind: "call", file, start, end, callee: stage, args: [value], named: NONE };
}

function ternary(p: Parser, start: number, first: Expr): Expr {
  const { file } = p;
  const arms: IfArm[] = [];
  let last = first;
  let armStart = start;
  while (p.eat(T.Question)) {
    const body = operand(p, Level.Ternary);
    arms.push({ kind: "ifArm", file, start: armStart, end: p.end, condition: last, body });
    p.expect(T.Colon);
    armStart = p.start;
    last = operand(p, Level.Coalesce);
  }
  return { kind: "if", file, start, end: p.end, arms, otherwise: last };
}

function range(p: Parser, start: number, from: Expr | undefined): Expr {
  const inclusive = p.kind === T.DotDotEq;
  p.next();
  const isBody = p.kind === T.OpenBrace && p.headCloser === p.closer;
  const hasEnd = inclusive || (startsExpression(p.kind) && !isBody && !p.startsLine());
  const to = hasEnd ? operand(p, Level.Sum) : undefined;
  return { kind: "range", file: p.file, start, end: p.end, from, to, inclusive };
}

function instanceOf(p: Parser, start: number, value: Expr): Expr {
  p.next();
  const type = castType(p);
  return { kind: "instanceOf", file: p.file, start, end: p.end, operand: value, type };
}

function fuzzy(p: Parser, start: number, left: Expr): Expr {
  const op = SPELLINGS[p.kind] as Fuzzy["op"];
  p.next();
  const right = operand(p, Level.Range);
  let tolerance = DEFAULT_TOLERANCE;
  let relative = true;
  if (p.eatWord("within")) {
    relative = p.text().endsWith("%");
    const amount = p.at(T.SmallInt) ? smallInt(p) : p.at(T.Number) ? numberLiteral(p) : undefined;
    if (amount?.kind === "int" || amount?.kind === "number") tolerance = Number(amount.value);
    else p.expected("a tolerance, such as `0.5` or `2%`");
    if (!relative && p.eat(T.Percent)) [tolerance, relative] = [tolerance / 100, true];
  }
  return { kind: "fuzzy", file: p.file, start, end: p.end, op, left, right, tolerance, relative };
}

/** In `a !! b?`, the `?` applies to the whole. */
function context(p: Parser, start: number, left: Expr, right: Expr): Expr {
  const { file, end } = p;
  if (right.kind !== "try" || right.end !== end) return { kind: "binary", file, start, end, op: "!!", left, right };
  const inner: Expr = { kind: "binary", file, start, end: end - 1, op: "!!", left, right: right.operand };
  return { kind: "try", file, start, end, operand: inner };
}

function prefix(p: Parser): Expr {
  switch (p.kind) {
    case T.Minus:
    case T.Bang:
    case T.BangBang:
    case T.Tilde:
    case T.Amp:
      return unary(p);
    case T.DotDot:
    case T.DotDotEq:
      return range(p, p.start, undefined);
    default:
      return postfix(p);
  }
}

function unary(p: Parser): Expr {
  const { file, start, kind } = p;
  p.next();
  const mutable = kind === T.Amp && p.eat(T.Mut);
  let value = tightOperand(p);
  const { end } = p;
  if (kind === T.Amp) return { kind: "reference", file, start, end, mutable, operand: value };
  if (kind === T.BangBang) value = { kind: "unary", file, start: start + 1, end, op: "!", operand: value };
  const literal = kind === T.Minus ? negated(value, start, end) : undefined;
  const op = kind === T.Minus ? "-" : kind === T.Tilde ? "~" : "!";
  return literal ?? { kind: "unary", file, start, end, op, operand: value };
}

/** An operand with no infix operator. */
export function tightOperand(p: Parser): Expr {
  return operand(p, Level.Power + 1);
}

function postfix(p: Parser): Expr {
  const { file, start } = p;
  let value = primary(p);
  for (;;) {
    switch (p.kind) {
      case T.OpenParen:
        if (p.startsLine()) return value;
        value = call(p, start, value, undefined, false);
        break;
      case T.OpenBracket:
        if (p.startsLine()) return value;
        value = index(p, start, value);
        break;
      case T.Dot:
      case T.QuestionDot:
        value = member(p, start, value);
        break;
      case T.Question:
        if (isTernary(p)) return value;
        p.next();
        value = { kind: "try", file, start, end: p.end, operand: value };
        break;
      case T.As: {
        p.next();
        const type = castType(p);
        const fields = overrides(p);
        value = { kind: "cast", file, start, end: p.end, operand: value, type, overrides: fields };
        break;
      }
      case T.Using: {
        if (!isName(p.peek())) return value;
        p.next();
        const name = p.takeName();
        value = { kind: "using", file, start, end: p.end, operand: value, name };
        break;
      }
      default:
        return value;
    }
  }
}

function member(p: Parser, start: number, object: Expr): Expr {
  const optional = p.kind === T.QuestionDot;
  p.next();
  const name =
    isWord(p.kind) && !startsNextStatement(p)
      ? p.takeName()
      : p.nameToCome("a field or method name", p.at(T.SmallInt) ? "elements are read as `xs[0]`" : undefined);
  if (p.at(T.OpenParen) && !p.startsLine()) return call(p, start, object, name, optional);
  return { kind: "field", file: p.file, start, end: p.end, object, name, optional };
}

/** A call of `target`, or of its method `name`. */
function call(p: Parser, start: number, target: Expr, name: Name | undefined, optional: boolean): Expr {
  const { file } = p;
  const outer = p.open();
  const base = p.pendingCount;
  let named: Argument[] | undefined;
  for (let more = p.inGroup(); more; more = p.comma()) {
    if (isName(p.kind) && p.peek() === T.Colon) {
      named ??= [];
      named.push(namedArgument(p));
    } else p.addPending(expression(p));
  }
  p.close(outer);
  const args = p.takePending<Expr>(base);
  const { end } = p;
  if (!name) return { kind: "call", file, start, end, callee: target, args, named: named ?? NONE };
  return { kind: "methodCall", file, start, end, object: target, name, args, named: named ?? NONE, optional };
}

function namedArgument(p: Parser): Argument {
  const name = p.takeName();
  p.next();
  const value = expression(p);
  return { kind: "argument", file: p.file, start: name.start, end: p.end, name, value };
}

function index(p: Parser, start: number, object: Expr): Expr {
  const outer = p.open();
  const first = expression(p);
  const last = p.eatWord("to") ? expression(p) : undefined;
  const timeframe = p.eat(T.Comma) ? expression(p) : undefined;
  p.close(outer);
  if (!last && !timeframe) return { kind: "index", file: p.file, start, end: p.end, object, index: first };
  const children = [first, last, timeframe].filter((child) => child !== undefined);
  const byTime = unsupported(p, first.start, "indexing by time", children);
  return { kind: "index", file: p.file, start, end: p.end, object, index: byTime };
}
