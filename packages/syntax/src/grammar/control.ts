/** Conditionals, loops and jumps. */

import { T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Block, Expr, IfArm, MatchArm } from "../tree/expressions.ts";
import { hasSemicolonOnLine, startsExpression } from "./lookahead.ts";
import { expression } from "./operators.ts";
import { loopPattern, matchPattern } from "./patterns.ts";
import { block, plainLet } from "./statements.ts";

/** An expression that a block follows. */
export function head(p: Parser): Expr {
  const outer = p.headCloser;
  p.headCloser = p.closer;
  const value = expression(p);
  p.headCloser = outer;
  return value;
}

export function ifLadder(p: Parser): Expr {
  const { file, start } = p;
  const base = p.pendingCount;
  let otherwise: Block | undefined;
  for (;;) {
    const armStart = p.start;
    p.next();
    const condition = p.at(T.Let) ? p.expected("a condition", "there is no `if let`; use `match`") : head(p);
    const body = block(p);
    p.addPending({ kind: "ifArm", file, start: armStart, end: p.end, condition, body });
    if (!p.eat(T.Else)) break;
    if (p.at(T.If)) continue;
    otherwise = block(p);
    break;
  }
  return { kind: "if", file, start, end: p.end, arms: p.takePending<IfArm>(base), otherwise };
}

export function match(p: Parser): Expr {
  const { file, start } = p;
  p.next();
  const subject = head(p);
  const arms: MatchArm[] = [];
  const outer = p.armsCloser;
  p.members(() => {
    p.armsCloser = p.closer;
    arms.push(matchArm(p));
  });
  p.armsCloser = outer;
  return { kind: "match", file, start, end: p.end, subject, arms };
}

function matchArm(p: Parser): MatchArm {
  const { file, start } = p;
  const pattern = matchPattern(p);
  const guard = p.eatWord("where") ? expression(p) : undefined;
  const body = p.expect(T.FatArrow, armAdvice(p)) ? expression(p) : p.expected("an expression");
  return { kind: "matchArm", file, start, end: p.end, pattern, guard, body };
}

function armAdvice(p: Parser): string | undefined {
  if (p.kind === T.If) return "a guard is written `pattern where condition => value`";
  const isCompound = p.kind === T.Pipe || p.kind === T.DotDot || p.kind === T.DotDotEq;
  return isCompound ? "patterns have no alternatives or ranges; use several arms, or a `where` guard" : undefined;
}

/** `while` or `loop`. */
export function whileLoop(p: Parser): Expr {
  const { file, start, kind } = p;
  p.next();
  const condition = kind === T.While ? head(p) : undefined;
  const body = block(p);
  return { kind: "while", file, start, end: p.end, condition, step: undefined, body };
}

export function forLoop(p: Parser, start: number, isComptime: boolean): Expr {
  p.next();
  const declares = p.at(T.Let) || p.at(T.Var) || p.at(T.Const);
  if (!isComptime && declares && (!p.startsLine() || hasSemicolonOnLine(p))) return countingLoop(p, start);
  const mode = isComptime ? "comptime" : p.eat(T.Await) ? "await" : "plain";
  const pattern = loopPattern(p);
  p.expect(T.In);
  const iterable = head(p);
  const body = block(p);
  return { kind: "for", file: p.file, start, end: p.end, mode, pattern, iterable, body };
}

/** `for let i = 0; i < n; i += 1 { }`. */
function countingLoop(p: Parser, start: number): Expr {
  const init = plainLet(p);
  p.expect(T.Semicolon, p.at(T.In) ? "a loop over elements is written `for x in xs`, without `let`" : undefined);
  const condition = expression(p);
  p.expect(T.Semicolon);
  const step = head(p);
  const body = block(p);
  const { file, end } = p;
  const loop: Expr = { kind: "while", file, start, end, condition, step, body };
  return { kind: "block", file, start, end, statements: [init, loop], endsWithSemicolon: false };
}

/** The value of a `return` or `break` starts on the same line. */
export function jump(p: Parser): Expr {
  const { file, start } = p;
  const kind = p.kind === T.Return ? "return" : p.kind === T.Break ? "break" : "continue";
  p.next();
  const value = kind !== "continue" && startsExpression(p.kind) && !p.startsLine() ? expression(p) : undefined;
  return { kind, file, start, end: p.end, value };
}

export function comptime(p: Parser): Expr {
  const { file, start } = p;
  p.next();
  if (p.at(T.For)) return forLoop(p, start, true);
  const body = block(p);
  return { kind: "comptime", file, start, end: p.end, body };
}
