import { isName, isWord, T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Duration, Expr, Literal, Name } from "../tree/expressions.ts";
import { annotations } from "./annotations.ts";
import { arrayLiteral, objectLiteral, structLiteral } from "./collections.ts";
import { comptime, forLoop, ifLadder, jump, match, whileLoop } from "./control.ts";
import { arrowFunction, functionLambda, pipeLambda } from "./functions.ts";
import {
  afterAnnotations,
  isLetExpression,
  opensFields,
  opensStructLiteral,
  startsDeclaration,
  startsNextStatement,
} from "./lookahead.ts";
import { numberLiteral, smallInt } from "./numbers.ts";
import { expression, tightOperand } from "./operators.ts";
import { fromQuery } from "./queries.ts";
import { block, letExpression } from "./statements.ts";
import { charLiteral, stringLiteral, templateLiteral } from "./strings.ts";
import { asyncExpression, join } from "./tasks.ts";
import { moment, startsMoment } from "./time.ts";
import { timeCall } from "./unsupported.ts";

export function primary(p: Parser): Expr {
  switch (p.kind) {
    case T.Name:
    case T.Some:
      return named(p);
    case T.SmallInt:
      return smallInt(p);
    case T.Template:
      return templateLiteral(p);
    case T.OpenParen:
      return isArrow(p, p.after(p.index)) ? arrowFunction(p) : parenthesized(p);
    case T.OpenBracket:
      return arrayLiteral(p);
    case T.OpenBrace:
      return p.peek() === T.CloseBrace || opensFields(p, p.index) ? objectLiteral(p) : block(p);
    case T.If:
      return ifLadder(p);
    case T.Match:
      return match(p);
    case T.While:
      return whileLoop(p);
    case T.Loop:
      return p.peek() === T.OpenBrace ? whileLoop(p) : named(p);
    case T.For:
      return forLoop(p, p.start, false);
    case T.Return:
    case T.Break:
    case T.Continue:
      return jump(p);
    case T.Pipe:
    case T.PipePipe:
      return pipeLambda(p);
    default:
      return rarePrimary(p);
  }
}

function rarePrimary(p: Parser): Expr {
  const { file, start, kind } = p;
  const value = literal(p);
  if (value) return value;
  if (kind === T.Let && (!p.startsLine() || isLetExpression(p))) return letExpression(p);
  // An unfinished expression must not swallow the declaration after it.
  if (startsDeclaration(p, afterAnnotations(p, p.index))) return p.expected("an expression");
  switch (kind) {
    case T.Fn:
    case T.Function:
      return isLambda(p) ? functionLambda(p) : named(p);
    case T.At:
      return startsMoment(p) ? moment(p) : annotated(p);
    case T.Comptime:
      return comptime(p);
    case T.From:
      return fromQuery(p);
    case T.Async:
      return asyncExpression(p);
    case T.Await: {
      p.next();
      const operand = join(p) ?? tightOperand(p);
      return { kind: "await", file, start, end: p.end, operand };
    }
    case T.Invalid:
      p.expected("an expression");
      p.next();
      return { kind: "invalid", file, start, end: p.end };
    default:
      return isName(kind) ? named(p) : p.expected("an expression", adviceOn(p));
  }
}

/** `fn` may also name a variable, which may be called. */
function isLambda(p: Parser): boolean {
  if (p.kind === T.Function) return true;
  const after = p.peek() === T.OpenParen ? p.kindAt(p.after(p.index + 1)) : T.End;
  return after === T.OpenBrace || after === T.Arrow;
}

function adviceOn(p: Parser): string | undefined {
  if (p.kind === T.FatArrow) return "a closure is written `|x| x + 1`";
  if (p.kind === T.Arrow && p.kindAt(p.index - 1) === T.Pipe)
    return "a closure with a return type is written `fn(x) -> int { x }`";
  if (p.kind === T.Colon && /\blambda [\w, ]*$/.test(p.file.text.slice(Math.max(p.start - 80, 0), p.start)))
    return "a closure is written `|x| x + 1`";
  if (p.kind === T.Else) return "`else` must directly follow the `}` of an `if`";
  if (p.kind === T.Eq && p.end === p.start) return "equality is written `==`, and inequality `!=`";
  if (p.kind === T.Plus && p.file.text[p.start - 1] === "+") return "there is no `++`; write `x += 1`";
  return undefined;
}

/** The literal at the current token, if it is one. */
export function literal(p: Parser): Literal | Duration | undefined {
  const { file, start, kind } = p;
  switch (kind) {
    case T.SmallInt:
      return smallInt(p);
    case T.Number:
      return numberLiteral(p);
    case T.String:
      return stringLiteral(p);
    case T.Char:
      return charLiteral(p);
    case T.True:
    case T.False:
      p.next();
      return { kind: "bool", file, start, end: p.end, value: kind === T.True };
    case T.None:
      p.next();
      return { kind: "none", file, start, end: p.end };
    default:
      return undefined;
  }
}

function named(p: Parser): Expr {
  if (isArrow(p, p.index + 1)) return arrowFunction(p);
  const name = p.takeName();
  if (p.kind === T.OpenParen) return timeCall(p, name) ?? name;
  if (p.kind === T.OpenBrace) return opensStructLiteral(p) ? structLiteral(p, [name]) : name;
  if (p.kind !== T.ColonColon) return name;
  const segments = pathFrom(p, name);
  if (p.at(T.OpenBrace) && opensStructLiteral(p)) return structLiteral(p, segments);
  return { kind: "path", file: p.file, start: name.start, end: p.end, segments };
}

function isArrow(p: Parser, index: number): boolean {
  const kind = p.tokens.kinds[index];
  if (kind === T.FatArrow) return p.armsCloser !== p.closer;
  // A method's `when` condition may be followed by its return type.
  return kind === T.Arrow && p.headCloser !== p.closer;
}

/** The segments of `first::second::third`. */
export function pathFrom(p: Parser, first: Name): readonly Name[] {
  const base = p.pendingCount;
  p.addPending(first);
  while (p.eat(T.ColonColon)) {
    const isVariant = p.at(T.Some) || p.at(T.None) || p.at(T.From);
    const isMissing = p.startsLine() ? !isName(p.kind) || startsNextStatement(p) : !isWord(p.kind);
    if (isVariant && !startsNextStatement(p)) p.addPending(p.takeName());
    else p.addPending(isMissing ? p.nameToCome("a name after `::`") : p.name("a name after `::`"));
  }
  return p.takePending(base);
}

function parenthesized(p: Parser): Expr {
  const { file, start } = p;
  const outer = p.open();
  const inner = p.inGroup() ? expression(p) : undefined;
  if (p.kind === T.Comma) p.expected("`)`", "there are no tuples; use an array, `[a, b]`");
  p.close(outer);
  return inner ?? { kind: "unit", file, start, end: p.end };
}

function annotated(p: Parser): Expr {
  const { file, start } = p;
  const list = annotations(p);
  const isFollowed = p.inGroup() && !p.recovering;
  const operand = isFollowed ? tightOperand(p) : p.expected("an item or an expression to annotate");
  return { kind: "annotated", file, start, end: p.end, annotations: list, operand };
}
