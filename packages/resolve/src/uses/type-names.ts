/** What the name in a written type stands for. */
import type { NamedType, TypeExpr } from "@shapec/syntax";
import type { Namespace } from "../model/namespace.ts";
import type { EnumSymbol, StructSymbol, TypeSymbol } from "../model/symbols.ts";

const spelled = (name: string, others = ""): [string, string][] =>
  (others ? others.split(" ") : [name]).map((spelling) => [spelling, name]);

/** For each way to write a core type, its name at run time or, for a sized int, its width. */
export const CORE_TYPES: ReadonlyMap<string, string> = new Map([
  ...spelled("int", "int Int i64 integer isize usize"),
  ...spelled("number", "number Number float Float f64 f32"),
  ...spelled("decimal", "decimal Decimal"),
  ...spelled("string", "string String"),
  ...spelled("bool", "bool Bool boolean Boolean"),
  ...spelled("unit", "void"),
  ...spelled("range", "Range"),
  ...spelled("array", "Array Vec array"),
  ...spelled("object", "object Object"),
  ...spelled("function", "function Function"),
  ...spelled("u8", "u8 byte"),
  ..."char Option Result i8 i16 i32 u16 u32 u64 HashMap Set Deque PriorityQueue Iterator"
    .split(" ")
    .flatMap((name) => spelled(name)),
]);

/** Aliases are followed this far, which also ends a cycle of them. */
export const MAX_ALIAS_DEPTH = 300;

/** The declaration that a written name means. Without one it is a built-in type, a type parameter or a slip. */
export function findType(
  namespace: Namespace,
  { name }: NamedType,
): Exclude<TypeSymbol, { kind: "opaque" }> | undefined {
  const symbol = name.includes(":") ? namespace.findPath("types", name.split("::")) : namespace.find("types", name);
  return symbol?.kind === "opaque" ? undefined : symbol;
}

/** What the aliases lead to: a declaration, or a type as it is written. */
function unaliased(start: TypeSymbol): TypeSymbol | TypeExpr | undefined {
  let symbol = start;
  for (let depth = 0; symbol.kind === "alias" && depth < MAX_ALIAS_DEPTH; depth++) {
    const { type } = symbol.decl;
    const next = type?.kind === "namedType" && findType(symbol.namespace, type);
    if (!next) return type;
    symbol = next;
  }
  return symbol;
}

/** The struct or enum that the symbol is, or is an alias of. */
export function recordTypeOf(symbol: TypeSymbol | undefined): StructSymbol | EnumSymbol | undefined {
  const target = symbol && unaliased(symbol);
  return target?.kind === "struct" || target?.kind === "enum" ? target : undefined;
}

/** Whether a literal may be written with its name: it is a struct, or an alias of one or of an object type. */
export function hasLiteral(symbol: TypeSymbol): boolean {
  return recordTypeOf(symbol)?.kind === "struct" || nameOf(unaliased(symbol)) === "object";
}

/** The name that values of the type have at run time. */
export function runtimeName(namespace: Namespace, written: TypeExpr): string {
  if (written.kind !== "namedType") return nameOf(written) ?? "";
  const symbol = findType(namespace, written);
  return nameOf(symbol ? unaliased(symbol) : written) ?? written.name;
}

function nameOf(type: TypeSymbol | TypeExpr | undefined): string | undefined {
  switch (type?.kind) {
    case "struct":
      return type.layout.type;
    case "enum":
      return type.name;
    case "namedType":
      return CORE_TYPES.get(type.name)?.replace(/^[iu]\d+$/, "int");
    case "objectType":
      return "object";
    case "tupleType":
      return "array";
    case "functionType":
      return "function";
    case "unionType":
      return "";
    default:
      return undefined;
  }
}

/** Those that are in scope under their own name. */
export function enumsWithVariant(namespace: Namespace, variant: string): EnumSymbol[] {
  const owners = namespace.program.variantOwners.get(variant) ?? [];
  return owners.filter((owner) => namespace.find("types", owner.decl.name.name) === owner);
}
