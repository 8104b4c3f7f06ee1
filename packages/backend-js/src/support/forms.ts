/** Declared types, reduced to what matters where values pass between JavaScript and Shape. They are plain JSON. */

export type Form =
  | { readonly kind: "any" | "void" | "int" | "number" | "decimal" | "bool" | "string" | "char" }
  /** A `number` in a place that holds it without a box. */
  | { readonly kind: "unboxed" }
  | { readonly kind: "option" | "array" | "set" | "map" | "tuple" | "union"; readonly parts: readonly Form[] }
  /** The result comes last. */
  | { readonly kind: "function"; readonly parts: readonly Form[] }
  | { readonly kind: "struct" | "enum"; readonly records: readonly RecordForm[] }
  /** A type of the program's own, which may contain itself. */
  | { readonly kind: "named"; readonly name: string };

/** A struct or one variant. It has the parts of a `Layout`, and a form for each key. */
export interface RecordForm {
  readonly type: string;
  readonly variant: string;
  readonly keys: readonly string[];
  readonly fields: readonly Form[];
}

/** What each named type stands for, which is never another name. */
export type NamedForms = ReadonlyMap<string, Form>;

export const ANY_FORM: Form = { kind: "any" };
