/**
 * Rewrites a query to method calls.
 *
 *   from t in ts let n = t.size where n > 1 select t.id
 *   ts.map(|t| { t: t, n: t.size }).filter(|{ t, n }| n > 1).map(|{ t, n }| t.id)
 */

import { T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Expr, FieldInit, Name } from "../tree/expressions.ts";
import type { FieldPattern, Pattern } from "../tree/patterns.ts";
import { plainParam } from "./functions.ts";
import { reachesSelect } from "./lookahead.ts";
import { Level, operand, tightOperand } from "./operators.ts";

/** Every clause repeats the variables in scope, so their number is bounded to keep the tree linear. */
const MAX_VARIABLES = 32;

/** The calls so far, and the variables that each element carries. */
interface Query {
  readonly start: number;
  rows: Expr;
  variables: readonly Name[];
}

export function fromQuery(p: Parser): Expr {
  const { start } = p;
  p.next();
  const variable = p.name("a name");
  p.expect(T.In);
  const query: Query = { start, rows: tightOperand(p), variables: [variable] };
  while (!p.recovering && clause(p, query));
  if (p.word() === "select") step(p, query, "map", () => [closure(query, operand(p, Level.Ternary))]);
  else p.expected("`select`, `where`, `order by`, `group`, `join` or `let`");
  return query.rows;
}

function clause(p: Parser, query: Query): boolean {
  const word = p.word();
  if (word === "where") step(p, query, "filter", () => [closure(query, operand(p, Level.Coalesce))]);
  else if (word === "let" && (!p.startsLine() || reachesSelect(p))) step(p, query, "map", () => letClause(p, query));
  else if (word === "group") step(p, query, "groupBy", () => groupClause(p, query));
  else if (word === "join") joinClause(p, query);
  else if (word === "order" || word === "orderby") {
    step(p, query, "orderBy", () => {
      if (word === "order") p.expectWord("by");
      return sortKey(p, query);
    });
    while (p.at(T.Comma)) step(p, query, "thenBy", () => sortKey(p, query));
  } else return false;
  return true;
}

/** Passes the token that starts a clause, which stands for the method's name. */
function step(p: Parser, query: Query, method: string, parseArguments: () => readonly Expr[]): void {
  const name = methodName(p, method);
  append(p, query, name, parseArguments());
}

function methodName(p: Parser, name: string): Name {
  const { start } = p;
  p.next();
  return p.nameAt(name, start, p.end);
}

function append(p: Parser, query: Query, name: Name, args: readonly Expr[]): void {
  const { start, rows: object } = query;
  query.rows = {
    kind: "methodCall",
    file: p.file,
    start,
    end: p.end,
    object,
    name,
    args,
    named: NONE,
    optional: false,
  };
}

function sortKey(p: Parser, query: Query): readonly Expr[] {
  const key = operand(p, Level.Sum);
  const value = p.eatWord("desc") ? "desc" : "asc";
  if (value === "asc") p.eatWord("asc");
  return [closure(query, key), { kind: "string", file: p.file, start: key.start, end: p.end, value }];
}

function letClause(p: Parser, query: Query): readonly Expr[] {
  const name = p.name("a name");
  p.expect(T.Eq);
  const param = rowPattern(query.variables);
  return [lambda([param], widen(p, query, name, operand(p, Level.Ternary)))];
}

/** Groups hold whole rows, whatever the element written. */
function groupClause(p: Parser, query: Query): readonly Expr[] {
  tightOperand(p);
  p.expectWord("by");
  const key = closure(query, operand(p, Level.Compare));
  query.variables = [p.eatWord("into") ? p.name("a name for the group") : query.variables[0]];
  return [key];
}

function joinClause(p: Parser, query: Query): void {
  const method = methodName(p, "innerJoin");
  const variable = p.name("a name");
  p.expect(T.In);
  const source = tightOperand(p);
  p.expectWord("on");
  const leftKey = closure(query, tightOperand(p));
  p.expectWord("equals");
  const rightKey = lambda([{ ...variable }], tightOperand(p));
  const into = p.eatWord("into") ? p.name("a name") : undefined;
  const joined = into ?? variable;
  const params = [rowPattern(query.variables), { ...joined }];
  const result = lambda(params, widen(p, query, joined, { ...joined }));
  append(p, query, into ? { ...method, name: "leftJoin" } : method, [source, leftKey, rightKey, result]);
}

/** Adds a variable to the rows, and gives the object that holds them all. */
function widen(p: Parser, query: Query, name: Name, value: Expr): Expr {
  const { file, end } = p;
  const { start } = query;
  const field = (key: Name, init: Expr): FieldInit => ({
    kind: "fieldInit",
    file,
    start,
    end,
    key,
    type: undefined,
    value: init,
  });
  const kept = query.variables.filter((variable) => variable.name !== name.name);
  if (kept.length === MAX_VARIABLES) {
    p.reporter.limit(`a query has more than ${MAX_VARIABLES} variables`, name.start, name.end, "split it in two");
  }
  query.variables = [...kept, name];
  if (kept.length === 0) return value;
  const entries = [...kept.map((variable) => field(variable, { ...variable })), field(name, value)];
  return { kind: "object", file, start, end, entries };
}

/** Names are copied, so that no binding or use appears twice in the tree. */
function rowPattern(variables: readonly Name[]): Pattern {
  const [first] = variables;
  if (variables.length === 1) return { ...first };
  const fields = variables.map((key): FieldPattern => {
    const { file, start, end } = key;
    return { kind: "fieldPattern", file, start, end, key, pattern: { ...key } };
  });
  const { end } = variables[variables.length - 1];
  return { kind: "objectPattern", file: first.file, start: first.start, end, fields, rest: undefined };
}

function closure(query: Query, body: Expr): Expr {
  return lambda([rowPattern(query.variables)], body);
}

function lambda(patterns: readonly Pattern[], body: Expr): Expr {
  const { file, start, end } = body;
  const params = patterns.map(plainParam);
  return { kind: "lambda", file, start, end, style: "pipe", params, returnType: undefined, body };
}
