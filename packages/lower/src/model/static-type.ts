/**
 * What lowering knows of a value. Declared types are not checked, so this is a hint: it chooses operators and methods,
 * as upstream does, and finds everyday mistakes, but no instruction assumes that it holds.
 */

import type { EnumSymbol, Namespace, Signature, StructSymbol } from "@shapec/resolve";
import type { Expr, IntWidth } from "@shapec/syntax";

type TypeKind =
  | "unknown"
  | "int"
  | "sized"
  | "number"
  | "array"
  | "option"
  | "result"
  | "object"
  | "struct"
  | "enum"
  | "function"
  | "union"
  /** Any other built-in type; `name` says which. */
  | "builtin";

/** The value of a comptime field, with the names that it is written among. */
export interface ComptimeField {
  readonly value: Expr;
  readonly namespace: Namespace;
}

export interface Type {
  readonly kind: TypeKind;
  /** The name that its values have at run time. */
  readonly name: string;
  readonly width?: IntWidth;
  /** Of an array, an Option, or a Result that is Ok. */
  readonly element?: Type;
  readonly symbol?: StructSymbol | EnumSymbol;
  /** The comptime fields that an alias or a cast overrides. */
  readonly overrides?: ReadonlyMap<string, ComptimeField>;
  /** What is known of an object. */
  readonly fields?: ReadonlyMap<string, Type>;
  /** Whether the object has no other fields. */
  readonly isExact?: boolean;
  /** How `.type()` spells a generic struct, such as `Pair<int, string>`. */
  readonly spelling?: string;
  readonly signature?: Signature;
  /** Of a function that has a signature. */
  readonly result?: Type;
  readonly members?: readonly Type[];
}

/** All types have the same fields in the same order, which keeps reading them fast. */
export function newType(kind: TypeKind, name: string, parts: Partial<Type> = {}): Type {
  const { width, element, symbol, overrides, fields, isExact, spelling, signature, result, members } = parts;
  return { kind, name, width, element, symbol, overrides, fields, isExact, spelling, signature, result, members };
}

export const UNKNOWN: Type = newType("unknown", "");
export const INT: Type = newType("int", "int");
export const NUMBER: Type = newType("number", "number");
export const DECIMAL: Type = newType("builtin", "decimal");
export const STRING: Type = newType("builtin", "string");
export const CHAR: Type = newType("builtin", "char");
export const BOOL: Type = newType("builtin", "bool");
/** What `<` and its kin give when an operand may be an array: a bool, or a series of them. */
export const BOOL_OR_SERIES: Type = newType("builtin", "bool");
/** The `ctx` of an annotation's handler, and what its `get` gives. */
export const CONTEXT: Type = newType("object", "object");
export const EMPTY_MAP: Type = newType("builtin", "HashMap");
export const UNIT_TYPE: Type = newType("builtin", "unit");
export const RANGE: Type = newType("builtin", "range", { element: INT });
export const ARRAY: Type = newType("array", "array", { element: UNKNOWN });
export const OBJECT: Type = newType("object", "object");
export const FUNCTION: Type = newType("function", "function");
export const OPTION: Type = newType("option", "Option", { element: UNKNOWN });
export const RESULT: Type = newType("result", "Result", { element: UNKNOWN });

const sized = (width: IntWidth): Type => newType("sized", "int", { width });

export const SIZED: Readonly<Record<IntWidth, Type>> = {
  i8: sized("i8"),
  i16: sized("i16"),
  i32: sized("i32"),
  u8: sized("u8"),
  u16: sized("u16"),
  u32: sized("u32"),
  u64: sized("u64"),
};

/** An array, Option or Result of another element type. */
export function containing(container: Type, element: Type): Type {
  return element === UNKNOWN ? container : newType(container.kind, container.name, { element });
}

export function elementOf(type: Type): Type {
  return type.element ?? UNKNOWN;
}

/** Whether a value of the type may be of any kind. */
export function isOpen({ kind }: Type): boolean {
  return kind === "unknown" || kind === "option" || kind === "union";
}

export function isNumeric(type: Type): boolean {
  return type.kind === "int" || type.kind === "number" || type.kind === "sized";
}

/** What is known of a value that has either type. */
export function joinTypes(a: Type, b: Type): Type {
  let left = a;
  let right = b;
  while (left !== right && left.element && right.element && left.kind === right.kind) {
    left = left.element;
    right = right.element;
  }
  return left === right || (left.symbol && left.symbol === right.symbol && left.overrides === right.overrides)
    ? a
    : UNKNOWN;
}

/** What stays true of an inferred type when parts of the value are assigned. */
export function afterMutation(type: Type): Type {
  if (type.kind === "object") return OBJECT;
  if (type === EMPTY_MAP) return UNKNOWN;
  return type.kind === "array" && !isNumeric(elementOf(type)) ? ARRAY : type;
}

/** What is worth assuming of an inferred type when the whole variable is assigned. */
export function afterReassignment(type: Type): Type {
  return isNumeric(type) ? type : type.kind === "array" ? afterMutation(type) : UNKNOWN;
}

export function bitsOf(width: IntWidth): number {
  return Number(width.slice(1));
}

export function isSigned(width: IntWidth): boolean {
  return width.startsWith("i");
}

/** The type as a programmer would write it. */
export function describeType(type: Type): string {
  return type.width ?? type.spelling ?? type.symbol?.decl.name.name ?? type.name;
}
