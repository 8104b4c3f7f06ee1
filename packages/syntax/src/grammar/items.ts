/** Declarations: types, traits, implementations and modules. */

import { isName, isWord, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Expr } from "../tree/expressions.ts";
import type {
  AliasDecl,
  Annotation,
  EnumDecl,
  FieldDecl,
  FunctionDecl,
  Item,
  Stmt,
  TraitDecl,
  Variant,
} from "../tree/statements.ts";
import { annotationDecl, annotations } from "./annotations.ts";
import { overrides } from "./collections.ts";
import { abi, functionDecl, signature } from "./functions.ts";
import { exportList, importList, use } from "./imports.ts";
import { tightOperand } from "./operators.ts";
import { items, letDecl } from "./statements.ts";
import { bounds, fieldDecl, fieldDecls, typeExpr, typeName, typeParams, whereClause } from "./types.ts";
import { dataSource, stream } from "./unsupported.ts";

/** What may stand before a declaration's keyword. */
export interface Prefix {
  readonly start: number;
  readonly doc: string | undefined;
  readonly annotations: readonly Annotation[];
  readonly isPublic: boolean;
}

/** `pub` may come before or after the annotations, and the doc comment too. */
function prefixOf(p: Parser): Prefix {
  const { start } = p;
  const doc = p.doc();
  let list = annotations(p);
  const laterDoc = p.doc();
  const isPublic = p.eat(T.Pub);
  if (p.kind === T.At) list = [...list, ...annotations(p)];
  return { start, doc: doc ?? laterDoc, annotations: list, isPublic };
}

export function declaration(p: Parser, allowsItems: boolean): Stmt | undefined {
  const prefix = prefixOf(p);
  const { start } = p;
  const keywordEnd = p.tokens.ends[p.index];
  p.enter();
  const parsed = afterPrefix(p, prefix);
  p.leave();
  if (!parsed) return undefined;
  if (!("annotations" in parsed) && prefix.annotations.length > 0) {
    p.reject("this kind of item cannot be annotated", prefix.start, prefix.annotations[0].end);
  } else if (!("isPublic" in parsed) && parsed.kind !== "export" && prefix.isPublic) {
    p.reject("this kind of item cannot be `pub`", start, keywordEnd);
  } else if (parsed.kind === "let" && prefix.isPublic && parsed.pattern.kind !== "name") {
    p.reject("a `pub` variable cannot be a pattern", parsed.pattern.start, parsed.pattern.end, "declare each name");
  }
  const isLocal = parsed.kind === "let" || parsed.kind === "function" || parsed.kind === "extend";
  if (allowsItems || (isLocal && !prefix.isPublic)) return parsed;
  const message = `${isLocal ? "a `pub` item" : "this item"} cannot stand inside a block`;
  p.reject(message, prefix.isPublic ? prefix.start : start, keywordEnd, "move it to the top level of a file or module");
  return undefined;
}

function afterPrefix(p: Parser, prefix: Prefix): Item | Expr | undefined {
  if (p.at(T.Comptime) && (p.peek() === T.Trait || p.peek() === T.Impl)) {
    p.next();
  }
  switch (p.kind) {
    case T.Fn:
    case T.Function:
    case T.Async:
    case T.Comptime:
    case T.Extern:
      return functionDecl(p, prefix, "item");
    case T.Builtin:
      return p.peek() === T.Type ? typeDecl(p, prefix) : functionDecl(p, prefix, "item");
    case T.Let:
    case T.Var:
    case T.Const:
      return letDecl(p, prefix);
    case T.Type:
      return typeDecl(p, prefix);
    case T.Enum:
      return enumDecl(p, prefix);
    case T.Trait:
    case T.Interface:
      return traitDecl(p, prefix);
    case T.Impl:
      return implDecl(p, prefix);
    case T.Extend:
      return extendDecl(p, prefix);
    case T.Annotation:
      return annotationDecl(p, prefix);
    case T.Mod:
      return moduleDecl(p, prefix);
    case T.From:
      return importList(p);
    case T.Use:
      return use(p);
    case T.OpenBrace:
      return exportList(p, prefix.start);
    case T.Stream:
      return stream(p);
    case T.Datasource:
    case T.Query:
      return dataSource(p, prefix);
    default:
      p.expected("an item", p.at(T.Import) ? "names are imported by `from a::b use { name }`" : undefined);
      return undefined;
  }
}

function typeDecl(p: Parser, prefix: Prefix): Item {
  const { file } = p;
  const isBuiltin = p.eat(T.Builtin);
  p.next();
  let external = isBuiltin ? "builtin" : undefined;
  if (!isBuiltin && (p.at(T.String) || isName(p.kind)) && isName(p.peek()) && !p.startsLine(p.index + 1)) {
    const { start } = p;
    external = abi(p);
    if (external !== "C") p.reject("unknown layout", start, p.end, "the one native layout is `type C Name { ... }`");
  }
  const name = p.name("the name of the type");
  const generics = typeParams(p);
  if (external === undefined && p.eat(T.Eq)) {
    const type = typeExpr(p);
    const fields = overrides(p);
    return { kind: "alias", file, ...prefix, end: p.end, name, typeParams: generics, type, overrides: fields };
  }
  if (!isBuiltin && !p.at(T.OpenBrace)) p.expected("`{` or `=`");
  const fields = isBuiltin ? NONE : fieldDecls(p, false);
  return { kind: "struct", file, ...prefix, end: p.end, name, typeParams: generics, fields, external };
}

