/**
 * Fills a struct from JSON. Lowering turns the struct's name into a constant schema: an array of structs, the root first,
 * each as `{ blank, fields: [{ key, type, optional }] }`. `blank` is a record of its layout. A type is a name such as
 * "int", the index of another struct, or `[type]` for an array.
 */
import { Decimal, Float, isRecord, type List, makeRecord, type Rec, type Value } from "@shapec/ir";
import { fail, HashMap, type Host, plainFloat } from "@shapec/runtime/code";
import { refuse } from "../data/results.ts";
import { valueOfInt } from "../data/tree.ts";

/** `json` must have no other holder. */
export function structOfJson(host: Host, json: Value, schema: Value): Value {
  if (!Array.isArray(schema) || !schema.length || !schema.every((each) => isRecord(each) && "$blank" in each)) {
    return fail("the second argument of `parse` must be the name of a struct");
  }
  const path: (string | number)[] = [];
  const fault = (complaint: string): never => {
    const place = path.map((step, i) => (typeof step === "number" ? `[${step}]` : i === 0 ? step : `.${step}`));
    return refuse(`${path.length > 0 ? `the JSON field \`${place.join("")}\`` : "the JSON value"} ${complaint}`);
  };

  const within = (step: string | number, value: Value | undefined, type: Value, isOptional: boolean): Value => {
    path.push(step);
    const result = isOptional && (value ?? null) === null ? null : typed(value, type);
    path.pop();
    return result;
  };

  const typed = (value: Value | undefined, type: Value): Value => {
    if (type === "any") return value ?? null;
    if (value === undefined) return fault("is missing");
    if (Array.isArray(type) && Array.isArray(value)) return value.map((item, i) => within(i, item, type[0], false));
    if (typeof type === "number" && value instanceof HashMap) {
      const { $blank, $fields } = schema[type] as Rec;
      host.allocate(($fields as List).length);
      const fields = ($fields as Rec[]).map(({ $key, $type, $optional }) =>
        within($key as string, value.entries.get($key as string), $type, $optional === true),
      );
      return makeRecord(($blank as Rec).layout, fields);
    }
    const wanted = Array.isArray(type) ? "an array" : typeof type === "number" ? "an object" : `of type ${type}`;
    return scalarOf(value, type) ?? fault(`should be ${wanted}, but is ${jsonLabel(value)}`);
  };

  return typed(json, 0);
}

function scalarOf(value: Value, type: Value): Value | undefined {
  if (type === "string") return typeof value === "string" ? value : undefined;
  if (type === "bool") return typeof value === "boolean" ? value : undefined;
  if (!(value instanceof Float)) return undefined;
  // Beyond 53 bits the parser has already rounded.
  if (type === "int") return Number.isSafeInteger(value.value) ? valueOfInt(BigInt(value.value)) : undefined;
  if (type !== "decimal") return type === "number" ? value : undefined;
  const [whole, fraction = ""] = plainFloat(value.value).split(".");
  return new Decimal(BigInt(whole + fraction), fraction.length);
}

function jsonLabel(value: Value): string {
  if (value instanceof Float)
    return `${value.value}${Math.abs(value.value) >= 2 ** 53 ? ", which may be rounded" : ""}`;
  if (typeof value === "string") return "a string";
  return Array.isArray(value) ? "an array" : value instanceof HashMap ? "an object" : `${value}`;
}
