/** What declarations say of values. Nothing checks it at run time, so it may narrow a verdict but never justify a rewrite. */
import type { Const } from "../graph/function.ts";
import type { Span } from "../source/span.ts";

/** A type is a graph, with cycles where it is recursive. */
export interface DeclaredType {
  /** `unknown` stands for no type at all, for `any` and for a type parameter. */
  readonly kind: "unknown" | "builtin" | "record" | "function" | "union";
  /** What its values are called at run time: `array`, `HashMap`, `object`, `geo::Point`. */
  readonly name: string;
  /** Empty unless it is one variant of an enum. */
  readonly variant: string;
  /** A record's fields, or a collection's `ELEMENT` and `KEY`. */
  readonly parts: ReadonlyMap<string, DeclaredType>;
  /** Of a union: also the variants of an enum, the two sides of an Option, and the types that implement a trait. */
  readonly members: readonly DeclaredType[];
}

/** Keys of `parts` that no field can have. */
export const ELEMENT = "[]";
export const KEY = "[key]";

export interface DeclaredFunction {
  /** Qualified within its file, as an annotated item's is. */
  readonly name: string;
  readonly kind: "function" | "method";
  readonly nameSpan: Span;
  /** One for each parameter of the body. A reference is a cell that holds a value of its type. */
  params(): readonly { readonly type: DeclaredType; readonly isCell: boolean }[];
  /** For each parameter that has a default: what a call passes if it leaves the argument out. */
  omitted?(): readonly (Const | undefined)[];
}
