/** What a program declares, by name. */
import type { AnnotationDecl, FunctionDecl, Stmt, StructDecl } from "@shapec/syntax";
import { truncate } from "./operators.ts";
import { isNumeric, partsOf, Rec, typeOf, undecided, type Value } from "./values.ts";

export class Items {
  readonly functions = new Map<string, FunctionDecl>();
  readonly annotations = new Map<string, AnnotationDecl>();
  /** The rest: what the top level runs. */
  readonly statements: Stmt[] = [];
  private readonly structs = new Map<string, StructDecl>();
  private readonly methods = new Map<string, FunctionDecl>();

  constructor(items: readonly Stmt[]) {
    for (const item of items) {
      if (item.kind === "function") this.functions.set(item.name.name, item);
      else if (item.kind === "annotationDecl") this.annotations.set(item.name.name, item);
      else if (item.kind === "struct") this.structs.set(item.name.name, item);
      else if (item.kind === "impl" || item.kind === "extend") {
        for (const method of item.methods) this.methods.set(`${item.target.name}.${method.name.name}`, method);
      } else if (item.kind !== "enum" && item.kind !== "trait") this.statements.push(item);
    }
  }

  methodOf(receiver: Value, name: string): FunctionDecl | undefined {
    return this.methods.get(`${typeOf(receiver)}.${name}`);
  }

  /** A struct's `int` and `number` fields convert what they are given. */
  converted(value: Value): Value {
    if (!(value instanceof Rec) || !this.structs.has(value.type)) return value;
    const fields = new Map(value.fields);
    for (const { name, type } of this.structs.get(value.type)?.fields ?? []) {
      const field = fields.get(name.name) ?? null;
      if (!isNumeric(field) || type.kind !== "namedType") continue;
      if (type.name === "int") fields.set(name.name, truncate(field));
      if (type.name === "number") fields.set(name.name, Number(field));
    }
    return new Rec(value.type, "", fields);
  }

  /** A store converts only if the struct's type is known statically. */
  unconverted(value: Value): Value {
    if (!(value instanceof Rec)) return value;
    const converted = partsOf(this.converted(value) as Rec);
    return partsOf(value).every((part, i) => Object.is(part, converted[i]))
      ? value
      : undecided("a store that converts");
  }
}
