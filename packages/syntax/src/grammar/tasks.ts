/** Async code runs at once and in source order, so each form is read as the plain code that it amounts to. */

import { isName, T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Expr } from "../tree/expressions.ts";
import type { Let } from "../tree/statements.ts";
import { annotations } from "./annotations.ts";
import { afterAnnotations } from "./lookahead.ts";
import { expression } from "./operators.ts";
import { block, plainLet } from "./statements.ts";

const JOIN_STRATEGIES = new Set(["all", "race", "any", "settle"]);

/** `async scope { }`, or an `async let` that is not a statement. */
export function asyncExpression(p: Parser): Expr {
  if (p.peek() === T.Let) return asyncLet(p).value as Expr;
  p.next();
  return p.eatWord("scope") ? block(p) : p.expected("`fn`, `let` or `scope` after `async`");
}

export function asyncLet(p: Parser): Let {
  const { start } = p;
  p.next();
  const binding = plainLet(p);
  return { ...binding, start, value: binding.value ?? p.expected("`=`") };
}

/** `join all { a(), label: b() }`, if that is what follows an `await`. */
export function join(p: Parser): Expr | undefined {
  const { start } = p;
  if (p.word() !== "join" || !isName(p.peek()) || p.peek(2) !== T.OpenBrace) return undefined;
  p.next();
  const strategy = p.word();
  if (!JOIN_STRATEGIES.has(strategy)) p.expected("`all`, `race`, `any` or `settle`");
  p.next();
  const branches = p.list(T.OpenBrace, joinBranch);
  if (branches.length === 0) p.reject("a `join` needs at least one branch", start, p.end);
  const span = { file: p.file, start, end: p.end };
  const all: Expr = { kind: "array", ...span, elements: branches };
  if (strategy === "all" || strategy === "settle") return all;
  return { kind: "index", ...span, object: all, index: { kind: "int", ...span, value: 0, width: undefined } };
}

function joinBranch(p: Parser): Expr {
  const { file, start } = p;
  const label = afterAnnotations(p, p.index);
  if (!isName(p.kindAt(label)) || p.kindAt(label + 1) !== T.Colon) return expression(p);
  const list = annotations(p);
  p.name("a label");
  p.expect(T.Colon);
  const operand = expression(p);
  return list.length === 0 ? operand : { kind: "annotated", file, start, end: p.end, annotations: list, operand };
}
