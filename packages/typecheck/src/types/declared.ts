/** Written types as the purity check reads them: a graph of what a parameter may hold. */
import { type DeclaredFunction, type DeclaredType, ELEMENT, KEY } from "@shapec/ir";
import { type FunctionSymbol, findType, isMethod, type Namespace, signatureOf, type TypeSymbol } from "@shapec/resolve";
import { keyOf, OBJECT, runtimeNameOf, Type, UNIT, UNKNOWN } from "./type.ts";
import type { WrittenTypes } from "./written.ts";

type Parts = Iterable<readonly [string, Type]>;

const COLLECTIONS = ["Array", "Set", "Deque", "PriorityQueue", "Iterator", "Table"];

export class DeclaredTypes {
  private readonly known = new Map<string, DeclaredType>();
  private implementers: Map<TypeSymbol, Type[]> | undefined;

  /** `namespaces` are those of all files and inline modules. */
  constructor(
    private readonly types: WrittenTypes,
    private readonly namespaces: readonly Namespace[],
  ) {}

  describe(symbol: FunctionSymbol): DeclaredFunction {
    const { label, namespace, decl } = symbol;
    return {
      name: isMethod(symbol) ? label : namespace.qualifyInFile(decl.name.name),
      kind: isMethod(symbol) ? "method" : "function",
      nameSpan: decl.name,
      params: () =>
        this.types.signatureOf(symbol).params.map(({ type, isOptional }, i) => ({
          // Unit selects a default.
          type: this.of(isOptional && type !== UNKNOWN ? new Type("union", "", [type, UNIT]) : type),
          isCell: signatureOf(symbol).params[i].isCell,
        })),
    };
  }

  private of(type: Type): DeclaredType {
    const { symbol } = type.details;
    if (type.kind === "variable") return this.of(symbol?.kind === "trait" ? this.types.ofSymbol(symbol) : UNKNOWN);
    const key = type.size === 1 || symbol ? `${symbol?.namespace.path} ${keyOf(type)}` : undefined;
    const known = (key && this.known.get(key)) || this.convert(type);
    if (key) this.known.set(key, known);
    return known;
  }

  private convert(type: Type): DeclaredType {
    const { symbol } = type.details;
    const name = runtimeNameOf(type);
    const union = (members: () => DeclaredType[]): DeclaredType =>
      this.node("union", symbol?.kind === "enum" ? name : "", "", () => [], members);
    const variant = (word: string, parts: () => Parts): DeclaredType => this.node("record", name, word, parts);
    if (type.kind === "unknown" || type === OBJECT) return this.node("unknown", "", "", () => []);
    if (type.kind === "function") return this.node("function", name, "", () => []);
    if (type.kind === "union") return union(() => type.args.map((member) => this.of(member)));
    if (type.kind === "tuple") return this.node("builtin", name, "", () => type.args.map((each, i) => [`${i}`, each]));
    // A value of a type with no `impl` may have the methods all the same.
    if (symbol?.kind === "trait")
      return union(() => [UNKNOWN, ...this.implementersOf(symbol)].map((each) => this.of(each)));
    if (symbol?.kind === "enum")
      return union(() =>
        Array.from(symbol.variants, ([word, each]) => variant(word, () => this.types.partsOf(each, type.args))),
      );
    if (symbol || type.kind === "object") return variant("", () => this.types.fieldsOf(type) ?? []);
    if (name === "Result")
      return union(() => ["Ok", "Err"].map((word, i) => variant(word, () => [["0", type.arg(i)]])));
    if (name === "HashMap")
      return this.node("builtin", name, "", () => [
        [ELEMENT, type.arg(1)],
        [KEY, type.arg(0)],
      ]);
    return this.node("builtin", name, "", () => (COLLECTIONS.includes(type.name) ? [[ELEMENT, type.arg(0)]] : []));
  }

  /** Parts and members are made on first use, since they may lead back to the type. */
  private node(
    kind: DeclaredType["kind"],
    name: string,
    variant: string,
    makeParts: () => Parts,
    makeMembers = (): DeclaredType[] => [],
  ): DeclaredType {
    let parts: Map<string, DeclaredType> | undefined;
    let members: DeclaredType[] | undefined;
    const of = (type: Type): DeclaredType => this.of(type);
    return {
      kind,
      name,
      variant,
      get parts() {
        parts ??= new Map(Array.from(makeParts(), ([key, part]) => [key, of(part)]));
        return parts;
      },
      get members() {
        members ??= makeMembers();
        return members;
      },
    };
  }

  private implementersOf(trait: TypeSymbol): readonly Type[] {
    if (!this.implementers) {
      this.implementers = new Map();
      for (const namespace of this.namespaces) {
        for (const item of namespace.declarations) {
          const symbol = item.kind === "impl" && findType(namespace, item.trait);
          if (item.kind !== "impl" || !symbol) continue;
          const types = this.implementers.get(symbol) ?? [];
          types.push(this.types.resolve(this.types.topOf(namespace), { ...item.target, args: [] }));
          this.implementers.set(symbol, types);
        }
      }
    }
    return this.implementers.get(trait) ?? [];
  }
}
