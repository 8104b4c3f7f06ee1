import type { Span } from "@shapec/ir";
import type { Expr, Name } from "./expressions.ts";
import type { FieldDecl } from "./statements.ts";

export type TypeExpr = NamedType | CompoundType | ObjectType | FunctionType;

/** `int`, `m::Point`, `Map<K, V>`. `T[]` is `Array<T>`, `T?` is `Option<T>` and `()` is `void`. */
export interface NamedType extends Span {
  readonly kind: "namedType";
  /** Segments joined by `::`. A constant argument, as in `Matrix<3>`, is a type named by its digits. */
  readonly name: string;
  readonly args: readonly TypeExpr[];
}

/** `[A, B]`, `A | B`, `A + B`, `dyn A + B`. */
export interface CompoundType extends Span {
  readonly kind: "tupleType" | "unionType" | "intersectionType" | "dynType";
  readonly members: readonly TypeExpr[];
}

interface ObjectType extends Span {
  readonly kind: "objectType";
  readonly fields: readonly FieldDecl[];
}

interface FunctionType extends Span {
  readonly kind: "functionType";
  readonly params: readonly TypeExpr[];
  readonly result: TypeExpr;
}

/** `T: A + B = Default`, or `const N: int = 3`, whose type is its one bound. `where` clauses add to `bounds`. */
export interface TypeParam extends Span {
  readonly kind: "typeParam";
  readonly name: Name;
  readonly isConst: boolean;
  readonly bounds: readonly TypeExpr[];
  readonly defaultType: TypeExpr | undefined;
  readonly defaultValue: Expr | undefined;
}
