import { Char, Decimal, Float, fieldsOf, isRecord, printConstant, type Value } from "@shapec/ir";
import { describe } from "@shapec/runtime";
import { Collection } from "@shapec/runtime/code";

const MAX_PARTS = 1_000_000;
const MAX_DEPTH = 200;

/** A value as text that, unlike what `print` shows, tells apart `1`, `1.0` and `"1"`, and `0.0` and `-0.0`. */
export function exactText(whole: Value): string {
  let parts = 0;
  const text = (value: Value, depth: number): string => {
    if (++parts > MAX_PARTS || depth > MAX_DEPTH) return "...";
    const all = (values: readonly Value[]): string[] => values.map((part) => text(part, depth + 1));
    if (Array.isArray(value)) return `[${all(value).join(", ")}]`;
    if (value instanceof Collection) return `${value.type}[${all(value.parts()).join(", ")}]`;
    if (isRecord(value)) {
      const { type, variant, keys } = value.layout;
      const name = [type === "Result" ? "" : type, variant].filter(Boolean).join("::");
      const fields = all(fieldsOf(value));
      if (variant && keys.length === 0) return name;
      if (variant && keys[0] === "0") return `${name}(${fields.join(", ")})`;
      return `${name} { ${keys.map((key, i) => `${key}: ${fields[i]}`).join(", ")} }`.trimStart();
    }
    const isScalar = typeof value !== "object" || [Float, Decimal, Char].some((kind) => value instanceof kind);
    return isScalar ? printConstant(value) : describe(value);
  };
  return text(whole, 0);
}
