/** The public JSON form of a value that a `metadata()` handler gave. */
import {
  Char,
  Closure,
  Decimal,
  Float,
  fieldsOf,
  isRecord,
  MAX_CONSTANT_DEPTH,
  type Metadata,
  type MetadataValue,
  type Rec,
  Unit,
  type Value,
} from "@shapec/ir";
import { describe, toJson } from "../runtime/index.ts";
import { Hole } from "./hole.ts";

/**
 * Undefined if the form would have more than `size` parts and characters, or be nested too deeply to write.
 * Values share their parts, so a handler of a few lines can make one whose JSON no machine could hold.
 */
export function metadataJson(value: Rec, params: readonly string[], size: number): Metadata | undefined {
  let left = size;

  function object(record: Rec, depth: number): Metadata {
    const fields = fieldsOf(record);
    // Unlike assignment, this defines a key such as `__proto__` as data.
    return Object.freeze(Object.fromEntries(record.layout.keys.map((key, i) => [key, convert(fields[i], depth + 1)])));
  }

  function list(values: readonly Value[], depth: number): MetadataValue {
    return Object.freeze(values.map((part) => convert(part, depth + 1)));
  }

  function convert(part: Value, depth: number): MetadataValue {
    left -= depth > MAX_CONSTANT_DEPTH ? Infinity : 1 + (typeof part === "string" ? part.length : 0);
    if (!(left >= 0)) return null;
    if (typeof part === "bigint") return Number.isSafeInteger(Number(part)) ? Number(part) : String(part);
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return list(part, depth);
    if (isRecord(part)) {
      const { variant, keys } = part.layout;
      if (variant === "") return object(part, depth);
      if (keys.length === 0) return { variant };
      return keys[0] === "0"
        ? { variant, values: list(fieldsOf(part), depth) }
        : { variant, fields: object(part, depth) };
    }
    if (part instanceof Hole)
      return { $deferred: part.text, dependsOn: part.reads.map((position) => params[position]) };
    if (part instanceof Float) return Number.isFinite(part.value) ? part.value : String(part.value);
    if (part instanceof Decimal) return describe(part).replace(/D$/, "");
    if (part instanceof Char) return part.text;
    if (part instanceof Unit) return null;
    return part instanceof Closure ? "<function>" : (toJson(part) as MetadataValue);
  }

  const json = object(value, 0);
  return left >= 0 ? json : undefined;
}
