/** Functions, methods, signatures and closures. */

import { spanText } from "@shapec/ir";
import { isName, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Block, Expr, Name } from "../tree/expressions.ts";
import type { Pattern } from "../tree/patterns.ts";
import type { FunctionDecl, Param } from "../tree/statements.ts";
import type { TypeExpr } from "../tree/types.ts";
import { head } from "./control.ts";
import type { Prefix } from "./items.ts";
import { expression, Level, operand } from "./operators.ts";
import { bindingPattern } from "./patterns.ts";
import { block } from "./statements.ts";
import { stringLiteral } from "./strings.ts";
import { closureParamType, skipParamLabel, typeExpr, typeParams, whereClause } from "./types.ts";
import { unsupported } from "./unsupported.ts";

/** Where a function stands. In a trait it may lack a body. */
export type FunctionPlace = "item" | "method" | "trait";

export function functionDecl(p: Parser, prefix: Prefix, place: FunctionPlace): FunctionDecl {
  const isComptime = p.eat(T.Comptime);
  const isAsync = p.eat(T.Async);
  const isExtern = p.eat(T.Extern);
  let external = isExtern ? abi(p) : p.eat(T.Builtin) ? "builtin" : undefined;
  const isDeclaration = external !== undefined;
  const keyword = p.start;
  if (!(p.eat(T.Fn) || p.eat(T.Function) || (place !== "item" && p.eat(T.Method)))) p.expected("`fn`");
  let name = place !== "item" && p.at(T.From) ? p.takeName() : p.name("the name of the function");
  if (isName(p.kind) && !p.startsLine() && (p.peek() === T.OpenParen || p.peek() === T.Less)) {
    external = name.name;
    name = p.takeName();
  }
  if (place === "trait") p.eat(T.Question);
  let generics = typeParams(p);
  const params = parameters(p);
  const guard = place !== "item" && p.eatWord("when") ? head(p) : undefined;
  const result = place === "trait" && p.eat(T.Colon) ? typeExpr(p) : returnType(p);
  generics = whereClause(p, generics);

  let body: Block | undefined;
  const isBare = place === "item" && prefix.start === keyword && external === undefined && !result;
  if (isExtern) library(p);
  else if (isBare && endsWithoutBody(p)) body = absentBody(p, name);
  else if (external === undefined) body = place !== "trait" || p.at(T.OpenBrace) ? functionBody(p) : undefined;
  else if (!isDeclaration && !p.eat(T.ForeignBody)) p.expected("`{`");
  return {
    kind: "function",
    file: p.file,
    start: prefix.start,
    end: p.end,
    name,
    doc: prefix.doc,
    annotations: prefix.annotations,
    isPublic: prefix.isPublic,
    isAsync,
    isComptime,
    typeParams: generics,
    params,
    returnType: result,
    guard,
    body,
    external,
  };
}

function endsWithoutBody(p: Parser): boolean {
  return p.kind !== T.OpenBrace && !p.recovering && (p.startsLine() || p.kind === T.End);
}

/** Shape lets a bare `fn name(a)` through, so it earns only a warning, and calling it is the error. */
function absentBody(p: Parser, name: Name): Block {
  const { file, start } = name;
  p.reporter.warn(`\`${name.name}\` has no body`, name, "add one in `{ }`");
  const statements = [unsupported(p, start, "a function without a body", NONE)];
  return { kind: "block", file, start, end: p.end, statements, endsWithSemicolon: false };
}

/** A broken signature does not cost the body, if it starts on the same line. */
function functionBody(p: Parser): Block {
  if (p.kind !== T.OpenBrace) {
    p.expected(
      "`{`",
      p.at(T.Colon)
        ? "a return type is written `-> Type`"
        : p.at(T.FatArrow)
          ? "a body is written in braces, without `=>`"
          : undefined,
    );
    while (p.inGroup() && !p.startsLine() && !p.at(T.OpenBrace) && !p.at(T.Semicolon)) p.skip();
  }
  return block(p);
}

/** `"C"` or `C`. */
export function abi(p: Parser): string {
  return p.at(T.String) ? stringLiteral(p).value : p.name("an ABI, such as `C`").name;
}

/** `from "library" as "symbol"`. */
function library(p: Parser): void {
  if (p.expect(T.From, 'name the library, as in `from "libm.so"`') && !p.eat(T.String)) p.expected("a library's name");
  if (p.eat(T.As) && !p.eat(T.String)) p.expected("a symbol's name");
}

