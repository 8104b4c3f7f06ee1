import { isName, isWord, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Name } from "../tree/expressions.ts";
import type { FieldPattern, Pattern, RestPattern, TypedPattern } from "../tree/patterns.ts";
import type { FieldDecl } from "../tree/statements.ts";
import type { TypeExpr } from "../tree/types.ts";
import { negated } from "./numbers.ts";
import { literal, pathFrom } from "./primary.ts";
import { namedType, typeExpr } from "./types.ts";

/** What a position allows besides names, arrays and objects. */
enum Allows {
  /** `...rest` and `(a: A, b: B)`. */
  Splitting = 1,
  /** Literals, variants and types. */
  Tests = 2,
}

export function bindingPattern(p: Parser): Pattern {
  return p.kind === T.Name ? p.takeName() : pattern(p, Allows.Splitting);
}

export function matchPattern(p: Parser): Pattern {
  return pattern(p, Allows.Tests);
}

export function loopPattern(p: Parser): Pattern {
  return pattern(p, Allows.Splitting | Allows.Tests);
}

function pattern(p: Parser, allows: Allows): Pattern {
  const { file, start, kind } = p;
  if (p.eat(T.Underscore)) {
    if (!(allows & Allows.Tests && p.at(T.Colon))) return { kind: "wildcard", file, start, end: p.end };
    return typed(p, p.nameAt("_", start, p.end), typeExpr);
  }
  if (kind === T.OpenBracket) {
    const elements = p.list(T.OpenBracket, () => pattern(p, allows));
    return { kind: "arrayPattern", file, start, end: p.end, elements };
  }
  if (kind === T.OpenBrace) return objectPattern(p, allows);
  if (allows & Allows.Splitting) {
    if (kind === T.Ellipsis) return restPattern(p);
    if (kind === T.OpenParen) return decomposition(p);
  }
  return allows & Allows.Tests ? test(p, allows) : p.name("a name or a pattern");
}

function test(p: Parser, allows: Allows): Pattern {
  const { file, start } = p;
  const negative = p.eat(T.Minus);
  const value = literal(p);
  if (value || negative) {
    if (value?.kind === "decimal" && negative) return { ...value, start, value: `-${value.value}` };
    const signed = value && negative ? negated(value, start, p.end) : value;
    if (signed && signed.kind !== "duration") return signed;
    p.reject("this literal cannot be a pattern", start, p.end);
    return { kind: "wildcard", file, start, end: p.end };
  }
  const first = p.at(T.Some) ? p.takeName() : p.name("a pattern");
  if (p.at(T.Colon)) return typed(p, first, typeExpr);
  const path = pathFrom(p, first);
  const elements = p.at(T.OpenParen) ? p.list(T.OpenParen, () => pattern(p, allows)) : undefined;
  const fields = !elements && p.at(T.OpenBrace) ? p.list(T.OpenBrace, () => fieldPattern(p, allows)) : undefined;
  const isVariant = path.length > 1 || first.name === "Some" || first.name === "Ok" || first.name === "Err";
  if (!isVariant && !elements && !fields) return first;
  return { kind: "variantPattern", file, start, end: p.end, path, elements, fields };
}

function typed(p: Parser, name: Name, parseType: (p: Parser) => TypeExpr): TypedPattern {
  p.expect(T.Colon, "parentheses split an object by type, as in `(a: A, b: B)`; an array is taken apart by `[a, b]`");
  const type = parseType(p);
  return { kind: "typedPattern", file: p.file, start: name.start, end: p.end, name, type };
}

export function restPattern(p: Parser): RestPattern {
  const { file, start } = p;
  p.next();
  const name = p.name("a name for the rest");
  return { kind: "restPattern", file, start, end: p.end, name };
}

function objectPattern(p: Parser, allows: Allows): Pattern {
  const { file, start } = p;
  const fields: FieldPattern[] = [];
  let rest: RestPattern | undefined;
  p.list(T.OpenBrace, () => {
    if (allows & Allows.Splitting && p.at(T.Ellipsis) && !rest) rest = restPattern(p);
    else fields.push(fieldPattern(p, allows));
  });
  return { kind: "objectPattern", file, start, end: p.end, fields, rest };
}

function fieldPattern(p: Parser, allows: Allows): FieldPattern {
  const key = isWord(p.kind) && p.peek() === T.Colon ? p.takeName() : p.name("a field name");
  const inner = p.eat(T.Colon) ? pattern(p, allows) : key;
  return { kind: "fieldPattern", file: p.file, start: key.start, end: p.end, key, pattern: inner };
}

function decomposition(p: Parser): Pattern {
  const { file, start } = p;
  let broken = false;
  const parts = p.list(T.OpenParen, () => {
    // One report is enough for `(a, b, c)`.
    p.recovering ||= broken;
    const part = typed(p, p.name("a name"), partType);
    broken = p.recovering;
    return part;
  });
  if (parts.length < 2 && !broken) p.reject("splitting an object takes at least two parts", start, p.end);
  return { kind: "decomposePattern", file, start, end: p.end, parts };
}

/** A type, or just the names of fields: `{ x, y }`. */
function partType(p: Parser): TypeExpr {
  const { file, start } = p;
  const isBare = p.at(T.OpenBrace) && isName(p.peek()) && (p.peek(2) === T.Comma || p.peek(2) === T.CloseBrace);
  if (!isBare) return typeExpr(p);
  const fields = p.list(T.OpenBrace, (): FieldDecl => {
    const name = p.name("a field name");
    return {
      kind: "fieldDecl",
      file,
      start: name.start,
      end: name.end,
      name,
      doc: undefined,
      annotations: NONE,
      isComptime: false,
      optional: false,
      type: namedType(p, name.start, "any", NONE),
      defaultValue: undefined,
    };
  });
  return { kind: "objectType", file, start, end: p.end, fields };
}
