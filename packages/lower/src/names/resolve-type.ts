/** Turns written types into static types. Type parameters, traits and names that we do not know are all unknown. */

import type { FieldInit, NamedType, TypeExpr } from "@shapec/syntax";
import type { BuiltinHint, BuiltinMethod } from "../model/host.ts";
import type { Namespace } from "../model/namespace.ts";
import * as types from "../model/static-type.ts";
import { ARRAY, containing, INT, NUMBER, newType, SIZED, type Type, UNKNOWN } from "../model/static-type.ts";
import type { AliasSymbol, EnumSymbol, StructSymbol, TypeSymbol } from "../model/symbols.ts";

const named = (type: Type, ...names: string[]): [string, Type][] => names.map((name) => [name, type]);

const COLLECTIONS: ReadonlyMap<string, Type> = new Map(
  ["HashMap", "Set", "Deque", "PriorityQueue", "Iterator"].map((name) => [name, newType("builtin", name)]),
);

const BUILTIN_TYPES: ReadonlyMap<string, Type> = new Map([
  ...named(INT, "int", "Int", "i64", "integer", "isize", "usize"),
  ...named(NUMBER, "number", "Number", "float", "Float", "f64", "f32"),
  ...named(types.DECIMAL, "decimal", "Decimal"),
  ...named(types.STRING, "string", "String"),
  ...named(types.BOOL, "bool", "Bool", "boolean", "Boolean"),
  ...named(types.CHAR, "char"),
  ...named(types.UNIT_TYPE, "void"),
  ...named(types.RANGE, "Range"),
  ...named(ARRAY, "Array", "Vec", "array"),
  ...named(types.OBJECT, "object", "Object"),
  ...named(types.FUNCTION, "function", "Function"),
  ...named(types.OPTION, "Option"),
  ...named(types.RESULT, "Result"),
  ...named(SIZED.u8, "byte"),
  ...Object.entries(SIZED),
  ...COLLECTIONS,
]);

/**
 * `number` is more than a hint: it makes `/` divide as floats, even the ints that a variable is given later. So which
 * calls have that type is a rule of the language, and does not follow from what they return.
 */
const TYPED_AS_NUMBER: ReadonlySet<string> = new Set(
  "sqrt ceil floor round pow sin cos tan exp ln log mean".split(" "),
);

/** What a built-in's declaration says of its result. A function gives its name, and a method does not. */
export function resultOf({ returns }: BuiltinHint, name = ""): Type {
  if (TYPED_AS_NUMBER.has(name)) return NUMBER;
  return (returns !== undefined && returns !== "number" && BUILTIN_TYPES.get(returns)) || UNKNOWN;
}

/** Whether the method belongs to a type of the library, such as a table or a date. */
export function isNative({ receiver }: BuiltinMethod): boolean {
  return /^[A-Z]/.test(receiver) && !COLLECTIONS.has(receiver);
}

/** Aliases are followed by recursion, which this bounds; it also ends a cycle of them. */
const MAX_DEPTH = 300;

export function resolveType(namespace: Namespace, written: TypeExpr | undefined, depth = 0): Type {
  if (written === undefined || depth > MAX_DEPTH) return UNKNOWN;
  switch (written.kind) {
    case "namedType":
      return resolveNamed(namespace, written, depth + 1);
    case "objectType": {
      const known = written.fields.map(
        ({ name, type }) => [name.name, resolveType(namespace, type, depth + 1)] as const,
      );
      return newType("object", "object", { fields: new Map(known) });
    }
    case "unionType":
      return newType("union", "", {
        members: written.members.map((member) => resolveType(namespace, member, depth + 1)),
      });
    case "tupleType":
      return ARRAY;
    case "functionType":
      return types.FUNCTION;
    default:
      return UNKNOWN;
  }
}

function resolveNamed(namespace: Namespace, written: NamedType, depth: number): Type {
  const { name } = written;
  const symbol = name.includes(":") ? namespace.findPath("types", name.split("::")) : namespace.find("types", name);
  if (symbol && symbol.kind !== "opaque") {
    namespace.program.refer(written, symbol.decl.name);
    return typeOfSymbol(symbol, depth);
  }
  const type = BUILTIN_TYPES.get(name) ?? UNKNOWN;
  return type.element === UNKNOWN ? containing(type, resolveType(namespace, written.args[0], depth)) : type;
}

export function typeOfSymbol(symbol: TypeSymbol, depth = 0): Type {
  switch (symbol.kind) {
    case "struct":
      symbol.type ??= newType("struct", symbol.layout.type, { symbol });
      return symbol.type;
    case "enum":
      symbol.type ??= newType("enum", symbol.name, { symbol });
      return symbol.type;
    case "alias":
      return symbol.type ?? resolveAlias(symbol, depth);
    default:
      return UNKNOWN;
  }
}

function resolveAlias(symbol: AliasSymbol, depth: number): Type {
  const { namespace, decl } = symbol;
  symbol.type = UNKNOWN;
  symbol.type = withOverrides(namespace, resolveType(namespace, decl.type, depth), decl.overrides);
  return symbol.type;
}

export function withOverrides(namespace: Namespace, type: Type, fields: readonly FieldInit[]): Type {
  if (fields.length === 0) return type;
  const overrides = new Map(type.overrides);
  for (const { key, value } of fields) overrides.set(key.name, { value, namespace });
  return newType(type.kind, type.name, { ...type, overrides });
}

/** A type parameter hides a type of the same name. */
export function typeInside(owner: TypeOwner, written: TypeExpr | undefined): Type {
  const name = written?.kind === "namedType" ? written.name : undefined;
  for (const param of owner.decl.typeParams) if (param.name.name === name) return UNKNOWN;
  return resolveType(owner.namespace, written);
}

interface TypeOwner {
  readonly namespace: Namespace;
  readonly decl: Pick<StructSymbol["decl"], "typeParams">;
}

export function fieldType(type: Type, name: string): Type {
  if (type.symbol?.kind === "struct") return typeInside(type.symbol, type.symbol.fields.get(name)?.type);
  return type.fields?.get(name) ?? UNKNOWN;
}

/** Those that are in scope under their own name. */
export function enumsWithVariant(namespace: Namespace, variant: string): EnumSymbol[] {
  const owners = namespace.program.variantOwners.get(variant) ?? [];
  return owners.filter((owner) => namespace.find("types", owner.decl.name.name) === owner);
}
