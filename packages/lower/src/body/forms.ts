/** Written types as forms, the description by which data is read. A name that is not known stands for anything. */
import { ANY_FORM, type ContainerKind, ERR, type Form, OK, type RecordForm } from "@shapec/ir";
import type { AliasSymbol, EnumSymbol, Namespace, StructSymbol } from "@shapec/resolve";
import type { FieldDecl, NamedType, TypeExpr, TypeParam } from "@shapec/syntax";

export type DataSymbol = StructSymbol | EnumSymbol | AliasSymbol;

/** Where a type is written, and what the type parameters stand for there. */
export interface FormScope {
  readonly namespace: Namespace;
  readonly bound: ReadonlyMap<string, Form> | undefined;
}

export interface FieldDefault {
  readonly owner: StructSymbol | EnumSymbol;
  readonly field: FieldDecl;
}

function withNames(form: Form, names: string): [string, Form][] {
  return names.split(" ").map((name) => [name, form]);
}

/** By their names in lower case. */
const SCALARS: ReadonlyMap<string, Form> = new Map([
  ...withNames({ kind: "int" }, "int integer i64 isize usize"),
  ...["i8", "i16", "i32", "u8", "u16", "u32", "u64"].flatMap((width) => withNames({ kind: "int", width }, width)),
  ...withNames({ kind: "int", width: "u8" }, "byte"),
  ...withNames({ kind: "number" }, "number float f32 f64"),
  ...withNames({ kind: "bool" }, "bool boolean"),
  ...withNames({ kind: "string" }, "string str"),
  ...withNames({ kind: "date" }, "datetime"),
  ...(["char", "decimal", "duration", "void"] as const).flatMap((kind) => withNames({ kind }, kind)),
]);

const CONTAINERS: ReadonlyMap<string, ContainerKind> = new Map([
  ["Option", "option"],
  ["Array", "array"],
  ["Vec", "array"],
  ["Set", "set"],
  ["HashMap", "map"],
  ["Deque", "deque"],
  ["PriorityQueue", "queue"],
  ["Table", "table"],
] as const);

/** A generic type can lead to ever larger instances of itself. Past these bounds its arguments are dropped. */
const MAX_INSTANCES = 1000;
const MAX_ARGUMENTS_TEXT = 2000;

export class FormMaker {
  /** Complete once `finish` has run. */
  readonly named = new Map<string, Form>();
  readonly defaults: FieldDefault[] = [];
  private readonly pending = new Map<string, readonly [DataSymbol, readonly Form[]]>();
  private readonly instances = new Map<string, number>();

  scopeOf(namespace: Namespace, params: readonly TypeParam[], args: readonly Form[] = []): FormScope {
    if (params.length === 0) return { namespace, bound: undefined };
    return { namespace, bound: new Map(params.map(({ name }, i) => [name.name, args[i] ?? ANY_FORM])) };
  }

  formOf(scope: FormScope, type: TypeExpr | undefined): Form {
    switch (type?.kind) {
      case "namedType":
        return this.ofName(scope, type);
      case "tupleType":
        return { kind: "tuple", parts: this.formsOf(scope, type.members) };
      case "unionType":
        return { kind: "union", parts: this.formsOf(scope, type.members) };
      case "functionType":
        return { kind: "function", parts: this.formsOf(scope, [...type.params, type.result]) };
      case "objectType":
        return { kind: "struct", records: [this.recordOf(scope, "", "", type.fields)] };
      default:
        return ANY_FORM;
    }
  }

  ofSymbol(symbol: DataSymbol, args: readonly Form[] = []): Form {
    const plain = symbol.namespace.qualify(symbol.decl.name.name);
    // Declarations know only the plain name.
    if (!this.pending.has(plain)) this.pending.set(plain, [symbol, []]);
    const spelling = args.length > 0 ? JSON.stringify(args) : "";
    if (!spelling || spelling.length > MAX_ARGUMENTS_TEXT || this.instances.size >= MAX_INSTANCES)
      return { kind: "named", name: plain };
    if (!this.instances.has(spelling)) this.instances.set(spelling, this.instances.size + 1);
    const name = `${plain}<${this.instances.get(spelling)}>`;
    if (!this.pending.has(name)) this.pending.set(name, [symbol, args]);
    return { kind: "named", name };
  }

