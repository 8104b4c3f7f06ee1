/** Arrays, comprehensions, objects and struct literals. */

import { isName, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Clause, Expr, FieldInit, Name, Spread } from "../tree/expressions.ts";
import { afterType } from "./lookahead.ts";
import { expression } from "./operators.ts";
import { bindingPattern } from "./patterns.ts";
import { typeExpr } from "./types.ts";

export function arrayLiteral(p: Parser): Expr {
  const { file, start } = p;
  const outer = p.open();
  const base = p.pendingCount;
  if (p.inGroup()) {
    const first = element(p);
    if (p.at(T.For) && first.kind !== "spread") {
      const clauses = comprehensionClauses(p);
      p.close(outer);
      return { kind: "comprehension", file, start, end: p.end, element: first, clauses };
    }
    p.addPending(first);
    while (p.comma()) p.addPending(element(p));
  }
  p.close(outer);
  return { kind: "array", file, start, end: p.end, elements: p.takePending<Expr>(base) };
}

function element(p: Parser): Expr {
  return p.kind === T.Ellipsis ? spread(p) : expression(p);
}

function spread(p: Parser): Spread {
  const { file, start } = p;
  p.next();
  const operand = expression(p);
  return { kind: "spread", file, start, end: p.end, operand };
}

/** Each clause is a loop inside the one before, and counts as a level of nesting. */
function comprehensionClauses(p: Parser): readonly Clause[] {
  const clauses: Clause[] = [];
  for (let { start } = p; p.eat(T.For); start = p.start) {
    p.enter();
    const pattern = bindingPattern(p);
    p.expect(T.In);
    const iterable = expression(p);
    const filter = p.eat(T.If) ? expression(p) : undefined;
    clauses.push({ kind: "clause", file: p.file, start, end: p.end, pattern, iterable, filter });
  }
  for (const _ of clauses) p.leave();
  return clauses;
}

export function objectLiteral(p: Parser): Expr {
  const { file, start } = p;
  const entries = p.list(T.OpenBrace, entry);
  return { kind: "object", file, start, end: p.end, entries };
}

function entry(p: Parser): FieldInit | Spread {
  return p.kind === T.Ellipsis ? spread(p) : fieldInit(p);
}

function fieldInit(p: Parser): FieldInit {
  const { file, start } = p;
  if (p.kind === T.String) p.expected("a field name", "keys are written without quotes; for others, use a `HashMap`");
  const key = p.fieldName();
  const isShorthand = p.at(T.Comma) || !p.inGroup();
  p.expect(T.Colon, isShorthand ? `give the field a value, as in \`${key.name}: ${key.name}\`` : undefined);
  const type = p.kindAt(afterType(p, p.index, false)) === T.Eq ? typeExpr(p) : undefined;
  if (type) p.expect(T.Eq);
  const value = expression(p);
  return { kind: "fieldInit", file, start, end: p.end, key, type, value };
}

export function structLiteral(p: Parser, path: readonly Name[]): Expr {
  const fields: FieldInit[] = [];
  for (const field of p.list(T.OpenBrace, entry)) {
    if (field.kind === "spread") p.reject("a struct literal cannot spread", field.start, field.end, "list each field");
    else if (field.type) p.reject("a struct's fields have their declared types", field.type.start, field.type.end);
    else fields.push(field);
  }
  return { kind: "structLiteral", file: p.file, start: path[0].start, end: p.end, path, fields };
}

/** The `{ field: value }` that may follow the type of a cast or an alias. */
export function overrides(p: Parser): readonly FieldInit[] {
  const present = p.kind === T.OpenBrace && isName(p.peek()) && p.peek(2) === T.Colon && p.headCloser !== p.closer;
  return present && !p.startsLine() ? p.list(T.OpenBrace, fieldInit) : NONE;
}

/** `[1, 2], [3, 4]` as the value of a variable. */
export function tableRows(p: Parser, first: Expr): Expr {
  const rows = [first];
  while (p.peek() === T.OpenBracket && p.eat(T.Comma)) rows.push(arrayLiteral(p));
  return { kind: "rows", file: p.file, start: first.start, end: p.end, rows };
}
