/** The types that the checker infers. They only ever warn: nothing that runs depends on one. */
import type { Span } from "@shapec/ir";
import type { EnumSymbol, FunctionSymbol, StructSymbol, TraitSymbol } from "@shapec/resolve";
import type { Binary } from "@shapec/syntax";

export type TypeKind = "unknown" | "never" | "named" | "tuple" | "object" | "function" | "union" | "variable";

interface Details {
  /** Of an object. */
  readonly fields?: ReadonlyMap<string, Type>;
  /** Of an object: it has no other fields. */
  readonly isExact?: boolean;
  /** Of a function. Its `args` are its parameters. */
  readonly result?: Type;
  /** Of a function: how many arguments it needs. Without this, nothing is known of its parameters. */
  readonly required?: number;
  /** What a named type or a function is declared by, or the trait that bounds a variable. */
  readonly symbol?: StructSymbol | EnumSymbol | TraitSymbol | FunctionSymbol;
  /** Where a collection's type is written. */
  readonly origin?: Span;
  /** Of an int: the division of ints that it comes from. */
  readonly quotient?: Binary;
  /** Of a union: the branches of one `if` give its members, and nothing has told them apart since. */
  readonly isChoice?: boolean;
}

const NO_DETAILS: Details = {};

/** Larger types lose their parts. That bounds each operation on a type, and ends types that grow forever. */
const MAX_SIZE = 64;

export class Type {
  readonly size: number;

  constructor(
    readonly kind: TypeKind,
    readonly name: string,
    /** Type arguments, or a tuple's elements, a union's members or a function's parameters. */
    readonly args: readonly Type[] = [],
    readonly details: Details = NO_DETAILS,
  ) {
    let size = 1 + (details.result?.size ?? 0);
    for (const arg of args) size += arg.size;
    if (details.fields) for (const field of details.fields.values()) size += field.size;
    this.size = size;
  }

  arg(index: number): Type {
    return this.args[index] ?? UNKNOWN;
  }
}

export const UNKNOWN = new Type("unknown", "any");
/** Not known yet, as the elements of `[]` are. Unlike `UNKNOWN`, it gives way to any type that joins it. */
export const HOLE = new Type("unknown", "_");
/** Of an expression that does not end, such as `return`. */
export const NEVER = new Type("never", "never");

const simple = (name: string): Type => new Type("named", name);
export const INT = simple("int");
export const NUMBER = simple("number");
/** A `number` that may well be whole, such as the result of `floor`. It will do for an int. */
export const WHOLE = simple("number");
export const DECIMAL = simple("decimal");
export const STRING = simple("string");
export const CHAR = simple("char");
export const BOOL = simple("bool");
export const NONE = simple("None");
export const UNIT = simple("void");
export const RANGE = simple("Range");
export const DATE_TIME = simple("DateTime");
export const DURATION = simple("Duration");
export const FUNCTION = new Type("function", "function", [], { result: UNKNOWN });
export const OBJECT = new Type("object", "object", [], { fields: new Map() });

const SIZED = "i8 i16 i32 u8 u16 u32 u64".split(" ").map(simple);

/** By the name that the runtime and the signatures of built-ins use. */
export const SIMPLE_TYPES: ReadonlyMap<string, Type> = new Map([
  ...[INT, NUMBER, DECIMAL, STRING, CHAR, BOOL, DATE_TIME, DURATION, FUNCTION, OBJECT, UNKNOWN, ...SIZED].map(
    (type) => [type.name, type] as const,
  ),
  ["none", NONE],
  ["unit", UNIT],
  ["range", RANGE],
]);

/** The parts, with the larger ones made unknown if all of them together are too large. */
function bounded(parts: readonly Type[]): readonly Type[] {
  let size = 0;
  for (const part of parts) size += part.size;
  return size < MAX_SIZE ? parts : parts.map((part) => (part.size * parts.length < MAX_SIZE ? part : UNKNOWN));
}

export function named(name: string, args: readonly Type[], details?: Details): Type {
  return new Type("named", name, bounded(args), details);
}

export function arrayOf(element: Type): Type {
  return named("Array", [element]);
}

