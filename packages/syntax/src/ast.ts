/**
 * The syntax tree: plain data, tagged by `kind`. Every node is a span.
 *
 * Depth is bounded by the parser's nesting limit, except along the left spine of a chain: `left` of `binary` and
 * `fuzzy`, `callee` of `call`, `object` of `field`, `index` and `methodCall`, `operand` of `cast`, `try`, `using` and
 * `instanceOf`, and the first argument of a call that was written with `|>`. Walk those with a loop.
 */
import type { Span } from "@shapec/ir";
import type { Argument, Clause, Expr, FieldInit, IfArm, Interpolation, MatchArm } from "./tree/expressions.ts";
import type { FieldPattern, Pattern } from "./tree/patterns.ts";
import type { Annotation, FieldDecl, Handler, ImportedName, Param, Stmt, Variant } from "./tree/statements.ts";
import type { TypeExpr, TypeParam } from "./tree/types.ts";

export type * from "./tree/expressions.ts";
export type * from "./tree/patterns.ts";
export type * from "./tree/statements.ts";
export type * from "./tree/types.ts";

/** The TOML between the `---` lines; the span covers just that text. */
export interface FrontMatter extends Span {
  readonly text: string;
}

export interface SyntaxTree extends Span {
  readonly kind: "file";
  readonly frontMatter: FrontMatter | undefined;
  /** The opening `/// @module` comment. */
  readonly doc: string | undefined;
  readonly items: readonly Stmt[];
}

export type Node =
  | SyntaxTree
  | Stmt
  | Expr
  | Pattern
  | TypeExpr
  | Annotation
  | Argument
  | Clause
  | FieldDecl
  | FieldInit
  | FieldPattern
  | Handler
  | IfArm
  | ImportedName
  | Interpolation
  | MatchArm
  | Param
  | TypeParam
  | Variant;