  /** Defines each named type that has been met. An alias that leads back to itself stands for anything. */
  finish(): void {
    const { named } = this;
    for (const [name, [symbol, args]] of this.pending) named.set(name, this.definitionOf(symbol, args));
    for (const [name, definition] of named) {
      let form = definition;
      for (let steps = 0; form.kind === "named"; steps++)
        form = steps < named.size ? (named.get(form.name) as Form) : ANY_FORM;
      named.set(name, form);
    }
  }

  private formsOf(scope: FormScope, types: readonly (TypeExpr | undefined)[]): Form[] {
    return types.map((type) => this.formOf(scope, type));
  }

  private ofName(scope: FormScope, { name, args }: NamedType): Form {
    const bound = scope.bound?.get(name);
    if (bound) return bound;
    const { namespace } = scope;
    const symbol = name.includes(":") ? namespace.findPath("types", name.split("::")) : namespace.find("types", name);
    if (symbol && symbol.kind !== "opaque" && symbol.kind !== "trait")
      return this.ofSymbol(symbol, this.formsOf(scope, args));
    const kind = CONTAINERS.get(name);
    if (kind) return { kind, parts: this.formsOf(scope, kind === "map" ? [args[0], args[1]] : [args[0]]) };
    if (name !== "Result") return SCALARS.get(name.toLowerCase()) ?? ANY_FORM;
    const records = [OK, ERR].map(
      ({ type, variant, keys }, i): RecordForm => ({ type, variant, keys, fields: [this.formOf(scope, args[i])] }),
    );
    return { kind: "enum", records };
  }

  private definitionOf(symbol: DataSymbol, args: readonly Form[]): Form {
    const scope = this.scopeOf(symbol.namespace, symbol.decl.typeParams, args);
    if (symbol.kind === "alias") return this.formOf(scope, symbol.decl.type);
    if (symbol.kind === "struct") {
      const fields = [...symbol.fields.values()];
      return { kind: "struct", records: [this.recordOf(scope, symbol.layout.type, "", fields, symbol)] };
    }
    const records = Array.from(symbol.variants.values(), ({ decl, layout: { type, variant, keys } }) =>
      decl.fields
        ? this.recordOf(scope, type, variant, decl.fields, symbol)
        : { type, variant, keys, fields: this.formsOf(scope, decl.elements ?? []) },
    );
    return { kind: "enum", records };
  }

  private recordOf(
    scope: FormScope,
    type: string,
    variant: string,
    declared: readonly FieldDecl[],
    owner?: FieldDefault["owner"],
  ): RecordForm {
    const held = declared.filter(({ isComptime }) => !isComptime);
    const fields = held.map((field): Form => {
      const form = this.formOf(scope, field.type);
      return field.optional && form.kind !== "option" ? { kind: "option", parts: [form] } : form;
    });
    const aliases = held.map(aliasOf);
    const defaults = held.map((field) =>
      owner && field.defaultValue ? this.defaults.push({ owner, field }) - 1 : null,
    );
    return {
      type,
      variant,
      keys: held.map(({ name }) => name.name),
      fields,
      aliases: aliases.some((alias) => alias !== null) ? aliases : undefined,
      defaults: defaults.some((index) => index !== null) ? defaults : undefined,
    };
  }
}

/** The name that `@alias("name")` gives the field in data. */
function aliasOf(field: FieldDecl): string | null {
  const name = field.annotations.find(({ path }) => path[0].name === "alias")?.args[0];
  return name?.kind === "string" ? name.value : null;
}
