import type { Span } from "@shapec/ir";
import type { Literal, Name } from "./expressions.ts";
import type { TypeExpr } from "./types.ts";

/** One family serves `match`, `for`, `let`, parameters and destructuring assignment. A bare `Name` binds. */
export type Pattern =
  | Name
  | Literal
  | WildcardPattern
  | TypedPattern
  | ArrayPattern
  | ObjectPattern
  | RestPattern
  | VariantPattern
  | DecomposePattern;

interface WildcardPattern extends Span {
  readonly kind: "wildcard";
}

/** `n: int`, which matches by type. */
export interface TypedPattern extends Span {
  readonly kind: "typedPattern";
  readonly name: Name;
  readonly type: TypeExpr;
}

export interface ArrayPattern extends Span {
  readonly kind: "arrayPattern";
  readonly elements: readonly Pattern[];
}

/** `...name`, as an element of an array pattern, the rest of an object pattern, or a parameter. */
export interface RestPattern extends Span {
  readonly kind: "restPattern";
  readonly name: Name;
}

/** `key: pattern`; in the shorthand `{ key }`, the pattern is the key itself. */
export interface FieldPattern extends Span {
  readonly kind: "fieldPattern";
  readonly key: Name;
  readonly pattern: Pattern;
}

export interface ObjectPattern extends Span {
  readonly kind: "objectPattern";
  readonly fields: readonly FieldPattern[];
  readonly rest: RestPattern | undefined;
}

/** `Color::Red`, `Some(x)`, `Ok`, `Shape::Rect { w, h }`, `Point { x }`. A bare `None` is the literal. */
export interface VariantPattern extends Span {
  readonly kind: "variantPattern";
  /** The last segment is the variant or struct. */
  readonly path: readonly Name[];
  /** At most one of `elements` and `fields` is present. */
  readonly elements: readonly Pattern[] | undefined;
  readonly fields: readonly FieldPattern[] | undefined;
}

/** `(a: A, b: { x, y })` splits an object by the fields of each type. A bare field has the type `any`. */
interface DecomposePattern extends Span {
  readonly kind: "decomposePattern";
  readonly parts: readonly TypedPattern[];
}
