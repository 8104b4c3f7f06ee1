/** The types that the names in a pattern get from the value that it takes apart. */
import { ELEMENT, KEY } from "@shapec/ir";
import type { FieldPattern, Name, Pattern } from "@shapec/syntax";
import { ANYTHING, builtinType, tupleOf, type WrittenType } from "./declared-types.ts";
import { present, unwrapped } from "./members.ts";

/** Adds to `found` the names whose type is certain. */
export function typesIn(pattern: Pattern, type: WrittenType, found: Map<Name, WrittenType>): void {
  const inFields = (fields: readonly FieldPattern[], owner: WrittenType): void => {
    for (const { key, pattern: inner } of fields) typesIn(inner, owner.parts.get(key.name) ?? ANYTHING, found);
  };
  if (type === ANYTHING) return;
  if (pattern.kind === "name") found.set(pattern, type);
  else if (pattern.kind === "objectPattern" && type.kind === "record") inFields(pattern.fields, type);
  else if (pattern.kind === "arrayPattern" && type.name === "array") {
    for (const [i, element] of pattern.elements.entries()) {
      if (element.kind === "restPattern") break;
      typesIn(element, type.parts.get(`${i}`) ?? type.parts.get(ELEMENT) ?? ANYTHING, found);
    }
  } else if (pattern.kind === "variantPattern") {
    const { path, elements = [], fields = [] } = pattern;
    const { name } = path[path.length - 1];
    if (name === "Some" && !type.symbol && present(type) !== type && elements.length === 1)
      typesIn(elements[0], unwrapped(type), found);
    const variant = type.members.find((member) => member.variant === name) ?? ANYTHING;
    for (const [i, element] of elements.entries()) typesIn(element, variant.parts.get(`${i}`) ?? ANYTHING, found);
    inFields(fields, variant);
  }
}

/** What a loop over it gets. */
export function elementOf(type: WrittenType): WrittenType {
  if (type.name === "range") return builtinType("int");
  const element = type.parts.get(ELEMENT) ?? ANYTHING;
  return type.name === "HashMap" ? tupleOf([type.parts.get(KEY) ?? ANYTHING, element]) : element;
}
