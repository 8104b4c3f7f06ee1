import type { Span } from "@shapec/ir";
import type { Pattern } from "./patterns.ts";
import type { Annotation, Param, Stmt } from "./statements.ts";
import type { TypeExpr } from "./types.ts";

/**
 * Parentheses leave no node. These spellings are rewritten too:
 *
 *   c ? a : b                        if
 *   x |> f(a),  x |> f               f(x, a),  f(x)
 *   let p = v in e                   { let p = v; e }
 *   async let x = e,  async scope {}  let x = e,  {}
 *   join all { a, b }, join race {}  [a, b],  [..][0]
 *   a !! b?                          (a !! b)?
 *   from x in xs where p select e    xs.filter(|x| p).map(|x| e)
 */
export type Expr =
  | Literal
  | Template
  | Duration
  | Moment
  | Rows
  | Name
  | Path
  | ArrayLiteral
  | Comprehension
  | ObjectLiteral
  | StructLiteral
  | Spread
  | Unary
  | Reference
  | Binary
  | Fuzzy
  | Range
  | Assign
  | Destructure
  | Field
  | Index
  | Call
  | MethodCall
  | Cast
  | InstanceOf
  | Using
  | Try
  | Await
  | Lambda
  | Block
  | If
  | Match
  | While
  | For
  | Jump
  | Comptime
  | Annotated
  | Unsupported
  | Invalid;

export type Literal = IntLiteral | NumberLiteral | TextLiteral | BoolLiteral | EmptyLiteral;

export type IntWidth = "i8" | "i16" | "i32" | "u8" | "u16" | "u32" | "u64";

/** A minus sign is part of an int or number literal. The value is a bigint only where it is not a safe integer. */
export interface IntLiteral extends Span {
  readonly kind: "int";
  readonly value: number | bigint;
  readonly width: IntWidth | undefined;
}

/** `1.5`, `1e3`, and `5%`, which is 0.05. */
interface NumberLiteral extends Span {
  readonly kind: "number";
  readonly value: number;
}

/** Escapes are decoded. The value of the decimal `1_0.50D` is "10.50". */
export interface TextLiteral extends Span {
  readonly kind: "string" | "char" | "decimal";
  readonly value: string;
}

interface BoolLiteral extends Span {
  readonly kind: "bool";
  readonly value: boolean;
}

/** `None` or `null`, and `()`. */
interface EmptyLiteral extends Span {
  readonly kind: "none" | "unit";
}

/** `36h`, `1h30m`. */
export interface Duration extends Span {
  readonly kind: "duration";
  readonly milliseconds: number;
}

/** `@"2024-01-01" UTC`, or with `isNamed` one of `@now`, `@today` and `@yesterday`. */
export interface Moment extends Span {
  readonly kind: "moment";
  readonly text: string;
  readonly isNamed: boolean;
  readonly zone: string | undefined;
}

/** `[1, 2], [3, 4]`, as the value of a variable whose type is a table. */
export interface Rows extends Span {
  readonly kind: "rows";
  readonly rows: readonly Expr[];
}

/** An f-string or a content string. Its text parts are `string` literals. */
export interface Template extends Span {
  readonly kind: "template";
  readonly isContent: boolean;
  readonly parts: readonly (TextLiteral | Interpolation)[];
}

export interface Interpolation extends Span {
  readonly kind: "interpolation";
  readonly value: Expr;
  readonly format: FormatSpec | undefined;
}

/** `{x:fixed(2)}` or `{x:.2f}`, `{x:table(...)}`, and in a content string `{x:fg(red), bold}`. */
export type FormatSpec =
  | { readonly style: "fixed"; readonly precision: number }
  /** Such as `*>+12,.1%`. `flags` has those of `+`, `,` and `%`, and `align` is `<`, `>`, `^` or empty. */
  | {
      readonly style: "layout";
      readonly fill: string;
      readonly align: string;
      readonly width: number;
      readonly precision: number | undefined;
      readonly flags: string;
    }
  | { readonly style: "table"; readonly text: string }
  | { readonly style: "content"; readonly settings: Readonly<Record<string, StyleSetting>> };

