/** Constructs that are checked for their syntax and kept as `unsupported` nodes: streams, alerts and data sources. */

import { isName, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Expr, Name, Unsupported } from "../tree/expressions.ts";
import type { Let } from "../tree/statements.ts";
import { parameters } from "./functions.ts";
import type { Prefix } from "./items.ts";
import { expression } from "./operators.ts";
import { block, letDecl } from "./statements.ts";

const TIME_UNIT = /^(sample|record|minute|hour|day|week|month)s?$/;
const STREAM_HANDLERS = new Set(["on_connect", "on_disconnect", "on_event", "on_window", "on_error"]);

export function unsupported(p: Parser, start: number, what: string, children: readonly Expr[]): Unsupported {
  return { kind: "unsupported", file: p.file, start, end: p.end, what, children };
}

/** `back(3 days)`, `forward(1 hour)` or `on(5m) { value }`, if that is what the `(` after a name starts. */
export function timeCall(p: Parser, { name, start }: Name): Expr | undefined {
  const amount = p.peek();
  if (amount !== T.Number && amount !== T.SmallInt && amount !== T.Minus) return undefined;
  const after = p.after(p.index);
  if ((name === "back" || name === "forward") && after - p.index > 3 && TIME_UNIT.test(p.word(after - 2))) {
    const count = p.kindAt(after - 3);
    if (count !== T.Number && count !== T.SmallInt) return undefined;
    p.skip();
    return unsupported(p, start, "navigation in time", NONE);
  }
  if (name !== "on" || amount !== T.Number || p.kindAt(after) !== T.OpenBrace || p.headCloser === p.closer) {
    return undefined;
  }
  p.group(T.OpenParen, expression);
  return unsupported(p, start, "a timeframe block", [block(p)]);
}

/** `datasource name: Type = value` or `query name: Type = value`. */
export function dataSource(p: Parser, prefix: Prefix): Let {
  const what = `a \`${p.word()}\` declaration`;
  const binding = letDecl(p, prefix);
  const value = binding.value ?? p.expected("`=`");
  return { ...binding, keyword: "let", value: unsupported(p, binding.start, what, [value]) };
}

export function stream(p: Parser): Expr {
  const { start } = p;
  p.next();
  p.name("the name of the stream");
  p.members(() => {
    if (p.eatWord("config")) p.members(streamSetting);
    else if (p.eatWord("state")) block(p);
    else if (STREAM_HANDLERS.has(p.word())) {
      p.next();
      parameters(p);
      block(p);
    } else p.expected("`config`, `state` or a handler such as `on_event`");
  });
  return unsupported(p, start, "a stream", NONE);
}

function streamSetting(p: Parser): void {
  p.fieldName();
  p.expect(T.Colon);
  expression(p);
}

/** An `alert`, `with` or `optimize` statement, if the word at the current token starts one and is not a variable. */
export function queryStatement(p: Parser): Expr | undefined {
  const { start, kind } = p;
  if (!isName(p.peek()) || p.startsLine(p.index + 1)) return undefined;
  if (kind === T.Optimize) return p.peek(2) === T.In ? optimize(p) : undefined;
  if (kind === T.Alert && p.word(p.index + 1) !== "when") return undefined;
  if (p.eat(T.With)) {
    do {
      if (isName(p.peek())) p.eatWord("recursive");
      p.name("a name for the query");
      if (p.at(T.OpenParen)) p.list(T.OpenParen, () => p.name("the name of a column"));
      p.expect(T.As);
      p.group(T.OpenParen, alert);
    } while (p.eat(T.Comma));
  }
  alert(p);
  return unsupported(p, start, kind === T.With ? "a `with` query" : "an `alert` query", NONE);
}

function alert(p: Parser): void {
  p.expect(T.Alert);
  p.expectWord("when");
  expression(p);
  for (const option of ["message", "webhook"]) if (p.peek() === T.String && p.eatWord(option)) p.next();
}

/** `optimize name in [low..high] for metric`. */
function optimize(p: Parser): Expr {
  const { start } = p;
  p.next();
  p.next();
  p.next();
  p.group(T.OpenBracket, expression);
  p.expect(T.For);
  expression(p);
  return unsupported(p, start, "an `optimize` statement", NONE);
}
