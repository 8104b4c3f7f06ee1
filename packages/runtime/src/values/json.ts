import { Char, fieldsOf, isRecord, type Rec, Unit, type Value } from "@shapec/ir";
import { Native } from "../core/native.ts";
import { listOf } from "../core/series.ts";
import { Collection } from "../core/sharing.ts";
import { describe } from "./display.ts";
import { isNumeric, toFloat } from "./numbers.ts";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Well within what `JSON.stringify` can take. */
const MAX_JSON_DEPTH = 500;

/**
 * The value as plain JavaScript data. Numerics become numbers, None and unit null, structs and maps objects, and other
 * collections arrays. A variant is its name, or `{ Name: payload }`. What is not data becomes its text.
 */
export function toJson(value: Value): Json {
  return jsonAt(value, 0, new Map());
}

/** A part that occurs twice is converted once, so that a small value cannot take exponential time. */
function jsonAt(value: Value, depth: number, done: Map<Value, Json>): Json {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (isNumeric(value)) return toFloat(value);
  if (value instanceof Char) return value.text;
  if (value instanceof Unit) return null;
  if (depth > MAX_JSON_DEPTH) return "[max depth reached]";
  const json = done.get(value) ?? compositeJson(value, (part) => jsonAt(part, depth + 1, done));
  done.set(value, json);
  return json;
}

function compositeJson(value: Value, convert: (part: Value) => Json): Json {
  const list = listOf(value);
  if (list) return list.map(convert);
  if (value instanceof Native) return convert(value.data());
  if (isRecord(value)) return recordAsData(value, convert);
  if (!(value instanceof Collection)) return describe(value);
  const parts = value.parts();
  if (value.type !== "HashMap") return parts.map(convert);
  return Object.fromEntries(parts.flatMap((key, i) => (i % 2 === 0 ? [[describe(key), convert(parts[i + 1])]] : [])));
}

type RecordData<T> = string | { [key: string]: T | T[] | { [key: string]: T } };

/** A struct is an object, and a variant its name or `{ Name: payload }`: in JSON, and for JavaScript's callers. */
export function recordAsData<T>(record: Rec, convert: (field: Value) => T): RecordData<T> {
  const { variant, keys } = record.layout;
  const fields = fieldsOf(record).map(convert);
  if (variant && keys.length === 0) return variant;
  if (variant && keys[0] === "0") return { [variant]: fields.length === 1 ? fields[0] : fields };
  const object = Object.fromEntries(keys.map((key, i) => [key, fields[i]]));
  return variant ? { [variant]: object } : object;
}
