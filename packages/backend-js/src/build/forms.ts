/** The declared types of exports, reduced to what matters where values pass between JavaScript and Shape. */
import { ERR, type Layout, layoutOf, OK } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import type { FieldDecl, FunctionDecl, TypeExpr } from "@shapec/syntax";

export type Form =
  | { readonly kind: "any" | "void" | "int" | "number" | "decimal" | "bool" | "string" | "char" }
  | { readonly kind: "option" | "array" | "set" | "map" | "tuple" | "union"; readonly parts: readonly Form[] }
  /** The result comes last. */
  | { readonly kind: "function"; readonly parts: readonly Form[] }
  | { readonly kind: "struct" | "enum"; readonly records: readonly RecordForm[] }
  /** A type of the program's own, which may contain itself. */
  | { readonly kind: "named"; readonly name: string };

export type RecordForm = readonly [layout: Layout, fields: readonly Form[]];

export interface Signature {
  readonly name: string;
  readonly doc: string | undefined;
  readonly params: readonly { name: string; form: Form; use: "required" | "optional" | "rest" }[];
  readonly result: Form;
}

export const ANY: Form = { kind: "any" };

const SCALARS =
  /^(?:(?<int>int|integer|byte|[iu](?:8|16|32|64|size))|(?<number>number|float|f32|f64)|(?<bool>bool|boolean)|(?<string>string|str)|(?<char>char)|(?<decimal>decimal)|(?<void>void))$/i;
const CONTAINERS: ReadonlyMap<string, "option" | "array" | "set" | "map"> = new Map([
  ["Option", "option"],
  ["Array", "array"],
  ["Vec", "array"],
  ["Set", "set"],
  ["HashMap", "map"],
] as const);

export class Forms {
  constructor(private readonly types: Lowered["types"] | undefined) {}

  /** Without a declaration, as for IR text, nothing is known but the number of parameters. */
  signatureOf(name: string, count: number, decl: FunctionDecl | undefined): Signature {
    const params = Array.from({ length: count }, (_, i): Signature["params"][number] => {
      const { pattern, type, defaultValue } = decl?.params[i] ?? {};
      const form = this.formOf(type);
      if (pattern?.kind === "restPattern") {
        return {
          name: pattern.name.name,
          form: form.kind === "array" ? form : { kind: "array", parts: [ANY] },
          use: "rest",
        };
      }
      return {
        name: pattern?.kind === "name" ? pattern.name : `arg${i + 1}`,
        form,
        use: defaultValue ? "optional" : "required",
      };
    });
    return { name, doc: decl?.doc, params, result: this.formOf(decl?.returnType) };
  }

  docOf(name: string): string | undefined {
    return this.types?.get(name)?.doc;
  }

  /** What a named type stands for. An alias that leads back to itself stands for anything. */
  definitionOf(name: string, seen: readonly string[] = []): Form {
    const decl = this.types?.get(name);
    if (decl?.kind === "struct") return { kind: "struct", records: [this.recordOf(name, "", decl.fields)] };
    if (decl?.kind !== "enum") {
      const form = seen.includes(name) ? ANY : this.formOf(decl?.type);
      return form.kind === "named" ? this.definitionOf(form.name, [...seen, name]) : form;
    }
    const records = decl.variants.map(({ name: variant, elements = [], fields }): RecordForm => {
      if (fields) return this.recordOf(name, variant.name, fields);
      return [layoutOf(name, variant.name, Object.keys(elements)), elements.map((element) => this.formOf(element))];
    });
    return { kind: "enum", records };
  }

  private recordOf(type: string, variant: string, declared: readonly FieldDecl[]): RecordForm {
    const fields = declared.filter(({ isComptime }) => !isComptime);
    const keys = fields.map(({ name }) => name.name);
    const forms = fields.map(
      ({ optional, type }): Form => (optional ? { kind: "option", parts: [this.formOf(type)] } : this.formOf(type)),
    );
    return [layoutOf(type, variant, keys), forms];
  }

  private formOf(type: TypeExpr | undefined): Form {
    const all = (types: readonly TypeExpr[]): Form[] => types.map((each) => this.formOf(each));
    switch (type?.kind) {
      case "namedType":
        return this.namedForm(type.name, all(type.args));
      case "tupleType":
        return { kind: "tuple", parts: all(type.members) };
      case "unionType":
        return { kind: "union", parts: all(type.members) };
      case "functionType":
        return { kind: "function", parts: all([...type.params, type.result]) };
      case "objectType":
        return { kind: "struct", records: [this.recordOf("", "", type.fields)] };
      default:
        return ANY;
    }
  }

  private namedForm(name: string, [first = ANY, second = ANY]: readonly Form[]): Form {
    const own = this.resolve(name);
    if (own !== undefined) return { kind: "named", name: own };
    const scalar = Object.entries(SCALARS.exec(name)?.groups ?? {}).find(([, text]) => text !== undefined);
    if (scalar) return { kind: scalar[0] as "int" };
    const container = CONTAINERS.get(name);
    if (container) return { kind: container, parts: container === "map" ? [first, second] : [first] };
    const records = [OK, ERR].map((layout, i): RecordForm => [layout, [i === 0 ? first : second]]);
    return name === "Result" ? { kind: "enum", records } : ANY;
  }

  private resolve(name: string): string | undefined {
    const last = name.split("::").at(-1) as string;
    return this.types?.has(name) ? name : this.types?.has(last) ? last : undefined;
  }
}
