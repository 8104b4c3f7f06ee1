/** The decisions that one token cannot make. Each steps over groups and stops early, so that parsing stays linear. */
import { isUpperCase } from "../lex/characters.ts";
import { isName, isWord, kindSet, T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";

const STARTS_EXPRESSION = kindSet(
  ...[T.SmallInt, T.Number, T.Char, T.String, T.Template, T.True, T.False, T.None, T.Some, T.Invalid],
  ...[T.OpenParen, T.OpenBracket, T.OpenBrace, T.Minus, T.Bang, T.BangBang, T.Tilde, T.Amp, T.Pipe, T.PipePipe],
  ...[T.DotDot, T.DotDotEq, T.At, T.If, T.Match, T.While, T.For, T.Return, T.Break, T.Continue, T.Function],
  ...[T.Async, T.Await, T.Comptime, T.From],
);

export function startsExpression(kind: T): boolean {
  return isName(kind) || STARTS_EXPRESSION[kind] === 1;
}

export function isCapitalized(p: Parser, index: number): boolean {
  return isUpperCase(p.file.text.charCodeAt(p.tokens.starts[index]));
}

/** The index after the annotations that begin at `index`. */
export function afterAnnotations(p: Parser, index: number): number {
  let at = index;
  while (p.kindAt(at) === T.At) {
    at += isWord(p.kindAt(at + 1)) && !p.startsLine(at + 1) ? 2 : 1;
    while (p.kindAt(at) === T.ColonColon && isWord(p.kindAt(at + 1))) at += 2;
    if (p.kindAt(at) === T.OpenParen && !p.startsLine(at)) at = p.after(at);
  }
  return at;
}

/** Whether a declaration starts at `index`, after any annotations. */
export function startsDeclaration(p: Parser, index: number): boolean {
  const next = p.kindAt(index + 1);
  switch (p.kindAt(index)) {
    case T.Pub:
    case T.Let:
    case T.Var:
    case T.Const:
    case T.Type:
    case T.Enum:
    case T.Trait:
    case T.Interface:
    case T.Impl:
    case T.Extend:
    case T.Builtin:
    case T.Use:
    case T.Import:
    case T.Datasource:
      return true;
    case T.Function:
      return next !== T.OpenParen;
    case T.Fn:
      return isWord(next) && (!p.startsLine(index + 1) || p.kindAt(index + 2) === T.OpenParen);
    case T.From:
      return p.kindAt(index + 2) !== T.In;
    case T.Async:
    case T.Comptime:
      if (next === T.Trait || next === T.Impl) return p.kindAt(index) === T.Comptime;
      return next === T.Fn || next === T.Function || next === T.Extern || next === T.Async;
    case T.Mod:
    case T.Stream:
      return isName(next) && p.kindAt(index + 2) === T.OpenBrace && !p.startsLine(index + 1);
    case T.Annotation:
      return isWord(next) && !p.startsLine(index + 1);
    case T.Extern:
      return p.kindAt(index + 2) === T.Fn || p.kindAt(index + 2) === T.Function;
    case T.Query:
      return isName(next) && p.kindAt(index + 2) === T.Colon;
    default:
      return false;
  }
}

const STARTS_CONTROL = kindSet(T.If, T.For, T.While, T.Match, T.Return);
const CONTINUES_OPERAND = kindSet(
  T.OpenParen,
  T.OpenBracket,
  T.OpenBrace,
  T.Minus,
  T.Amp,
  T.Pipe,
  T.PipePipe,
  T.BangBang,
  T.DotDot,
  T.DotDotEq,
);

/** Whether the current word, where a name is due after `.` or `::`, is the keyword of the next line's statement. */
export function startsNextStatement(p: Parser): boolean {
  if (!p.startsLine()) return false;
  if (!STARTS_CONTROL[p.kind]) return startsDeclaration(p, p.index);
  return startsExpression(p.peek()) && !CONTINUES_OPERAND[p.peek()] && !p.startsLine(p.index + 1);
}

/** Whether the `{` at `index` is followed by `key:` or `...`, or by a mistake that looks like a field. */
export function opensFields(p: Parser, index: number): boolean {
  const first = p.kindAt(index + 1);
  const second = p.kindAt(index + 2);
  if (second === T.Colon) return isWord(first) || first === T.String;
  return first === T.Ellipsis || (second === T.Comma && isName(first));
}

/** Whether the `{` after a name holds that struct's fields, rather than a body or the next statement. */
export function opensStructLiteral(p: Parser): boolean {
  const { index } = p;
  if (p.startsLine() && !isCapitalized(p, index - 1)) return false;
  const inHead = p.headCloser === p.closer;
  if (p.peek() === T.CloseBrace) return !inHead || (p.peek(2) === T.OpenBrace && !p.startsLine(index + 2));
  if (!opensFields(p, index)) return false;
  if (!inHead) return true;
  // `match x { n: int => ... }` starts like a literal.
  const end = p.after(index) - 1;
  for (let at = index + 1; at < end; at = p.after(at)) if (p.kindAt(at) === T.FatArrow) return false;
  return true;
}

const IN_TYPE = kindSet(
  ...[T.OpenParen, T.OpenBracket, T.OpenBrace, T.ColonColon, T.Question, T.Pipe, T.Plus, T.FatArrow, T.SmallInt],
);

/** The index after the tokens from `index` that could be one type, or -1 if their angle brackets do not balance. */
export function afterType(p: Parser, index: number, stopAtGreater: boolean): number {
  let angles = 0;
  for (let at = index; ; at = p.after(at)) {
    const kind = p.kindAt(at);
    if (kind === T.Less) angles++;
    else if (kind === T.Greater || kind === T.Shr) {
      angles -= kind === T.Shr ? 2 : 1;
      if (angles < 0) return -1;
      if (angles === 0 && stopAtGreater) return at + 1;
    } else if (!((isName(kind) && kind !== T.Instanceof) || IN_TYPE[kind] || (kind === T.Comma && angles > 0))) {
      return angles === 0 ? at : -1;
    }
  }
}

enum Question {
  Undecided,
  Try,
  Ternary,
}

const ENDS_TERNARY = kindSet(T.Semicolon, T.Comma, T.FatArrow, T.Let, T.Var, T.Const);

/**
 * Whether the current `?` has a `:` to go with it; if not, it is the postfix operator. One scan pairs the marks like
 * brackets and records the verdict on each that it passes.
 */
export function isTernary(p: Parser): boolean {
  const { kinds, values, starts, ends } = p.tokens;
  if (values[p.index] === Question.Undecided) {
    const waiting: number[] = [];
    let at = p.index;
    do {
      if (kinds[at] === T.Question) {
        values[at] = Question.Try;
        const endsStatement = ends[at - 1] === starts[at] && p.startsLine(at + 1);
        if (startsExpression(kinds[at + 1]) && !endsStatement) waiting.push(at);
      } else if (kinds[at] === T.Colon) {
        values[waiting[waiting.length - 1]] = Question.Ternary;
        waiting.pop();
      }
      at = p.after(at);
    } while (waiting.length > 0 && at < p.closer && !ENDS_TERNARY[kinds[at]]);
  }
  return values[p.index] === Question.Ternary;
}

/** Whether the `let` that starts a line, where an expression is due, has an `in` and so is one. */
export function isLetExpression(p: Parser): boolean {
  for (let at = p.index + 1; at < p.closer; at = p.after(at)) {
    const kind = p.kindAt(at);
    if (kind === T.In) return true;
    if (kind === T.Let) return !p.startsLine(at);
    if (kind === T.Semicolon || kind === T.For || kind === T.From) break;
  }
  return false;
}

export function hasSemicolonOnLine(p: Parser): boolean {
  for (let at = p.index + 1; at < p.closer && !p.startsLine(at); at = p.after(at)) {
    if (p.kindAt(at) === T.Semicolon) return true;
  }
  return false;
}

/** Past this many tokens, a query is trusted to have its `select`. */
const SELECT_HORIZON = 400;

/** Whether the current query goes on to a `select`. If not, a `let` on the next line is a statement and not a clause. */
export function reachesSelect(p: Parser): boolean {
  let queries = 1;
  for (let at = p.index, seen = 0; at < p.closer && p.kindAt(at) !== T.Semicolon; at = p.after(at)) {
    if (p.kindAt(at) === T.From && p.kindAt(at + 2) === T.In) queries++;
    if ((p.word(at) === "select" && p.kindAt(at - 1) !== T.Dot && --queries === 0) || ++seen === SELECT_HORIZON)
      return true;
  }
  return false;
}
