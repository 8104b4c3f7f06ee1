/** The types that declarations spell out. */
import type { SourceFile } from "@shapec/ir";
import {
  CORE_TYPES,
  type EnumSymbol,
  explicitParams,
  type FunctionSymbol,
  findType,
  type Namespace,
  type Program,
  type StructSymbol,
  type TraitSymbol,
  type TypeSymbol,
  type VariantSymbol,
  wordsOf,
} from "@shapec/resolve";
import type { FieldDecl, FunctionDecl, NamedType, Param, TypeExpr, TypeParam } from "@shapec/syntax";
import { Bindings, substitute } from "./generics.ts";
import { type Declarations, joinAll, membersOf, optionOf } from "./relations.ts";
import type { FunctionType, Parameter } from "./signatures.ts";
import {
  functionOf,
  NO_TYPES,
  NONE,
  NUMBER,
  named,
  objectOf,
  runtimeNameOf,
  SIMPLE_TYPES,
  Type,
  tupleOf,
  UNKNOWN,
  WHOLE,
} from "./type.ts";

/** Where a type is written: the names in sight, and the type parameters there. */
export interface TypeScope {
  readonly namespace: Namespace;
  readonly parameters: ReadonlyMap<string, Type>;
}

export interface DeclaredSignature extends FunctionType {
  readonly scope: TypeScope;
}

type Declared = Exclude<TypeSymbol, { kind: "opaque" }>;

const NO_PARAMETERS: TypeScope["parameters"] = new Map();
/** Aliases and type arguments are followed this deep. */
const MAX_NESTING = 24;
const ARITIES: ReadonlyMap<string, number> = new Map([
  ..."Array Series Set Deque PriorityQueue Iterator Table Mutex Lazy Channel"
    .split(" ")
    .map((name) => [name, 1] as const),
  ["HashMap", 2],
  ["Result", 2],
]);

export class WrittenTypes implements Declarations {
  /** The written names that have turned out to be neither declared nor of the core, by file. */
  readonly doubtful = new Map<SourceFile, Set<NamedType>>();
  private readonly scopes = new Map<Declared, TypeScope>();
  /** Of the aliases, and of the other declarations without parameters. */
  private readonly declared = new Map<Declared, Type>();
  private readonly parts = new Map<StructSymbol | VariantSymbol, ReadonlyMap<string, Type>>();
  private readonly signatures = new Map<FunctionSymbol | FunctionDecl, DeclaredSignature>();
  private readonly constructors = new Map<VariantSymbol, FunctionType>();

  constructor(private readonly program: Program) {}

  topOf(namespace: Namespace): TypeScope {
    return { namespace, parameters: NO_PARAMETERS };
  }

  within(scope: TypeScope, typeParams: readonly TypeParam[]): TypeScope {
    if (typeParams.length === 0) return scope;
    const parameters = new Map(scope.parameters);
    for (const { name, bounds } of typeParams) {
      const traits = bounds.map((bound) => bound.kind === "namedType" && findType(scope.namespace, bound));
      const symbol = traits.find((trait): trait is TraitSymbol => !!trait && trait.kind === "trait");
      parameters.set(name.name, new Type("variable", name.name, [], { symbol }));
    }
    return { namespace: scope.namespace, parameters };
  }

  resolve(scope: TypeScope, written: TypeExpr | undefined, depth = 0): Type {
    if (!written || depth > MAX_NESTING) return UNKNOWN;
    switch (written.kind) {
      case "namedType":
        return (
          scope.parameters.get(written.name) ??
          this.named(scope, written, this.resolveAll(scope, written.args, depth), depth)
        );
      case "functionType":
        return functionOf(
          this.resolveAll(scope, written.params, depth),
          this.resolve(scope, written.result, depth + 1),
          written.params.length,
        );
      case "objectType":
        return objectOf(this.fields(scope, written.fields, depth + 1), false);
      case "tupleType":
        return tupleOf(this.resolveAll(scope, written.members, depth));
      case "unionType": {
        const members = this.resolveAll(scope, written.members, depth).flatMap(membersOf);
        return members.length > MAX_NESTING ? joinAll(members) : new Type("union", "", members);
      }
      case "dynType":
        return this.resolveAll(scope, written.members, depth)[0];
      default:
        return UNKNOWN;
    }
  }

  private resolveAll(scope: TypeScope, parts: readonly TypeExpr[], depth: number): readonly Type[] {
    return parts.length === 0 ? NO_TYPES : parts.map((part) => this.resolve(scope, part, depth + 1));
  }