/** `name(a: A, B): C` in a trait or an interface. */
export function signature(p: Parser, prefix: Prefix): FunctionDecl {
  const name = p.takeName();
  p.eat(T.Question);
  const generics = typeParams(p);
  const params = p.list(T.OpenParen, signatureParam);
  const result = p.eat(T.Colon) ? typeExpr(p) : returnType(p);
  return {
    kind: "function",
    file: p.file,
    start: prefix.start,
    end: p.end,
    name,
    doc: prefix.doc,
    annotations: prefix.annotations,
    isPublic: false,
    isAsync: false,
    isComptime: false,
    typeParams: generics,
    params,
    returnType: result,
    guard: undefined,
    body: undefined,
    external: undefined,
  };
}

function signatureParam(p: Parser): Param {
  const { file, start } = p;
  const name = p.word();
  if (name === "self" || p.at(T.Amp)) return parameter(p, false);
  const pattern: Pattern = skipParamLabel(p)
    ? p.nameAt(name, start, start + name.length)
    : { kind: "wildcard", file, start, end: start };
  const type = typeExpr(p);
  return { ...plainParam(pattern), end: p.end, type };
}

export function plainParam(pattern: Pattern): Param {
  const { file, start, end } = pattern;
  const passing = "value";
  return {
    kind: "param",
    file,
    start,
    end,
    pattern,
    type: undefined,
    defaultValue: undefined,
    passing,
    isConst: false,
  };
}

export function parameters(p: Parser): readonly Param[] {
  return p.list(T.OpenParen, functionParameter);
}

function functionParameter(p: Parser): Param {
  return parameter(p, false);
}

function parameter(p: Parser, inPipes: boolean): Param {
  const { file, start } = p;
  const isConst = p.eat(T.Const);
  let passing: Param["passing"] = "value";
  if (p.eat(T.Amp)) passing = p.eat(T.Mut) ? "&mut" : "&";
  if (isName(p.peek()) && p.eatWord("out")) passing = "out";
  if (p.at(T.Mut) && isName(p.peek())) {
    p.reject("a parameter needs no `mut`", p.start, p.start + 3, "remove it, or write `&mut` to change the argument");
    p.next();
  }
  const pattern = bindingPattern(p);
  const type = p.eat(T.Colon) ? (inPipes ? closureParamType(p) : typeExpr(p)) : undefined;
  const defaultValue = p.eat(T.Eq) ? operand(p, inPipes ? Level.BitXor : Level.Assign) : undefined;
  return { kind: "param", file, start, end: p.end, pattern, type, defaultValue, passing, isConst };
}

export function returnType(p: Parser): TypeExpr | undefined {
  return p.eat(T.Arrow) ? typeExpr(p) : undefined;
}

/** `fn(x) { x }`. */
export function functionLambda(p: Parser): Expr {
  const { file, start } = p;
  p.next();
  const params = parameters(p);
  const result = returnType(p);
  const body = block(p);
  return { kind: "lambda", file, start, end: p.end, style: "fn", params, returnType: result, body };
}

/** `|x| x`. */
export function pipeLambda(p: Parser): Expr {
  const { file, start } = p;
  const base = p.pendingCount;
  if (!p.eat(T.PipePipe)) {
    p.next();
    while (!p.at(T.Pipe) && !p.at(T.PipePipe)) {
      p.addPending(parameter(p, true));
      if (!p.eat(T.Comma)) break;
    }
    if (p.at(T.PipePipe)) p.split(T.Pipe);
    else if (!p.eat(T.Pipe)) p.expected("`,` or `|`");
  }
  const params = p.takePending<Param>(base);
  const body = p.recovering ? p.expected("an expression") : expression(p);
  return { kind: "lambda", file, start, end: p.end, style: "pipe", params, returnType: undefined, body };
}

/** Other languages' `x => x + 1`. It is read as the closure that was meant, so that no other error follows from it. */
export function arrowFunction(p: Parser): Expr {
  const { file, start } = p;
  const params = p.at(T.OpenParen) ? parameters(p) : [plainParam(p.takeName())];
  const written = params.map((param) => spanText(param)).join(", ");
  const arrow = p.text();
  p.next();
  p.reject(`a closure is not written with \`${arrow}\``, start, p.end, `write \`|${written}| ...\``);
  const body = expression(p);
  return { kind: "lambda", file, start, end: p.end, style: "pipe", params, returnType: undefined, body };
}
