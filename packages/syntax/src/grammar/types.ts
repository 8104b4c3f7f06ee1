import { isName, isWord, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { FieldDecl } from "../tree/statements.ts";
import type { CompoundType, NamedType, TypeExpr, TypeParam } from "../tree/types.ts";
import { annotations } from "./annotations.ts";
import { afterType, isCapitalized, isTernary } from "./lookahead.ts";
import { expression, tightOperand } from "./operators.ts";
import { pathFrom } from "./primary.ts";

const PRIMITIVES = new Set(["int", "number", "string", "bool", "decimal"]);

export function typeExpr(p: Parser): TypeExpr {
  const { start } = p;
  const first = closureParamType(p);
  return p.kind === T.Pipe ? joined(p, start, first, T.Pipe, closureParamType) : first;
}

/** A type that is no union, since `|` ends a closure's parameters. */
export function closureParamType(p: Parser): TypeExpr {
  const { start } = p;
  const first = suffixedType(p);
  return p.kind === T.Plus ? joined(p, start, first, T.Plus, suffixedType) : first;
}

/** A type within an expression, where `+`, `|`, `<` and `?` are more likely to be operators. */
export function castType(p: Parser): TypeExpr {
  const { start } = p;
  const first = suffixedType(p, true);
  const separator = p.kind;
  if (separator !== T.Plus && separator !== T.Pipe) return first;
  const isDeclared = first.kind !== "namedType" || /^[A-Z]/.test(first.name);
  const continues = (): boolean =>
    p.kind === separator &&
    p.peek(2) !== T.OpenParen &&
    p.peek(2) !== T.Dot &&
    (PRIMITIVES.has(p.word(p.index + 1)) ||
      (isDeclared && (p.peek() === T.OpenBrace || isCapitalized(p, p.index + 1))));
  const members = [first];
  while (continues() && p.eat(separator)) members.push(suffixedType(p, true));
  return members.length === 1 ? first : compound(p, start, kindOf(separator), members);
}

function joined(p: Parser, start: number, first: TypeExpr, separator: T, member: (p: Parser) => TypeExpr): TypeExpr {
  const members = [first];
  while (p.eat(separator)) members.push(member(p));
  return compound(p, start, kindOf(separator), members);
}

function kindOf(separator: T): CompoundType["kind"] {
  return separator === T.Pipe ? "unionType" : "intersectionType";
}

function compound(p: Parser, start: number, kind: CompoundType["kind"], members: readonly TypeExpr[]): TypeExpr {
  return { kind, file: p.file, start, end: p.end, members };
}

export function namedType(p: Parser, start: number, name: string, args: readonly TypeExpr[]): NamedType {
  return { kind: "namedType", file: p.file, start, end: p.end, name, args };
}

function suffixedType(p: Parser, inExpression = false): TypeExpr {
  const { start } = p;
  let levels = 1;
  p.enter();
  let type = baseType(p, inExpression);
  for (; p.kind === T.OpenBracket && p.peek() === T.CloseBracket && !p.startsLine(); levels++) {
    p.enter();
    p.skip();
    type = namedType(p, start, "Array", [type]);
  }
  while (levels-- > 0) p.leave();
  if (p.kind !== T.Question || (inExpression && isTernary(p))) return type;
  p.next();
  return namedType(p, start, "Option", [type]);
}

function baseType(p: Parser, inExpression: boolean): TypeExpr {
  const { file, start } = p;
  switch (p.kind) {
    case T.OpenBracket: {
      if (p.peek() === T.CloseBracket) p.expected("a type", "an array type is written `int[]` or `Array<int>`");
      return compound(p, start, "tupleType", p.list(T.OpenBracket, typeExpr));
    }
    case T.OpenBrace: {
      const fields = fieldDecls(p, true);
      return { kind: "objectType", file, start, end: p.end, fields };
    }
    case T.OpenParen:
      return parenthesizedType(p);
    default:
      if (isName(p.peek()) && !p.startsLine(p.index + 1) && p.eatWord("dyn")) {
        return compound(p, start, "dynType", bounds(p));
      }
      return typeName(p, inExpression);
  }
}

function parenthesizedType(p: Parser): TypeExpr {
  const { file, start } = p;
  const params = p.list(T.OpenParen, () => {
    skipParamLabel(p);
    return typeExpr(p);
  });
  if (p.eat(T.FatArrow)) {
    p.enter();
    const result = typeExpr(p);
    p.leave();
    return { kind: "functionType", file, start, end: p.end, params, result };
  }
  if (params.length > 1 || p.at(T.Arrow)) {
    p.expected("`=>`", "a function type is written `(A, B) => C`, and a tuple type `[A, B]`");
  }
  return params[0] ?? namedType(p, start, "void", NONE);
}

/** Passes the `name:` or `name?:` before a parameter's type, and says whether there was one. */
export function skipParamLabel(p: Parser): boolean {
  const colon = p.peek() === T.Question ? 2 : 1;
  if (!isName(p.kind) || p.peek(colon) !== T.Colon) return false;
  for (let taken = 0; taken <= colon; taken++) p.next();
  return true;
}

/** `a::B<C, D>`. */
export function typeName(p: Parser, inExpression = false): NamedType {
  const { start } = p;
  let name = p.word();
  if (p.kind === T.Name && p.peek() !== T.ColonColon) p.next();
  else
    name = pathFrom(p, p.name("a type"))
      .map((segment) => segment.name)
      .join("::");
  if (p.kind !== T.Less || (inExpression && afterType(p, p.index, true) < 0)) return namedType(p, start, name, NONE);
  return namedType(p, start, name, angleList(p, typeArgument));
}

function typeArgument(p: Parser): TypeExpr {
  if (p.kind !== T.SmallInt) return typeExpr(p);
  const { start } = p;
  const digits = p.text();
  p.next();
  return namedType(p, start, digits, NONE);
}

/** What is left of a token once its first `>` has closed a list. */
const AFTER_GREATER = new Map([
  [T.Shr, T.Greater],
  [T.GreaterEq, T.Eq],
  [T.ShrEq, T.GreaterEq],
]);

function angleList<R>(p: Parser, element: (p: Parser) => R): readonly R[] {
  p.next();
  const base = p.pendingCount;
  do p.addPending(element(p));
  while (p.eat(T.Comma) && !p.at(T.Greater) && !AFTER_GREATER.has(p.kind));
  const rest = AFTER_GREATER.get(p.kind);
  if (rest !== undefined) p.split(rest);
  else if (!p.eat(T.Greater)) p.expected("`,` or `>`");
  return p.takePending(base);
}

/** `A + B`. */
export function bounds(p: Parser): readonly TypeExpr[] {
  const list = [typeName(p)];
  while (p.eat(T.Plus)) list.push(typeName(p));
  return list;
}

export function typeParams(p: Parser): readonly TypeParam[] {
  return p.kind === T.Less ? angleList(p, typeParam) : NONE;
}

function typeParam(p: Parser): TypeParam {
  const { file, start } = p;
  const isConst = p.eat(T.Const);
  const name = p.name("a type parameter");
  const limits = p.eat(T.Colon) ? bounds(p) : NONE;
  const hasDefault = p.eat(T.Eq);
  const defaultType = hasDefault && !isConst ? typeExpr(p) : undefined;
  const defaultValue = hasDefault && isConst ? tightOperand(p) : undefined;
  return { kind: "typeParam", file, start, end: p.end, name, isConst, bounds: limits, defaultType, defaultValue };
}

/** Parses `where T: A + B, U: C` if it is there, and adds the bounds to the parameters. */
export function whereClause(p: Parser, params: readonly TypeParam[]): readonly TypeParam[] {
  if (p.kind !== T.Name || !p.eatWord("where")) return params;
  const added = new Map<string, TypeExpr[]>(params.map((param) => [param.name.name, [...param.bounds]]));
  do {
    const list = added.get(p.name("a type parameter").name);
    p.expect(T.Colon);
    for (const bound of bounds(p)) list?.push(bound);
  } while (p.eat(T.Comma) && isName(p.kind));
  return params.map((param) => ({ ...param, bounds: added.get(param.name.name) ?? NONE }));
}

/** The fields between braces. Those of a struct need no separators. */
export function fieldDecls(p: Parser, separated: boolean): readonly FieldDecl[] {
  const fields: FieldDecl[] = [];
  p.members(() => fields.push(fieldDecl(p)), separated);
  return fields;
}

export function fieldDecl(p: Parser): FieldDecl {
  const { file, start } = p;
  const doc = p.doc();
  const list = annotations(p);
  const isComptime = isWord(p.peek()) && p.eat(T.Comptime);
  const name = p.fieldName();
  const optional = p.eat(T.Question);
  p.expect(T.Colon, name.name === "fn" || name.name === "method" ? "methods go in an `extend` block" : undefined);
  const type = p.recovering ? namedType(p, p.end, "", NONE) : typeExpr(p);
  const defaultValue = p.eat(T.Eq) ? expression(p) : undefined;
  const { end } = p;
  return {
    kind: "fieldDecl",
    file,
    start,
    end,
    name,
    doc,
    annotations: list,
    isComptime,
    optional,
    type,
    defaultValue,
  };
}