  private named({ namespace }: TypeScope, written: NamedType, args: readonly Type[], depth: number): Type {
    const symbol = findType(namespace, written);
    if (symbol) return this.ofSymbol(symbol, args, depth);
    const core = CORE_TYPES.get(written.name) ?? written.name;
    if (!CORE_TYPES.has(written.name) || written.name === "float")
      this.doubtful.set(written.file, (this.doubtful.get(written.file) ?? new Set()).add(written));
    const name = core === "array" ? "Array" : core;
    if (name === "Option") return optionOf(args[0] ?? UNKNOWN);
    if (name === "None" || name === "null") return NONE;
    const arity = ARITIES.get(name);
    if (!arity) return SIMPLE_TYPES.get(name) ?? named(name, []);
    const first = args[0] ?? UNKNOWN;
    return named(name, arity === 1 ? [first] : [first, args[1] ?? UNKNOWN], { origin: written });
  }

  ofSymbol(symbol: TypeSymbol, args: readonly Type[] = NO_TYPES, depth = 0): Type {
    if (symbol.kind === "opaque") return UNKNOWN;
    const { name, typeParams } = symbol.decl;
    if (symbol.kind === "struct" && symbol.decl.external) return SIMPLE_TYPES.get(name.name) ?? named(name.name, []);
    if (symbol.kind !== "alias" && typeParams.length > 0)
      return named(
        name.name,
        typeParams.map((_, i) => args[i] ?? UNKNOWN),
        { symbol },
      );
    let type = this.declared.get(symbol);
    if (!type) {
      // Until it is made, an alias that needs itself finds this.
      this.declared.set(symbol, UNKNOWN);
      type =
        symbol.kind === "alias"
          ? this.resolve(this.scopeOf(symbol), symbol.decl.type, depth + 1)
          : named(name.name, NO_TYPES, { symbol });
      this.declared.set(symbol, type);
    }
    return this.instantiate(type, symbol, args);
  }

  /** The type with its own parameters as arguments, for a literal to bind. */
  generic(symbol: StructSymbol | EnumSymbol): Type {
    const isPlain = symbol.decl.typeParams.length === 0;
    return this.ofSymbol(symbol, isPlain ? NO_TYPES : [...this.scopeOf(symbol).parameters.values()]);
  }

  private scopeOf(symbol: Declared): TypeScope {
    let scope = this.scopes.get(symbol);
    if (!scope) {
      scope = this.within(this.topOf(symbol.namespace), symbol.decl.typeParams);
      this.scopes.set(symbol, scope);
    }
    return scope;
  }

  private instantiate(type: Type, owner: Declared, args: readonly Type[]): Type {
    if (owner.decl.typeParams.length === 0) return type;
    const variables = [...this.scopeOf(owner).parameters.values()];
    const bindings = new Bindings();
    for (const [i, variable] of variables.entries()) bindings.set(variable, args[i] ?? UNKNOWN);
    return substitute(type, bindings, UNKNOWN);
  }

  /** The fields of a struct or an object. */
  fieldsOf(type: Type): ReadonlyMap<string, Type> | undefined {
    const { symbol, fields } = type.details;
    return symbol?.kind === "struct" ? this.partsOf(symbol, type.args) : fields;
  }

  /** A struct's fields or a variant's payload, whose elements go by their positions. */
  partsOf(symbol: StructSymbol | VariantSymbol, args: readonly Type[]): ReadonlyMap<string, Type> {
    const owner = symbol.kind === "variant" ? symbol.owner : symbol;
    let parts = this.parts.get(symbol);
    if (!parts) {
      const scope = this.scopeOf(owner);
      const elements = symbol.kind === "variant" ? symbol.decl.elements : undefined;
      parts = elements
        ? new Map(elements.map((each, i) => [`${i}`, this.resolve(scope, each)]))
        : this.fields(scope, symbol.decl.fields ?? [], 0);
      this.parts.set(symbol, parts);
    }
    if (owner.decl.typeParams.length === 0) return parts;
    return new Map(Array.from(parts, ([key, part]) => [key, this.instantiate(part, owner, args)]));
  }

  private fields(scope: TypeScope, fields: readonly FieldDecl[], depth: number): Map<string, Type> {
    const typeOf = ({ type, optional }: FieldDecl): Type =>
      optional ? optionOf(this.resolve(scope, type, depth)) : this.resolve(scope, type, depth);
    return new Map(fields.map((field) => [field.name.name, typeOf(field)]));
  }

