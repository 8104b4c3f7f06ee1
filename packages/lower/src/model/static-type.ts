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

export interface StaticType {
  readonly kind: TypeKind;
  /** The name that its values have at run time. */
  readonly name: string;
  readonly width?: IntWidth;
  /** Of an array, an Option, or a Result that is Ok. */
  readonly element?: StaticType;
  readonly symbol?: StructSymbol | EnumSymbol;
  /** The comptime fields that an alias or a cast overrides. */
  readonly overrides?: ReadonlyMap<string, ComptimeField>;
  /** What is known of an object. */
  readonly fields?: ReadonlyMap<string, StaticType>;
  /** Whether the object has no other fields. */
  readonly isExact?: boolean;
  /** How `.type()` spells a generic struct, such as `Pair<int, string>`. */
  readonly spelling?: string;
  readonly signature?: Signature;
  /** Of a function that has a signature. */
  readonly result?: StaticType;
  readonly members?: readonly StaticType[];
}

/** All types have the same fields in the same order, which keeps reading them fast. */
export function newType(kind: TypeKind, name: string, parts: Partial<StaticType> = {}): StaticType {
  const { width, element, symbol, overrides, fields, isExact, spelling, signature, result, members } = parts;
  return { kind, name, width, element, symbol, overrides, fields, isExact, spelling, signature, result, members };
}

export const UNKNOWN: StaticType = newType("unknown", "");
export const INT: StaticType = newType("int", "int");
export const NUMBER: StaticType = newType("number", "number");
export const DECIMAL: StaticType = newType("builtin", "decimal");
export const STRING: StaticType = newType("builtin", "string");
export const CHAR: StaticType = newType("builtin", "char");
export const BOOL: StaticType = newType("builtin", "bool");
/** What `<` and its kin give when an operand may be an array: a bool, or a series of them. */
export const BOOL_OR_SERIES: StaticType = newType("builtin", "bool");
/** The `ctx` of an annotation's handler, and what its `get` gives. */
export const CONTEXT: StaticType = newType("object", "object");
export const EMPTY_MAP: StaticType = newType("builtin", "HashMap");
export const UNIT_TYPE: StaticType = newType("builtin", "unit");
export const RANGE: StaticType = newType("builtin", "range", { element: INT });
export const ARRAY: StaticType = newType("array", "array", { element: UNKNOWN });
export const OBJECT: StaticType = newType("object", "object");
export const FUNCTION: StaticType = newType("function", "function");
export const OPTION: StaticType = newType("option", "Option", { element: UNKNOWN });
export const RESULT: StaticType = newType("result", "Result", { element: UNKNOWN });

const sized = (width: IntWidth): StaticType => newType("sized", "int", { width });

export const SIZED: Readonly<Record<IntWidth, StaticType>> = {
  i8: sized("i8"),
  i16: sized("i16"),
  i32: sized("i32"),
  u8: sized("u8"),
  u16: sized("u16"),
  u32: sized("u32"),
  u64: sized("u64"),
};

/** An array, Option or Result of another element type. */
export function containing(container: StaticType, element: StaticType): StaticType {
  return element === UNKNOWN ? container : newType(container.kind, container.name, { element });
}

export function elementOf(type: StaticType): StaticType {
  return type.element ?? UNKNOWN;
}

/** Whether a value of the type may be of any kind. */
export function isOpen({ kind }: StaticType): boolean {
  return kind === "unknown" || kind === "option" || kind === "union";
}

export function isNumeric(type: StaticType): boolean {
  return type.kind === "int" || type.kind === "number" || type.kind === "sized";
}

/** What is known of a value that has either type. */
export function joinTypes(a: StaticType, b: StaticType): StaticType {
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
export function afterMutation(type: StaticType): StaticType {
  if (type.kind === "object") return OBJECT;
  if (type === EMPTY_MAP) return UNKNOWN;
  return type.kind === "array" && !isNumeric(elementOf(type)) ? ARRAY : type;
}

/** What is worth assuming of an inferred type when the whole variable is assigned. */
export function afterReassignment(type: StaticType): StaticType {
  return isNumeric(type) ? type : type.kind === "array" ? afterMutation(type) : UNKNOWN;
}

export function bitsOf(width: IntWidth): number {
  return Number(width.slice(1));
}

export function isSigned(width: IntWidth): boolean {
  return width.startsWith("i");
}

/** The type as a programmer would write it. */
export function describeType(type: StaticType): string {
  return type.width ?? type.spelling ?? type.symbol?.decl.name.name ?? type.name;
}
