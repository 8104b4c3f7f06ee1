/**
 * The syntax tree: plain data, tagged by `kind`. Every node is a span.
 *
 * Depth is bounded by the parser's nesting limit, except along the left spine of a chain: `left` of `binary` and
 * `fuzzy`, `callee` of `call`, `object` of `field`, `index` and `methodCall`, `operand` of `cast`, `try`, `using` and
 * `instanceOf`, and the first argument of a call that was written with `|>`. Walk those with a loop.
 *
 * Half-typed code has nodes too. A missing name is a `name` that is empty, as in `p.` and `Color::`; a missing
 * expression is `invalid`; and a bracket or an interpolation that is not closed reaches as far as the cursor may be.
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

/** With its markers, and without the line break that ends it. */
export interface Comment extends Span {
  readonly style: "line" | "doc" | "block";
}

/** A node's spelling is the text of its span. Comments leave no nodes, and are in a table. */
export interface SyntaxTree extends Span {
  readonly kind: "file";
  readonly frontMatter: FrontMatter | undefined;
  /** The opening `/// @module` comment. */
  readonly doc: string | undefined;
  readonly items: readonly Stmt[];
  /** In source order. One within an interpolation is part of its string. */
  readonly comments: readonly Comment[];
  /** The ids of its names are below this. */
  readonly nameCount: number;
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
