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

/** All have the same fields in the same order, which keeps reading them fast. */
function uniform({ fields, isExact, result, required, symbol, origin, quotient, isChoice }: Details): Details {
  return { fields, isExact, result, required, symbol, origin, quotient, isChoice };
}

const NO_DETAILS = uniform({});
export const NO_TYPES: readonly Type[] = [];

const family = (name: string, members = name): (readonly [string, string])[] =>
  members.split(" ").map((member) => [member, name]);

/** Built-in types of one family stand in for one another. Nothing is claimed of one that has no family. */
const FAMILIES: ReadonlyMap<string, string> = new Map([
  ...family("number", "int number decimal i8 i16 i32 u8 u16 u32 u64"),
  ...family("string", "string char"),
  ...family("array", "Array Series Range Table"),
  ..."bool None void HashMap Set Deque PriorityQueue Iterator Result DateTime Duration Mutex Atomic Lazy"
    .split(" ")
    .flatMap((name) => family(name)),
]);

function familyFor(kind: TypeKind, name: string, { symbol }: Details): string | undefined {
  if (kind === "function" || kind === "union") return kind;
  if (kind === "object" || symbol?.kind === "struct" || symbol?.kind === "enum") return "record";
  return (kind === "named" || kind === "tuple") && !symbol ? FAMILIES.get(name) : undefined;
}

/** Larger types lose their parts. That bounds each operation on a type, and ends types that grow forever. */
const MAX_SIZE = 64;

export class Type {
  readonly details: Details;
  readonly size: number;
  /** `record` for structs, enums and objects. Undefined where a value may be anything. */
  readonly family: string | undefined;
  readonly hasVariables: boolean;
  /** The arrays of it, once somebody has asked for that type. */
  array: Type | undefined = undefined;

  constructor(
    readonly kind: TypeKind,
    readonly name: string,
    /** Type arguments, or a tuple's elements, a union's members or a function's parameters. */
    readonly args: readonly Type[] = NO_TYPES,
    details: Details = NO_DETAILS,
  ) {
    this.details = details === NO_DETAILS ? details : uniform(details);
    const { result, fields } = this.details;
    let size = 1 + (result?.size ?? 0);
    let hasVariables = kind === "variable" || (result?.hasVariables ?? false);
    const parts = fields ? [...fields.values()] : args;
    for (const part of parts) {
      size += part.size;
      hasVariables ||= part.hasVariables;
    }
    this.size = size;
    this.hasVariables = hasVariables;
    this.family = familyFor(kind, name, this.details);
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
  if (sizeOf(parts) < MAX_SIZE) return parts;
  return parts.map((part) => (part.size * parts.length < MAX_SIZE ? part : UNKNOWN));
}

function sizeOf(parts: readonly Type[]): number {
  let size = 0;
  for (const part of parts) size += part.size;
  return size;
}

export function named(name: string, args: readonly Type[], details?: Details): Type {
  return new Type("named", name, bounded(args), details);
}

export function arrayOf(element: Type): Type {
  element.array ??= named("Array", [element]);
  return element.array;
}

export function tupleOf(elements: readonly Type[]): Type {
  return elements.length < MAX_SIZE / 2 ? new Type("tuple", "Array", bounded(elements)) : arrayOf(UNKNOWN);
}

export function objectOf(fields: ReadonlyMap<string, Type>, isExact: boolean): Type {
  if (fields.size >= MAX_SIZE / 2) return OBJECT;
  const given = [...fields.values()];
  const types = bounded(given);
  const kept = types === given ? fields : new Map(Array.from(fields.keys(), (key, i) => [key, types[i]]));
  return new Type("object", "object", NO_TYPES, { fields: kept, isExact });
}

export function functionOf(params: readonly Type[], result: Type, required?: number, symbol?: FunctionSymbol): Type {
  if (params.length >= MAX_SIZE / 2) return FUNCTION;
  if (sizeOf(params) + result.size < MAX_SIZE)
    return new Type("function", "function", params, { result, required, symbol });
  const parts = bounded([...params, result]);
  return new Type("function", "function", parts.slice(0, -1), { result: parts[params.length], required, symbol });
}

/** The same type, with each of its parts changed. */
export function mapParts(type: Type, change: (part: Type) => Type): Type {
  const { kind, name, details } = type;
  if (type.size === 1) return type;
  const args = type.args.map((arg) => change(arg));
  if (!details.fields && !details.result && args.every((arg, i) => arg === type.args[i])) return type;
  if (kind === "tuple") return tupleOf(args);
  if (kind === "function")
    return functionOf(args, change(details.result ?? UNKNOWN), details.required, functionSymbolOf(type));
  if (kind === "named" && name === "Array" && details === NO_DETAILS) return arrayOf(args[0]);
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
  return name.length <= 3 && name !== "int" && !details.symbol && SIZED.some((sized) => sized.name === name);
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