export type StyleSetting = true | number | string | readonly string[];

/** A word: a variable (`self`, `Some`, `Ok` and `Err` included), a binding, or the name of an item or field. */
export interface Name extends Span {
  readonly kind: "name";
  readonly name: string;
  /** Its place in tables of its file's names. A copy has the same one, and a name that was never parsed has -1. */
  readonly id: number;
}

/** `a::b`, of two segments or more. `Enum::Variant(x)` is a `call` of one. */
export interface Path extends Span {
  readonly kind: "path";
  readonly segments: readonly Name[];
}

export interface ArrayLiteral extends Span {
  readonly kind: "array";
  readonly elements: readonly Expr[];
}

/** `...operand`, only as an array element or among an object literal's entries. */
export interface Spread extends Span {
  readonly kind: "spread";
  readonly operand: Expr;
}

export interface Comprehension extends Span {
  readonly kind: "comprehension";
  readonly element: Expr;
  readonly clauses: readonly Clause[];
}

/** `for pattern in iterable if filter`. */
export interface Clause extends Span {
  readonly kind: "clause";
  readonly pattern: Pattern;
  readonly iterable: Expr;
  readonly filter: Expr | undefined;
}

/** `key: value` or `key: Type = value`. */
export interface FieldInit extends Span {
  readonly kind: "fieldInit";
  readonly key: Name;
  readonly type: TypeExpr | undefined;
  readonly value: Expr;
}

/** `{}` is an empty object, except where only a block may stand. */
export interface ObjectLiteral extends Span {
  readonly kind: "object";
  readonly entries: readonly (FieldInit | Spread)[];
}

/** `Point { x: 1 }`, `geo::Point { x: 1 }` and `Shape::Rect { w: 1 }`. */
export interface StructLiteral extends Span {
  readonly kind: "structLiteral";
  readonly path: readonly Name[];
  readonly fields: readonly FieldInit[];
}

export interface Unary extends Span {
  readonly kind: "unary";
  readonly op: "-" | "!" | "~";
  readonly operand: Expr;
}

/** `&x` and `&mut x`. */
export interface Reference extends Span {
  readonly kind: "reference";
  readonly mutable: boolean;
  readonly operand: Expr;
}

export type ArithmeticOp = "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>";
export type BinaryOp = ArithmeticOp | "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||" | "??" | "!!";

export interface Binary extends Span {
  readonly kind: "binary";
  readonly op: BinaryOp;
  readonly left: Expr;
  readonly right: Expr;
}

/** `a ~= b within 5%`. Without `within`, the tolerance is a relative 0.02. */
export interface Fuzzy extends Span {
  readonly kind: "fuzzy";
  readonly op: "~=" | "~<" | "~>";
  readonly left: Expr;
  readonly right: Expr;
  readonly tolerance: number;
  readonly relative: boolean;
}

export interface Range extends Span {
  readonly kind: "range";
  readonly from: Expr | undefined;
  readonly to: Expr | undefined;
  readonly inclusive: boolean;
}

/** `target = value`, or `target op= value`. */
export interface Assign extends Span {
  readonly kind: "assign";
  readonly op: ArithmeticOp | undefined;
  readonly target: Name | Field | Index;
  readonly value: Expr;
}

/** `[a, b] = value` or `{ a, b } = value`, to variables that exist. */
export interface Destructure extends Span {
  readonly kind: "destructure";
  readonly pattern: Pattern;
  readonly value: Expr;
}

/** `object.name`, or `object?.name` when `optional`. */
export interface Field extends Span {
  readonly kind: "field";
  readonly object: Expr;
  readonly name: Name;
  readonly optional: boolean;
}

/** A slice is an index that is a `range`. */
export interface Index extends Span {
  readonly kind: "index";
  readonly object: Expr;
  readonly index: Expr;
}

