/** The public JSON form of a value that a `metadata()` handler gave. */
import {
  Decimal,
  fieldsOf,
  isRecord,
  MAX_CONSTANT_DEPTH,
  type Metadata,
  type MetadataValue,
  type Rec,
  type Value,
} from "@shapec/ir";
import { describe, type Json, toJson } from "@shapec/runtime";
import { Hole } from "./hole.ts";

/** What each list was made from. JSON does not tell `5.0` from `5`, but a call with it as an argument does. */
export const valuesOfList: WeakMap<object, readonly Value[]> = new WeakMap();

/**
 * Undefined if the form would have more than `size` parts and characters, or be nested too deeply to write.
 * Values share their parts, so a handler of a few lines can make one whose JSON no machine could hold.
 */
export function metadataJson(value: Rec, params: readonly string[], size: number): Metadata | undefined;
export function metadataJson(value: Value, params: readonly string[], size: number): MetadataValue | undefined;
export function metadataJson(value: Value, params: readonly string[], size: number): MetadataValue | undefined {
  let left = size;

  function object(record: Rec, depth: number): Metadata {
    const fields = fieldsOf(record);
    // Unlike assignment, this defines a key such as `__proto__` as data.
    return Object.freeze(Object.fromEntries(record.layout.keys.map((key, i) => [key, convert(fields[i], depth + 1)])));
  }

  function list(values: readonly Value[], depth: number): MetadataValue {
    const converted = Object.freeze(values.map((part) => convert(part, depth + 1)));
    valuesOfList.set(converted, values);
    return converted;
  }

  function affords(part: Value | Json, depth: number): boolean {
    left -= depth > MAX_CONSTANT_DEPTH ? Infinity : 1 + (typeof part === "string" ? part.length : 0);
    return left >= 0;
  }

  /** Maps, sets and the like have the form that they have everywhere, and count like the rest. */
  function counted(json: Json, depth: number): MetadataValue {
    if (!affords(json, depth)) return null;
    if (typeof json === "number" && !Number.isFinite(json)) return String(json);
    if (typeof json !== "object" || json === null) return json;
    if (Array.isArray(json)) return json.map((part) => counted(part, depth + 1));
    return Object.fromEntries(Object.entries(json).map(([key, part]) => [key, counted(part, depth + 1)]));
  }

  function convert(part: Value, depth: number): MetadataValue {
    if (!affords(part, depth)) return null;
    if (typeof part === "bigint") return Number.isSafeInteger(Number(part)) ? Number(part) : String(part);
    if (Array.isArray(part)) return list(part, depth);
    if (isRecord(part)) {
      const { variant, keys } = part.layout;
      if (variant === "") return object(part, depth);
      if (keys.length === 0) return variant;
      if (keys[0] !== "0") return { [variant]: object(part, depth) };
      return { [variant]: keys.length === 1 ? convert(fieldsOf(part)[0], depth + 1) : list(fieldsOf(part), depth) };
    }
    const outline = part instanceof Hole ? part.outline : undefined;
    if (Array.isArray(outline) && !outline.every((element) => element instanceof Hole)) return list(outline, depth);
    if (part instanceof Hole)
      return { $deferred: part.text, dependsOn: part.reads.map((position) => params[position]) };
    if (part instanceof Decimal) return describe(part).replace(/D$/, "");
    return typeof part === "object" ? counted(toJson(part), depth) : part;
  }

  const json = convert(value, 0);
  return left >= 0 ? json : undefined;
}