export function tupleOf(elements: readonly Type[]): Type {
  return elements.length < MAX_SIZE / 2 ? new Type("tuple", "Array", bounded(elements)) : arrayOf(UNKNOWN);
}

export function objectOf(fields: ReadonlyMap<string, Type>, isExact: boolean): Type {
  if (fields.size >= MAX_SIZE / 2) return OBJECT;
  const types = bounded([...fields.values()]);
  return new Type("object", "object", [], {
    fields: new Map(Array.from(fields.keys(), (key, i) => [key, types[i]])),
    isExact,
  });
}

export function functionOf(params: readonly Type[], result: Type, required?: number, symbol?: FunctionSymbol): Type {
  if (params.length >= MAX_SIZE / 2) return FUNCTION;
  const parts = bounded([...params, result]);
  return new Type("function", "function", parts.slice(0, -1), { result: parts[params.length], required, symbol });
}

/** The same type, with each of its parts changed. */
export function mapParts(type: Type, change: (part: Type) => Type): Type {
  const { kind, name, details } = type;
  if (type.size === 1) return type;
  const args = type.args.map(change);
  if (!details.fields && !details.result && args.every((arg, i) => arg === type.args[i])) return type;
  if (kind === "tuple") return tupleOf(args);
  if (kind === "function")
    return functionOf(args, change(details.result ?? UNKNOWN), details.required, functionSymbolOf(type));
  if (!details.fields) return new Type(kind, name, bounded(args), details);
  return objectOf(new Map(Array.from(details.fields, ([key, field]) => [key, change(field)])), !!details.isExact);
}

export function functionSymbolOf({ details: { symbol } }: Type): FunctionSymbol | undefined {
  return symbol?.kind === "function" ? symbol : undefined;
}

export function recordSymbolOf({ details: { symbol } }: Type): StructSymbol | EnumSymbol | undefined {
  return symbol?.kind === "struct" || symbol?.kind === "enum" ? symbol : undefined;
}

export function isSized({ name, details }: Type): boolean {
  return name.length <= 3 && !details.symbol && SIZED.some((sized) => sized.name === name);
}

/** Whether it is the built-in type of that name, and not a user's namesake. */
export function is(type: Type, name: string): boolean {
  return type.name === name && !type.details.symbol && type.kind !== "variable";
}

const RUNTIME_NAMES: ReadonlyMap<string, string> = new Map([
  ["Array", "array"],
  ["Series", "series"],
  ["Range", "range"],
  ["None", "none"],
  ["void", "unit"],
  ...SIZED.map(({ name }) => [name, "int"] as const),
]);

/** What its values are called at run time, which is what methods are filed under. */
export function runtimeNameOf(type: Type): string {
  const symbol = recordSymbolOf(type);
  if (symbol) return symbol.kind === "struct" ? symbol.layout.type : symbol.name;
  return RUNTIME_NAMES.get(type.name) ?? type.name;
}

/** As a programmer would write it. */
export function textOf(type: Type): string {
  return spell(type, ({ name }) => name);
}

/** Equal for types that are the same. */
export function keyOf(type: Type): string {
  return spell(type, (part) =>
    part === WHOLE ? "whole" : `${runtimeNameOf(part)}${functionSymbolOf(part)?.name ?? ""}`,
  );
}

function spell(type: Type, nameOf: (type: Type) => string): string {
  if (type.size === 1) return nameOf(type);
  const { fields, result } = type.details;
  const args = type.args.map((arg) => spell(arg, nameOf));
  if (fields) return `{ ${Array.from(fields, ([key, field]) => `${key}: ${spell(field, nameOf)}`).join(", ")} }`;
  if (type === FUNCTION) return "function";
  if (result) return `${nameOf(type).slice("function".length)}(${args.join(", ")}) => ${spell(result, nameOf)}`;
  if (type.kind === "tuple") return `[${args.join(", ")}]`;
  if (type.kind === "union") {
    const others = args.filter((_, i) => type.args[i] !== NONE).join(" | ");
    return type.args.includes(NONE) ? `Option<${others}>` : others;
  }
  if (is(type, "Result") && type.arg(1).kind === "unknown") args.length = 1;
  return type.args.every(({ kind }) => kind === "unknown") ? nameOf(type) : `${nameOf(type)}<${args.join(", ")}>`;
}