function enumDecl(p: Parser, prefix: Prefix): EnumDecl {
  p.next();
  const name = p.name("the name of the enum");
  const generics = typeParams(p);
  const variants: Variant[] = [];
  p.members(() => variants.push(variant(p)), true);
  if (variants.length === 0) p.reject("an enum needs at least one variant", name.start, name.end);
  return { kind: "enum", file: p.file, ...prefix, end: p.end, name, typeParams: generics, variants };
}

function variant(p: Parser): Variant {
  const { file, start } = p;
  const doc = p.doc();
  const name = p.at(T.Some) || p.word() === "None" ? p.takeName() : p.name("the name of a variant");
  const elements = p.at(T.OpenParen) ? p.list(T.OpenParen, typeExpr) : undefined;
  const fields = !elements && p.at(T.OpenBrace) ? fieldDecls(p, true) : undefined;
  const value = !elements && !fields && p.eat(T.Eq) ? tightOperand(p) : undefined;
  if (value && value.kind !== "int" && value.kind !== "number" && value.kind !== "string") {
    p.reject("a variant's value is a number or a string", value.start, value.end);
  }
  return { kind: "variant", file, start, end: p.end, name, doc, elements, fields, value };
}

function traitDecl(p: Parser, prefix: Prefix): TraitDecl {
  const isInterface = p.kind === T.Interface;
  p.next();
  const name = p.name(`the name of the ${isInterface ? "interface" : "trait"}`);
  const generics = typeParams(p);
  const supertraits = p.eat(T.Colon) ? bounds(p) : NONE;
  const types: AliasDecl[] = [];
  const fields: FieldDecl[] = [];
  const methods: FunctionDecl[] = [];
  p.members(() => {
    const next = p.peek(p.peek() === T.Question ? 2 : 1);
    if (p.at(T.OpenBracket)) indexSignature(p);
    else if (isWord(p.kind) && next === T.Colon) fields.push(fieldDecl(p));
    else if (isWord(p.kind) && (next === T.OpenParen || next === T.Less)) methods.push(signature(p, prefixOf(p)));
    else member(p, "trait", types, methods);
  });
  const { file, end } = p;
  return {
    kind: "trait",
    file,
    ...prefix,
    end,
    name,
    isInterface,
    typeParams: generics,
    supertraits,
    types,
    fields,
    methods,
  };
}

/** `[key: string]: T` matters only to a type checker. */
function indexSignature(p: Parser): void {
  p.group(T.OpenBracket, fieldDecl);
  p.expect(T.Colon);
  typeExpr(p);
}

/** A method, or an associated type where there are `types`. */
function member(p: Parser, place: "method" | "trait", types: AliasDecl[] | undefined, methods: FunctionDecl[]): void {
  const prefix = prefixOf(p);
  if (types && p.eat(T.Type)) {
    const name = p.name("the name of the type");
    if (place === "trait" && p.eat(T.Colon)) bounds(p);
    const type = place === "method" && p.expect(T.Eq) ? typeExpr(p) : undefined;
    types.push({ kind: "alias", file: p.file, ...prefix, end: p.end, name, typeParams: NONE, type, overrides: NONE });
  } else if (p.at(T.Method) || p.at(T.Fn) || p.at(T.Async)) methods.push(functionDecl(p, prefix, place));
  else p.expected("a method", "a method starts with `method` or `fn`");
}

function implDecl(p: Parser, { start, doc }: Prefix): Item {
  p.next();
  const trait = typeName(p);
  const target = p.expect(T.For, "to add methods without a trait, write `extend Type { ... }`") ? typeName(p) : trait;
  const name = p.eat(T.As) ? p.name("a name for the implementation") : undefined;
  whereClause(p, NONE);
  const types: AliasDecl[] = [];
  const methods: FunctionDecl[] = [];
  p.members(() => member(p, "method", types, methods));
  return { kind: "impl", file: p.file, start, end: p.end, doc, trait, target, name, types, methods };
}

function extendDecl(p: Parser, { start, doc }: Prefix): Item {
  p.next();
  const target = typeName(p);
  const methods: FunctionDecl[] = [];
  p.members(() => member(p, "method", undefined, methods));
  return { kind: "extend", file: p.file, start, end: p.end, doc, target, methods };
}

function moduleDecl(p: Parser, prefix: Prefix): Item {
  const advice = "a module is always visible; mark the items in it `pub`";
  if (prefix.isPublic) p.reject("a module cannot be `pub`", prefix.start, p.tokens.ends[p.index], advice);
  p.next();
  const name = p.name("the name of the module");
  const body = p.group(T.OpenBrace, items) ?? NONE;
  return { kind: "module", file: p.file, ...prefix, end: p.end, name, items: body };
}
