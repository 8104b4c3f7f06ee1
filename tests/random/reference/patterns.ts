import type { Expr, Pattern } from "@shapec/syntax";
import type { Environment } from "./environment.ts";
import { equal, isList, isVariant, type List, partsOf, Rec, UNIT, undecided, type Value } from "./values.ts";

export function literalValue(node: Expr | Pattern): Value {
  if (node.kind === "int" && !node.width) return BigInt(node.value);
  if (node.kind === "number" || node.kind === "string" || node.kind === "bool") return node.value;
  return node.kind === "none" ? null : node.kind === "unit" ? UNIT : undecided(`a node of kind ${node.kind}`);
}

/** Declares the pattern's names in `scope`, as far as it matches. */
export function matches(pattern: Pattern, value: Value, scope: Environment): boolean {
  const all = (patterns: readonly Pattern[], values: List): boolean =>
    patterns.length === values.length && patterns.every((part, i) => matches(part, values[i], scope));
  switch (pattern.kind) {
    case "wildcard":
      return true;
    case "name":
      scope.variables.set(pattern.name, { value });
      return true;
    case "arrayPattern":
      return isList(value) && all(pattern.elements, value);
    case "objectPattern":
      return pattern.fields.every(({ key, pattern: part }) => {
        const field = value instanceof Rec ? value.fields.get(key.name) : undefined;
        return field === undefined ? undecided("a missing field") : matches(part, field, scope);
      });
    case "variantPattern": {
      const { name } = pattern.path[pattern.path.length - 1];
      if (name === "Some") return value !== null && all(pattern.elements ?? [], [value]);
      return isVariant(value, name) && all(pattern.elements ?? [], partsOf(value));
    }
    default:
      return equal(literalValue(pattern), value);
  }
}

export function bind(pattern: Pattern, value: Value, scope: Environment): void {
  if (!matches(pattern, value, scope)) undecided("a binding that does not match");
}
