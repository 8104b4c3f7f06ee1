/**
 * The declaration file of a built module. A value that goes in may be anything that the module reads, such as a
 * read-only or a typed array; one that comes out has the one form that it writes.
 */

import { ANY_FORM, type Form, type RecordForm } from "@shapec/ir";
import { Names } from "../tree/names.ts";
import type { ExportParameter, ExportSignature, ModuleInterface } from "./signature.ts";

type Direction = "in" | "out";

/** Names that a declaration file gives a meaning to. */
const TYPE_WORDS = `Date Map Set ReadonlyMap ReadonlySet ArrayLike ArrayBufferView any unknown never object number string boolean
  bigint symbol type declare readonly keyof infer unique`;

const NUMERIC: ReadonlySet<Form["kind"]> = new Set(["any", "int", "number", "decimal"]);

export function declarationsOf(declared: ModuleInterface): string {
  return new DeclarationWriter(declared).write();
}

class DeclarationWriter {
  private readonly reserved = new Set(TYPE_WORDS.split(/\s+/));
  private readonly names = new Names(this.reserved);
  /** By direction and the type's name. */
  private readonly aliases = new Map<string, { type: string; direction: Direction; name: string }>();

  constructor(private readonly declared: ModuleInterface) {}

  write(): string {
    const { signatures, named } = this.declared;
    const locals = signatures.map(({ name }) => this.names.fresh(name));
    // Each type keeps its own name for what comes out, even if it only goes in.
    for (const type of named.keys()) if (!type.includes("<")) this.aliasOf(type, "out");
    const lines = signatures.map((signature, i) => this.functionOf(signature, locals[i]));
    // Writing an alias can add more, which the loop then reaches.
    for (const { type, direction, name } of this.aliases.values()) {
      const definition = this.typeOf(named.get(type) ?? ANY_FORM, direction);
      lines.push(`${commentOf(this.declared.docOf(type))}export type ${name} = ${definition};`);
    }
    const specifiers = signatures.map(({ name }, i) => (name === locals[i] ? name : `${locals[i]} as ${keyOf(name)}`));
    return `${[...lines, `export {${specifiers.map((each) => ` ${each}`).join(",")} };`].join("\n")}\n`;
  }

  private functionOf({ params, result, doc }: ExportSignature, name: string): string {
    return `${commentOf(doc)}declare function ${name}(${this.parametersOf(params)}): ${this.typeOf(result, "out")};`;
  }

  private parametersOf(params: readonly ExportParameter[]): string {
    const names = new Names(this.reserved);
    const lastNeeded = params.findLastIndex(({ form, presence }) => presence === "required" && !this.isOption(form));
    const written = params.map(({ name, form, presence }, i) => {
      const type = this.typeOf(presence === "rest" && "parts" in form ? form.parts[0] : form, "in");
      if (presence === "rest") return `...${names.fresh(name)}: (${type})[]`;
      if (i > lastNeeded) return `${names.fresh(name)}?: ${type}`;
      return `${names.fresh(name)}: ${presence === "optional" ? `${type} | undefined` : type}`;
    });
    return written.join(", ");
  }

  private resolved(form: Form): Form {
    return form.kind === "named" ? (this.declared.named.get(form.name) ?? ANY_FORM) : form;
  }

  private isOption(form: Form): boolean {
    return this.resolved(form).kind === "option";
  }

  private typeOf(form: Form, direction: Direction): string {
    const [isInput, isRich] = [direction === "in", this.declared.richResults];
    const parts =
      "parts" in form && form.kind !== "function" ? form.parts.map((part) => this.typeOf(part, direction)) : [];
    switch (form.kind) {
      case "any":
        return "unknown";
      case "void":
        return "void";
      case "int":
        return isInput || (isRich && (form.width ?? "u64") === "u64") ? "number | bigint" : "number";
      case "decimal":
        return isInput ? "number | bigint | string" : isRich ? "string" : "number";
      case "date":
        return isInput ? "Date | string | number" : isRich ? "Date" : "string";
      case "duration":
        return isInput ? "number | string" : "number";
      case "number":
      case "unboxed":
        return "number";
      case "bool":
        return "boolean";
      case "string":
      case "char":
        return "string";
      case "option":
        return `${parts[0]} | null${isInput ? " | undefined" : ""}`;
      case "deque":
      case "queue":
      case "table":
      case "array": {
        const array = /^\w+$/.test(parts[0]) ? `${parts[0]}[]` : `(${parts[0]})[]`;
        if (!isInput) return array;
        return `readonly ${array}${this.mayBeNumber(form.parts[0]) ? ` | (ArrayBufferView & ArrayLike<${parts[0]}>)` : ""}`;
      }
      case "set":
        return `${isInput ? "ReadonlySet" : "Set"}<${parts[0]}>`;
      case "map": {
        if (!isInput) return `Map<${parts.join(", ")}>`;
        const takesObject = !["int", "number", "decimal", "bool"].includes(this.resolved(form.parts[0]).kind);
        return `ReadonlyMap<${parts.join(", ")}>${takesObject ? ` | { readonly [key: string]: ${parts[1]} }` : ""}`;
      }
      case "tuple":
        return tupleOf(parts, direction);
      case "union":
        return parts.join(" | ");
      case "function": {
        // What the application's function is given comes out of the module.
        const params = form.parts
          .slice(0, -1)
          .map((part, i) => `arg${i + 1}: ${this.typeOf(part, isInput ? "out" : "in")}`);
        return `((${params.join(", ")}) => ${this.typeOf(form.parts[form.parts.length - 1], direction)})`;
      }
      case "struct":
      case "enum":
        return form.records.map((record) => this.recordOf(record, direction)).join(" | ") || "never";
      case "named":
        return this.aliasOf(form.name.replace(/<.*/, ""), direction);
    }
  }

  private mayBeNumber(form: Form, depth = 4): boolean {
    const own = this.resolved(form);
    if (own.kind !== "option" && own.kind !== "union") return NUMERIC.has(own.kind);
    return depth > 0 && own.parts.some((part) => this.mayBeNumber(part, depth - 1));
  }

  private aliasOf(type: string, direction: Direction): string {
    const key = `${direction} ${type}`;
    const name = this.aliases.get(key)?.name ?? this.names.fresh(direction === "in" ? `${type}Input` : type);
    if (!this.aliases.has(key)) this.aliases.set(key, { type, direction, name });
    return name;
  }

  private recordOf({ variant, keys, fields, defaults }: RecordForm, direction: Direction): string {
    if (variant && keys.length === 0) return JSON.stringify(variant);
    const types = fields.map((field) => this.typeOf(field, direction));
    const members = keys.map(
      (key, i) =>
        `${keyOf(key)}${direction === "in" && (this.isOption(fields[i]) || (defaults?.[i] ?? null) !== null) ? "?" : ""}: ${types[i]}`,
    );
    const object = keys.length === 0 ? "{}" : `{ ${members.join("; ")} }`;
    if (!variant) return object;
    const payload = keys[0] !== "0" ? object : types.length === 1 ? types[0] : tupleOf(types, direction);
    return `{ ${keyOf(variant)}: ${payload} }`;
  }
}

function tupleOf(types: readonly string[], direction: Direction): string {
  return `${direction === "in" ? "readonly " : ""}[${types.join(", ")}]`;
}

export function keyOf(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

function commentOf(doc: string | undefined): string {
  if (!doc) return "";
  const lines = doc.replaceAll("*/", "*\\/").split("\n");
  return lines.length === 1 ? `/** ${lines[0]} */\n` : `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */\n`;
}