/** `name: value` in a call. */
export interface Argument extends Span {
  readonly kind: "argument";
  readonly name: Name;
  readonly value: Expr;
}

export interface Call extends Span {
  readonly kind: "call";
  readonly callee: Expr;
  readonly args: readonly Expr[];
  readonly named: readonly Argument[];
}

export interface MethodCall extends Span {
  readonly kind: "methodCall";
  readonly object: Expr;
  readonly name: Name;
  readonly args: readonly Expr[];
  readonly named: readonly Argument[];
  readonly optional: boolean;
}

/** `operand as Type { overrides }`. The fallible `as T?` has the type `Option<T>`. */
export interface Cast extends Span {
  readonly kind: "cast";
  readonly operand: Expr;
  readonly type: TypeExpr;
  readonly overrides: readonly FieldInit[];
}

export interface InstanceOf extends Span {
  readonly kind: "instanceOf";
  readonly operand: Expr;
  readonly type: TypeExpr;
}

/** `operand using ImplName`. */
export interface Using extends Span {
  readonly kind: "using";
  readonly operand: Expr;
  readonly name: Name;
}

/** `operand?`. */
export interface Try extends Span {
  readonly kind: "try";
  readonly operand: Expr;
}

export interface Await extends Span {
  readonly kind: "await";
  readonly operand: Expr;
}

export interface Lambda extends Span {
  readonly kind: "lambda";
  /** The body of `fn(x) { x; }` is a function body, which yields `x`; that of `|x| { x; }` is a block. */
  readonly style: "fn" | "pipe";
  readonly params: readonly Param[];
  readonly returnType: TypeExpr | undefined;
  readonly body: Expr;
}

export interface Block extends Span {
  readonly kind: "block";
  readonly statements: readonly Stmt[];
  /** Whether a `;` follows the last statement. */
  readonly endsWithSemicolon: boolean;
}

export interface IfArm extends Span {
  readonly kind: "ifArm";
  readonly condition: Expr;
  readonly body: Expr;
}

/** A whole `if`, `else if` ladder, or chain of `?:`, with one arm for each condition. */
export interface If extends Span {
  readonly kind: "if";
  readonly arms: readonly IfArm[];
  readonly otherwise: Expr | undefined;
}

export interface MatchArm extends Span {
  readonly kind: "matchArm";
  readonly pattern: Pattern;
  readonly guard: Expr | undefined;
  readonly body: Expr;
}

export interface Match extends Span {
  readonly kind: "match";
  readonly subject: Expr;
  readonly arms: readonly MatchArm[];
}

/** `loop` has no condition. `for init; condition; step { }` is a block of `init` and a `while` with a step. */
export interface While extends Span {
  readonly kind: "while";
  readonly condition: Expr | undefined;
  readonly step: Expr | undefined;
  readonly body: Block;
}

export interface For extends Span {
  readonly kind: "for";
  readonly mode: "plain" | "await" | "comptime";
  readonly pattern: Pattern;
  readonly iterable: Expr;
  readonly body: Block;
}

export interface Jump extends Span {
  readonly kind: "return" | "break" | "continue";
  readonly value: Expr | undefined;
}

export interface Comptime extends Span {
  readonly kind: "comptime";
  readonly body: Block;
}

/** `@a @b operand`. In `await @a f()` it is the operand of the `await`. */
export interface Annotated extends Span {
  readonly kind: "annotated";
  readonly annotations: readonly Annotation[];
  readonly operand: Expr;
}

/** A construct that is analyzed but never run. `datasource x: T = e` and `query x: T = e` are a `let` of one. */
export interface Unsupported extends Span {
  readonly kind: "unsupported";
  /** A noun phrase, such as "a stream". */
  readonly what: string;
  /** The expressions in it that belong to the enclosing scope. */
  readonly children: readonly Expr[];
}

/** Stands for text that did not parse. It has been reported already. */
export interface Invalid extends Span {
  readonly kind: "invalid";
}