  signatureOf(symbol: FunctionSymbol): DeclaredSignature {
    let signature = this.signatures.get(symbol);
    if (!signature) {
      const { namespace, decl, receiver } = symbol;
      let scope = this.topOf(namespace);
      if (receiver) {
        const parameters = new Map<string, Type>();
        scope = { namespace, parameters };
        for (const arg of receiver.written.args) {
          const isFree = arg.kind === "namedType" && /^[A-Z]$/.test(arg.name) && !findType(receiver.namespace, arg);
          if (isFree) parameters.set(arg.name, new Type("variable", arg.name));
        }
        const self = this.resolve({ namespace: receiver.namespace, parameters }, receiver.written);
        // A method of `number` serves ints too.
        parameters.set("Self", self === NUMBER ? WHOLE : self);
      }
      signature = this.describe(scope, decl, explicitParams(symbol), scope.parameters.get("Self"));
      this.signatures.set(symbol, signature);
    }
    return signature;
  }

  signatureOfVariant(variant: VariantSymbol): FunctionType {
    let signature = this.constructors.get(variant);
    if (!signature) {
      const result = this.generic(variant.owner);
      const params = Array.from(this.partsOf(variant, result.args), ([name, type], i) => ({
        name,
        type,
        isOptional: false,
        isRest: false,
        written: variant.decl.elements?.[i],
      }));
      signature = { params, result };
      this.constructors.set(variant, signature);
    }
    return signature;
  }

  /** Of a method as a trait declares it. */
  signatureInTrait(trait: TraitSymbol, decl: FunctionDecl): DeclaredSignature {
    let signature = this.signatures.get(decl);
    if (!signature) {
      const params = decl.params.filter(({ pattern }) => pattern.kind !== "name" || pattern.name !== "self");
      signature = this.describe(this.scopeOf(trait), decl, params, UNKNOWN);
      this.signatures.set(decl, signature);
    }
    return signature;
  }

  private describe(
    outer: TypeScope,
    decl: FunctionDecl,
    written: readonly Param[],
    self: Type | undefined,
  ): DeclaredSignature {
    const scope = this.within(outer, decl.typeParams);
    const params = written.map((param) => this.parameter(scope, param));
    const receiver: Parameter | undefined = self && {
      name: "self",
      type: self,
      isOptional: false,
      isRest: false,
      written: undefined,
    };
    return {
      scope,
      params: receiver ? [receiver].concat(params) : params,
      result: this.resolve(scope, decl.returnType),
    };
  }

  parameter(scope: TypeScope, { pattern, type, defaultValue }: Param): Parameter {
    const isRest = pattern.kind === "restPattern";
    const name = isRest ? pattern.name.name : pattern.kind === "name" ? pattern.name : "_";
    return {
      name,
      type: isRest ? UNKNOWN : this.resolve(scope, type),
      isOptional: defaultValue !== undefined,
      isRest,
      written: type,
    };
  }

  /** The methods of the trait without a default that the type lacks. A type with no `impl` may have them all the same. */
  missingMethods(type: Type, trait: TraitSymbol): FunctionDecl[] {
    const owner = runtimeNameOf(type);
    const owners = type.family === "number" ? [owner, "int", "number"] : [owner];
    const has = (name: string): boolean =>
      owners.some((each) => this.program.methods.get(name)?.has(each)) ||
      !!this.fieldsOf(type)?.has(name) ||
      this.program.host.builtinMethods(name).some(({ receiver }) => receiver === owner);
    return trait.decl.methods.filter(({ name, body }) => !body && !has(name.name));
  }

  satisfies(type: Type, { details: { symbol } }: Type): boolean {
    if (symbol?.kind !== "trait" || type.kind === "object") return true;
    const isImplemented = this.program.implemented.has(`${symbol.decl.name.name} ${runtimeNameOf(type)}`);
    return isImplemented || this.missingMethods(type, symbol).length === 0;
  }
}

/** Whether an annotation may replace its body or its result. One that only has `metadata()` cannot. */
export function hasCodeHooks({ decl, namespace }: FunctionSymbol): boolean {
  return decl.annotations.some(({ path }) => {
    const symbol = namespace.findPath("annotations", wordsOf(path));
    return symbol?.kind !== "annotation" || symbol.decl.handlers.some(({ phase }) => phase !== "metadata");
  });
}
