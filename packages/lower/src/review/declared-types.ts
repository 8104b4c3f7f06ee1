/**
 * Written types in full, with their type arguments and the fields of what they name. Lowering's static types keep only
 * what chooses an operator; these are for the checks, and are made only when one asks.
 */
import { type DeclaredType, ELEMENT, KEY } from "@shapec/ir";
import type { EnumSymbol, FunctionSymbol, Namespace, StructSymbol, TraitSymbol, TypeSymbol } from "@shapec/resolve";
import type { FieldDecl, NamedType, Param, TypeExpr, TypeParam } from "@shapec/syntax";
import { type Type, UNKNOWN } from "../model/static-type.ts";
import { resolveType } from "../model/written-type.ts";

/** Aliases and type arguments are followed this deep, which also ends those that grow forever. */
const MAX_NESTING = 24;

type Parts = ReadonlyMap<string, WrittenType>;

export class WrittenType implements DeclaredType {
  private static count = 0;
  readonly id = WrittenType.count++;
  /** Of a function, as far as they are written. */
  params: readonly WrittenType[] = [];
  private made: Parts | undefined;

  constructor(
    readonly kind: DeclaredType["kind"],
    readonly name: string,
    /** As a programmer would write it. */
    readonly text: string,
    /** Called on first use, since a field may have the type itself. */
    private readonly makeParts: () => Iterable<readonly [string, WrittenType]> = () => [],
    readonly members: readonly WrittenType[] = [],
    readonly variant = "",
    readonly symbol?: StructSymbol | EnumSymbol,
  ) {}

  get parts(): Parts {
    this.made ??= new Map(this.makeParts());
    return this.made;
  }
}

export const ANYTHING = new WrittenType("unknown", "", "any");
export const FUNCTION = new WrittenType("function", "function", "function");
export const OBJECT = new WrittenType("record", "object", "object");

const simple = new Map<string, WrittenType>();

export function builtinType(name: string): WrittenType {
  const type = simple.get(name) ?? new WrittenType("builtin", name, name === "none" ? "None" : name);
  simple.set(name, type);
  return type;
}

export function collectionOf(name: string, element: WrittenType, key?: WrittenType): WrittenType {
  const inner = element === ANYTHING && !key ? "" : `<${key ? `${key.text}, ` : ""}${element.text}>`;
  const parts = new Map([[ELEMENT, element]]);
  if (name === "HashMap") parts.set(KEY, key ?? ANYTHING);
  return new WrittenType("builtin", name, `${name === "array" ? "Array" : name}${inner}`, () => parts);
}

/** Collections are made anew wherever they are written, so identity does not compare them. */
export function isSame(a: WrittenType, b: WrittenType): boolean {
  if (a === b) return true;
  const [first, second] = [a, b].map(({ name, parts }) => (name === "array" ? parts.get(ELEMENT) : undefined));
  return first !== undefined && second !== undefined && isSame(first, second);
}

export function tupleOf(members: readonly WrittenType[]): WrittenType {
  const text = `[${members.map((member) => member.text).join(", ")}]`;
  return new WrittenType("builtin", "array", text, () => members.map((member, i) => [`${i}`, member]));
}

function functionOf(params: readonly WrittenType[]): WrittenType {
  const type = new WrittenType("function", "function", "function");
  type.params = params;
  return type;
}

function unionOf(text: string, members: readonly WrittenType[], symbol?: EnumSymbol): WrittenType {
  return new WrittenType("union", symbol?.name ?? "", text, undefined, members, "", symbol);
}

export function optionOf(type: WrittenType): WrittenType {
  return unionOf(`Option<${type.text}>`, [type, builtinType("none")]);
}

/** Where a type is written: the names in sight, and what the type parameters there stand for. */
export interface TypeScope {
  readonly namespace: Namespace;
  readonly parameters: ReadonlyMap<string, WrittenType>;
}

const NO_PARAMETERS: TypeScope["parameters"] = new Map();

export class DeclaredTypes {
  private readonly instances = new Map<TypeSymbol, Map<string, WrittenType>>();
  private implementers: Map<TypeSymbol, WrittenType[]> | undefined;

  constructor(private readonly namespaces: readonly Namespace[]) {}

  /** A type parameter stands for anything, or for the types that implement its first bound. */
  within(scope: TypeScope, typeParams: readonly TypeParam[], args: readonly WrittenType[] = []): TypeScope {
    if (typeParams.length === 0) return scope;
    const parameters = new Map(scope.parameters);
    for (const { name } of typeParams) parameters.set(name.name, ANYTHING);
    const inner = { namespace: scope.namespace, parameters };
    const bounds = typeParams.map(({ bounds: [bound] }) => (bound?.kind === "namedType" ? bound : undefined));
    for (const [i, { name }] of typeParams.entries())
      parameters.set(name.name, args[i] ?? this.resolve(inner, bounds[i], MAX_NESTING - 1));
    return inner;
  }

  scopeOf({ namespace, decl, receiver }: FunctionSymbol): TypeScope {
    const parameters = receiver
      ? new Map([["Self", this.ofReceiver(resolveType(receiver.namespace, receiver.written))]])
      : NO_PARAMETERS;
    return this.within({ namespace, parameters }, decl.typeParams);
  }

  private ofReceiver({ symbol, name, kind }: Type): WrittenType {
    if (symbol) return this.ofSymbol(symbol, [], 0);
    return kind === "unknown" || kind === "union" ? ANYTHING : this.ofBuiltin(name, []);
  }

