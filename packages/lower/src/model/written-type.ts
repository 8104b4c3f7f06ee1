/** Turns written types into static types. Type parameters, traits and names that we do not know are all unknown. */

import type { BuiltinHint, BuiltinMethod, Namespace, StructSymbol, TypeSymbol } from "@shapec/resolve";
import { CORE_TYPES, type FunctionSymbol, findType, MAX_ALIAS_DEPTH, type Program } from "@shapec/resolve";
import type { FieldInit, NamedType, TypeExpr } from "@shapec/syntax";
import * as types from "./static-type.ts";
import { ARRAY, containing, INT, NUMBER, newType, SIZED, type StaticType, UNKNOWN } from "./static-type.ts";

const COLLECTIONS: ReadonlyMap<string, StaticType> = new Map(
  ["HashMap", "Set", "Deque", "PriorityQueue", "Iterator"].map((name) => [name, newType("builtin", name)]),
);

const SIMPLE: readonly StaticType[] = [
  INT,
  NUMBER,
  types.DECIMAL,
  types.STRING,
  types.BOOL,
  types.CHAR,
  types.UNIT_TYPE,
];
const COMPOUND: readonly StaticType[] = [types.RANGE, ARRAY, types.OBJECT, types.FUNCTION, types.OPTION, types.RESULT];

const BY_NAME: ReadonlyMap<string, StaticType> = new Map([
  ...[...SIMPLE, ...COMPOUND].map((type) => [type.name, type] as const),
  ...Object.entries(SIZED),
  ...COLLECTIONS,
]);

const BUILTIN_TYPES: ReadonlyMap<string, StaticType> = new Map(
  Array.from(CORE_TYPES, ([spelling, name]) => [spelling, BY_NAME.get(name) as StaticType]),
);

/**
 * `number` is more than a hint: it makes `/` divide as floats, even the ints that a variable is given later. So which
 * calls have that type is a rule of the language, and does not follow from what they return.
 */
const TYPED_AS_NUMBER: ReadonlySet<string> = new Set(
  "sqrt ceil floor round pow sin cos tan exp ln log mean".split(" "),
);

/** What a built-in's declaration says of its result. A function gives its name, and a method does not. */
export function resultOf({ returns }: BuiltinHint, name = ""): StaticType {
  if (TYPED_AS_NUMBER.has(name)) return NUMBER;
  return (returns !== undefined && returns !== "number" && BUILTIN_TYPES.get(returns)) || UNKNOWN;
}

/** Whether the method belongs to a type of the library, such as a table or a date. */
export function isNative({ receiver }: BuiltinMethod): boolean {
  return /^[A-Z]/.test(receiver) && !COLLECTIONS.has(receiver);
}

export function resolveType(namespace: Namespace, written: TypeExpr | undefined, depth = 0): StaticType {
  if (written === undefined || depth > MAX_ALIAS_DEPTH) return UNKNOWN;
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

function resolveNamed(namespace: Namespace, written: NamedType, depth: number): StaticType {
  const { name } = written;
  const symbol = findType(namespace, written);
  if (symbol) return typeOfSymbol(symbol, depth);
  const type = BUILTIN_TYPES.get(name) ?? UNKNOWN;
  return type.element === UNKNOWN ? containing(type, resolveType(namespace, written.args[0], depth)) : type;
}

/** Static types are compared by identity, so each declaration has one. */
const declaredTypes = new WeakMap<TypeSymbol, StaticType>();

export function typeOfSymbol(symbol: TypeSymbol, depth = 0): StaticType {
  let type = declaredTypes.get(symbol);
  if (type) return type;
  if (symbol.kind === "alias") {
    const { namespace, decl } = symbol;
    declaredTypes.set(symbol, UNKNOWN);
    type = withOverrides(namespace, resolveType(namespace, decl.type, depth), decl.overrides);
  } else if (symbol.kind === "struct") type = newType("struct", symbol.layout.type, { symbol });
  else type = symbol.kind === "enum" ? newType("enum", symbol.name, { symbol }) : UNKNOWN;
  declaredTypes.set(symbol, type);
  return type;
}

export function receiverType({ receiver }: FunctionSymbol): StaticType | undefined {
  return receiver && resolveType(receiver.namespace, receiver.written);
}

export function resultType(symbol: FunctionSymbol): StaticType {
  const { returnType } = symbol.decl;
  const isSelf = returnType?.kind === "namedType" && returnType.name === "Self";
  return (isSelf && receiverType(symbol)) || typeInside(symbol, returnType);
}

/** The method that a value of this static type has, if the type settles it. */
export function staticMethod(program: Program, name: string, receiver: StaticType): FunctionSymbol | undefined {
  return receiver.symbol ? program.methods.get(name)?.get(receiver.name) : undefined;
}

export function withOverrides(namespace: Namespace, type: StaticType, fields: readonly FieldInit[]): StaticType {
  if (fields.length === 0) return type;
  const overrides = new Map(type.overrides);
  for (const { key, value } of fields) overrides.set(key.name, { value, namespace });
  return newType(type.kind, type.name, { ...type, overrides });
}

/** A type parameter hides a type of the same name. */
export function typeInside(owner: TypeOwner, written: TypeExpr | undefined): StaticType {
  const name = written?.kind === "namedType" ? written.name : undefined;
  for (const param of owner.decl.typeParams) if (param.name.name === name) return UNKNOWN;
  return resolveType(owner.namespace, written);
}

interface TypeOwner {
  readonly namespace: Namespace;
  readonly decl: Pick<StructSymbol["decl"], "typeParams">;
}

export function fieldType(type: StaticType, name: string): StaticType {
  if (type.symbol?.kind === "struct") return typeInside(type.symbol, type.symbol.fields.get(name)?.type);
  return type.fields?.get(name) ?? UNKNOWN;
}
