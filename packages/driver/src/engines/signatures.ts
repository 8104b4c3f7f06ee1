/** The declared types of exports, as the forms by which values pass between JavaScript and Shape. */
import { type ExportParameter, type ExportSignature, innerForms, type ModuleInterface } from "@shapec/backend-js";
import { ANY_FORM, type Form, type RecordForm } from "@shapec/backend-js/support";
import { ERR, type Func, MAIN, type Module, OK, paramsOf } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import type { FieldDecl, FunctionDecl, TypeExpr } from "@shapec/syntax";

const SCALARS =
  /^(?:(?<int>int|integer|byte|[iu](?:8|16|32|64|size))|(?<number>number|float|f32|f64)|(?<bool>bool|boolean)|(?<string>string|str)|(?<char>char)|(?<decimal>decimal)|(?<void>void))$/i;
const CONTAINERS: ReadonlyMap<string, "option" | "array" | "set" | "map"> = new Map([
  ["Option", "option"],
  ["Array", "array"],
  ["Vec", "array"],
  ["Set", "set"],
  ["HashMap", "map"],
] as const);

/** There is no `lowered` for IR text. */
export function interfaceOf(module: Module, lowered: Lowered | undefined): ModuleInterface {
  const forms = new FormMaker(lowered?.types);
  const signatures = [...module.functions.values()]
    .filter((fn) => fn.exported && fn.name !== MAIN)
    .map((fn) => forms.signatureOf(fn, exportedName(fn.name, module), lowered?.exports.get(fn.name)));
  const named = new Map<string, Form>();
  const pending = signatures.flatMap(({ params, result }) => [...params.map(({ form }) => form), result]);
  for (const form of pending) {
    if (form.kind !== "named") pending.push(...innerForms(form));
    else if (!named.has(form.name)) {
      const definition = forms.definitionOf(form.name);
      named.set(form.name, definition);
      pending.push(definition);
    }
  }
  return { signatures, named, docOf: (type) => lowered?.types.get(type)?.doc };
}

/** JavaScript takes a module that exports `then` for a promise, and its `import()` never ends. */
function exportedName(name: string, module: Module): string {
  if (name !== "then") return name;
  let other = "then_";
  while (module.functions.get(other)?.exported) other += "_";
  return other;
}

class FormMaker {
  constructor(private readonly types: Lowered["types"] | undefined) {}

  /** Without a declaration, as for IR text, nothing is known but the number of parameters. */
  signatureOf(fn: Func, name: string, decl: FunctionDecl | undefined): ExportSignature {
    const params = paramsOf(fn).map((_, i): ExportParameter => {
      const { pattern, type, defaultValue } = decl?.params[i] ?? {};
      const form = this.formOf(type);
      if (pattern?.kind === "restPattern") {
        return {
          name: pattern.name.name,
          form: form.kind === "array" ? form : { kind: "array", parts: [ANY_FORM] },
          presence: "rest",
        };
      }
      return {
        name: pattern?.kind === "name" ? pattern.name : `arg${i + 1}`,
        form,
        presence: defaultValue ? "optional" : "required",
      };
    });
    return { fn, name, doc: decl?.doc, params, result: this.formOf(decl?.returnType) };
  }

  /** What a named type stands for. An alias that leads back to itself stands for anything. */
  definitionOf(name: string, seen: readonly string[] = []): Form {
    const decl = this.types?.get(name);
    if (decl?.kind === "struct") return { kind: "struct", records: [this.recordOf(name, "", decl.fields)] };
    if (decl?.kind !== "enum") {
      const form = seen.includes(name) ? ANY_FORM : this.formOf(decl?.type);
      return form.kind === "named" ? this.definitionOf(form.name, [...seen, name]) : form;
    }
    const records = decl.variants.map(({ name: variant, elements = [], fields }): RecordForm => {
      if (fields) return this.recordOf(name, variant.name, fields);
      const forms = elements.map((element) => this.formOf(element));
      return { type: name, variant: variant.name, keys: Object.keys(elements), fields: forms };
    });
    return { kind: "enum", records };
  }

  private recordOf(type: string, variant: string, declared: readonly FieldDecl[]): RecordForm {
    const fields = declared.filter(({ isComptime }) => !isComptime);
    const keys = fields.map(({ name }) => name.name);
    const forms = fields.map(
      ({ optional, type }): Form => (optional ? { kind: "option", parts: [this.formOf(type)] } : this.formOf(type)),
    );
    return { type, variant, keys, fields: forms };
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
        return ANY_FORM;
    }
  }

  private namedForm(name: string, [first = ANY_FORM, second = ANY_FORM]: readonly Form[]): Form {
    const own = this.resolve(name);
    if (own !== undefined) return { kind: "named", name: own };
    const scalar = Object.entries(SCALARS.exec(name)?.groups ?? {}).find(([, text]) => text !== undefined);
    if (scalar) return { kind: scalar[0] as "int" };
    const container = CONTAINERS.get(name);
    if (container) return { kind: container, parts: container === "map" ? [first, second] : [first] };
    const records = [OK, ERR].map(
      ({ type, variant, keys }, i): RecordForm => ({ type, variant, keys, fields: [i === 0 ? first : second] }),
    );
    return name === "Result" ? { kind: "enum", records } : ANY_FORM;
  }

  private resolve(name: string): string | undefined {
    const last = name.split("::").at(-1) as string;
    return this.types?.has(name) ? name : this.types?.has(last) ? last : undefined;
  }
}
