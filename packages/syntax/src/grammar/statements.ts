/** Blocks, the statements in them, and `let`. */

import { isName, kindSet, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Block, Expr } from "../tree/expressions.ts";
import type { Let, Stmt } from "../tree/statements.ts";
import { directive } from "./annotations.ts";
import { tableRows } from "./collections.ts";
import { declaration, type Prefix } from "./items.ts";
import { afterAnnotations, startsDeclaration } from "./lookahead.ts";
import { expression } from "./operators.ts";
import { bindingPattern, loopPattern } from "./patterns.ts";
import { asyncLet } from "./tasks.ts";
import { typeExpr } from "./types.ts";
import { queryStatement } from "./unsupported.ts";

/** The statements and items up to the end of a file or module. */
export function items(p: Parser): readonly Stmt[] {
  return statements(p, true);
}

export function block(p: Parser): Block {
  const { file, start } = p;
  if (p.kind !== T.OpenBrace) {
    const missing = p.expected("`{`", p.kind === T.FatArrow ? "a body is written in braces, without `=>`" : undefined);
    return { kind: "block", file, start: p.end, end: p.end, statements: [missing], endsWithSemicolon: false };
  }
  const outer = p.open();
  const list = statements(p, false);
  const endsWithSemicolon = p.kindAt(p.index - 1) === T.Semicolon;
  p.close(outer);
  return { kind: "block", file, start, end: p.end, statements: list, endsWithSemicolon };
}

function statements(p: Parser, allowsItems: boolean): readonly Stmt[] {
  const base = p.pendingCount;
  p.recovering = false;
  while (p.inGroup()) {
    if (p.eat(T.Semicolon)) continue;
    const from = p.index;
    p.statementStart = from;
    const parsed = statement(p, allowsItems);
    if (parsed) p.addPending(parsed);
    if (p.recovering) p.recover(from, T.Semicolon);
  }
  return p.takePending<Stmt>(base);
}

function statement(p: Parser, allowsItems: boolean): Stmt | undefined {
  switch (p.kind) {
    case T.Name:
      if (isName(p.peek())) warnOfForeignKeyword(p);
      return expression(p);
    case T.If:
    case T.Return:
      return expression(p);
    case T.Let:
    case T.Var:
    case T.Const: {
      const binding = plainLet(p);
      return p.at(T.In) ? letBody(p, binding) : binding;
    }
    case T.OpenBracket:
    case T.OpenBrace:
      return p.kindAt(p.after(p.index)) === T.Eq ? destructure(p) : expression(p);
    case T.OpenParen:
      return p.peek(2) === T.Colon && p.kindAt(p.after(p.index)) === T.Eq ? destructure(p) : expression(p);
    case T.Set:
    case T.Remove:
    case T.Replace:
      return directive(p) ?? expression(p);
    case T.With:
    case T.Alert:
    case T.Optimize:
      return queryStatement(p) ?? expression(p);
    default:
      if (p.kind === T.Async && p.peek() === T.Let) return asyncLet(p);
      return startsDeclaration(p, afterAnnotations(p, p.index)) ? declaration(p, allowsItems) : expression(p);
  }
}

const FOREIGN_KEYWORDS = new Map([
  ["struct", "type"],
  ["class", "type"],
  ["def", "fn"],
  ["func", "fn"],
  ["fun", "fn"],
  ["elif", "else if"],
  ["switch", "match"],
  ["export", "pub"],
]);

/** Statements need no separator, so `struct Point { x: int }` is well formed: it is two expressions. */
function warnOfForeignKeyword(p: Parser): void {
  const ours = FOREIGN_KEYWORDS.get(p.word());
  if (!ours || p.startsLine(p.index + 1)) return;
  const span = p.reporter.span(p.start, p.tokens.ends[p.index]);
  p.reporter.warn(`\`${p.word()}\` is not a keyword, and is read as a variable`, span, `write \`${ours}\` instead`);
}

export function plainLet(p: Parser): Let {
  return letDecl(p, { start: p.start, doc: p.doc(), annotations: NONE, isPublic: false });
}

const STARTS_OWNED = kindSet(T.SmallInt, T.Number, T.String, T.Template, T.Some, T.None, T.True, T.False);

export function letDecl(p: Parser, { start, doc, annotations, isPublic }: Prefix): Let {
  const keyword = p.kind === T.Let ? "let" : p.kind === T.Var ? "var" : "const";
  p.next();
  const mutable = p.eat(T.Mut) || keyword === "var";
  const pattern = bindingPattern(p);
  const type = p.eat(T.Colon) ? typeExpr(p) : undefined;
  let value: Expr | undefined;
  if (p.eat(T.Eq)) {
    const next = p.peek();
    if ((next === T.Name || STARTS_OWNED[next]) && !p.startsLine(p.index + 1) && !p.eatWord("move")) p.eatWord("clone");
    value = expression(p);
    if (value.kind === "array" && p.at(T.Comma) && p.peek() === T.OpenBracket) value = tableRows(p, value);
  }
  const { file, end } = p;
  return { kind: "let", file, start, end, doc, annotations, isPublic, keyword, mutable, pattern, type, value };
}

/** `let pattern = value in body`. */
export function letExpression(p: Parser): Expr {
  const { file, start } = p;
  p.next();
  const pattern = loopPattern(p);
  const value = p.eat(T.Eq) ? expression(p) : undefined;
  return letBody(p, {
    kind: "let",
    file,
    start,
    end: p.end,
    doc: undefined,
    annotations: NONE,
    isPublic: false,
    keyword: "let",
    mutable: false,
    pattern: pattern.kind === "typedPattern" ? pattern.name : pattern,
    type: pattern.kind === "typedPattern" ? pattern.type : undefined,
    value,
  });
}

function letBody(p: Parser, binding: Let): Expr {
  const hasBody = p.expect(T.In, "as an expression, `let` is written `let x = value in body`");
  const statements = [binding, hasBody ? expression(p) : p.expected("an expression")];
  return { kind: "block", file: p.file, start: binding.start, end: p.end, statements, endsWithSemicolon: false };
}

function destructure(p: Parser): Expr {
  const { file, start } = p;
  const pattern = bindingPattern(p);
  p.expect(T.Eq);
  const value = expression(p);
  return { kind: "destructure", file, start, end: p.end, pattern, value };
}