  /** What a call may pass for the parameter. Unit selects its default. */
  ofParameter(scope: TypeScope, { type, defaultValue, pattern }: Param): WrittenType {
    const declared = pattern.kind === "restPattern" ? ANYTHING : this.resolve(scope, type);
    return defaultValue && declared !== ANYTHING ? unionOf(declared.text, [declared, builtinType("unit")]) : declared;
  }

  resolve(scope: TypeScope, written: TypeExpr | undefined, depth = 0): WrittenType {
    if (!written || depth > MAX_NESTING) return ANYTHING;
    const all = (types: readonly TypeExpr[]): WrittenType[] =>
      types.map((each) => this.resolve(scope, each, depth + 1));
    switch (written.kind) {
      case "namedType":
        return scope.parameters.get(written.name) ?? this.named(scope, written, all(written.args), depth);
      case "functionType":
        return functionOf(all(written.params));
      case "objectType":
        return new WrittenType("record", "object", "object", () => this.fields(scope, written.fields, depth));
      case "tupleType":
        return tupleOf(all(written.members));
      case "unionType": {
        const members = all(written.members);
        return unionOf(members.map((member) => member.text).join(" | "), members);
      }
      case "dynType":
        return all(written.members)[0];
      default:
        return ANYTHING;
    }
  }

  private named({ namespace }: TypeScope, written: NamedType, args: WrittenType[], depth: number): WrittenType {
    const symbol = namespace.findPath("types", written.name.split("::"));
    if (symbol && symbol.kind !== "opaque") return this.ofSymbol(symbol, args, depth);
    const known = resolveType(namespace, { ...written, args: [] });
    if (known !== UNKNOWN) return this.ofBuiltin(known.name, args);
    if (written.name === "Table") return collectionOf("Table", args[0] ?? ANYTHING);
    return written.name === "any" ? ANYTHING : builtinType(written.name);
  }

  private ofBuiltin(name: string, [first = ANYTHING, second = ANYTHING]: readonly WrittenType[]): WrittenType {
    switch (name) {
      case "Option":
        return optionOf(first);
      case "Result": {
        const side = (variant: string, payload: WrittenType): WrittenType =>
          new WrittenType("record", name, name, () => [["0", payload]], [], variant);
        return unionOf(`Result<${first.text}>`, [side("Ok", first), side("Err", second)]);
      }
      case "HashMap":
        return collectionOf(name, second, first);
      case "array":
      case "Set":
      case "Deque":
      case "PriorityQueue":
      case "Iterator":
        return collectionOf(name, first);
      case "object":
        return ANYTHING;
      default:
        return name === "function" ? FUNCTION : builtinType(name);
    }
  }

  ofSymbol(symbol: TypeSymbol, args: readonly WrittenType[], depth: number): WrittenType {
    if (symbol.kind === "opaque" || depth > MAX_NESTING) return ANYTHING;
    const instances = this.instances.get(symbol) ?? new Map<string, WrittenType>();
    const key = args.map(({ id }) => id).join();
    let type = instances.get(key);
    if (!type) {
      // Until it is made, a type that needs itself finds this.
      this.instances.set(symbol, instances.set(key, ANYTHING));
      type = this.instantiate(symbol, args, args.length > 0 || symbol.kind === "alias" ? depth + 1 : 0);
      instances.set(key, type);
    }
    return type;
  }

  private instantiate(
    symbol: Exclude<TypeSymbol, { kind: "opaque" }>,
    args: readonly WrittenType[],
    depth: number,
  ): WrittenType {
    const { namespace, decl } = symbol;
    const scope = this.within({ namespace, parameters: NO_PARAMETERS }, decl.typeParams, args);
    const text = decl.name.name;
    switch (symbol.kind) {
      case "alias":
        return this.resolve(scope, symbol.decl.type, depth);
      case "trait":
        // A value of a type with no `impl` may have the methods all the same.
        return unionOf(text, [ANYTHING, ...this.implementersOf(symbol)]);
      case "struct": {
        if (symbol.decl.external) return builtinType(text);
        const fields = (): [string, WrittenType][] => this.fields(scope, symbol.decl.fields, depth);
        return new WrittenType("record", symbol.layout.type, text, fields, [], "", symbol);
      }
      case "enum": {
        const variants = Array.from(symbol.variants.values(), ({ decl: { elements, fields = [] }, layout }) => {
          const payload = (): [string, WrittenType][] =>
            elements?.map((each, i) => [`${i}`, this.resolve(scope, each, depth)]) ?? this.fields(scope, fields, depth);
          return new WrittenType("record", layout.type, text, payload, [], layout.variant);
        });
        return unionOf(text, variants, symbol);
      }
    }
  }

  private fields(scope: TypeScope, fields: readonly FieldDecl[], depth: number): [string, WrittenType][] {
    return fields.map(({ name, type, optional }) => {
      const declared = this.resolve(scope, type, depth);
      return [name.name, optional ? optionOf(declared) : declared];
    });
  }

  private implementersOf(trait: TraitSymbol): readonly WrittenType[] {
    if (!this.implementers) {
      const implementers = new Map<TypeSymbol, WrittenType[]>();
      this.implementers = implementers;
      for (const namespace of this.namespaces) {
        for (const item of namespace.items) {
          const symbol = item.kind === "impl" && namespace.findPath("types", item.trait.name.split("::"));
          if (item.kind !== "impl" || !symbol) continue;
          const types = implementers.get(symbol) ?? [];
          types.push(this.resolve({ namespace, parameters: NO_PARAMETERS }, { ...item.target, args: [] }));
          implementers.set(symbol, types);
        }
      }
    }
    return this.implementers.get(trait) ?? [];
  }
}
