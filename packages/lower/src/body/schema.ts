/**
 * A type's name as the last argument of a native function, as in `parse(text, Quote)`. It becomes a constant that lists
 * the type and the structs inside it:
 *
 *   [{ blank: Quote { sym: None, legs: None }, fields: [{ key: "sym", type: "string", optional: false }, ...] }, ...]
 *
 * A field's `type` is the name of a scalar, "any", the position of a struct in the list, or `[type]` for an array.
 */
import { constant, layoutOf, makeRecord, type Operand, type Value } from "@shapec/ir";
import { wordsOf } from "@shapec/resolve";
import type { Expr, FieldDecl } from "@shapec/syntax";
import { objectValue } from "../model/constants.ts";
import { elementOf, type Type } from "../model/static-type.ts";
import { fieldType, typeOfSymbol } from "../model/written-type.ts";
import type { Body } from "./body.ts";
import { namedType } from "./members.ts";

const SCALARS: ReadonlySet<string> = new Set(["int", "number", "decimal", "string", "bool"]);

/** Deeper arrays are described as "any". */
const MAX_DEPTH = 16;

export function schemaArgument(b: Body, node: Expr): Operand | undefined {
  const named = node.kind === "path" ? b.namespace.findPath("types", wordsOf(node.segments)) : undefined;
  const root = named ? typeOfSymbol(named) : namedType(b, node);
  if (!root || !isRecordType(root)) return undefined;
  const positions = new Map([[root, 0]]);
  const describe = (type: Type, depth: number): Value => {
    if (depth > MAX_DEPTH) return "any";
    if (type.kind === "option") return describe(elementOf(type), depth + 1);
    if (type.kind === "array") return [describe(elementOf(type), depth + 1)];
    if (!isRecordType(type)) return SCALARS.has(type.name) ? type.name : "any";
    if (!positions.has(type)) positions.set(type, positions.size);
    return positions.get(type) as number;
  };
  const records: Value[] = [];
  positions.forEach((_, owner) => {
    const struct = owner.symbol?.kind === "struct" ? owner.symbol : undefined;
    const layout = struct?.layout ?? layoutOf("", "", [...(owner.fields?.keys() ?? [])]);
    const fields = layout.keys.map((key) => {
      const decl = struct?.fields.get(key);
      const type = fieldType(owner, key);
      const optional = type.kind === "option" || decl?.optional === true;
      return objectValue({ key: aliasOf(decl) ?? key, type: describe(type, 0), optional });
    });
    records.push(
      objectValue({
        blank: makeRecord(
          layout,
          fields.map(() => null),
        ),
        fields,
      }),
    );
  });
  return constant(records);
}

function isRecordType({ kind, fields }: Type): boolean {
  return kind === "struct" || fields !== undefined;
}

/** The name that `@alias("name")` gives the field in data. */
function aliasOf(field: FieldDecl | undefined): string | undefined {
  const name = field?.annotations.find(({ path }) => path[0].name === "alias")?.args[0];
  return name?.kind === "string" ? name.value : undefined;
}
