/** `std::core::json_value`: the enum `Json`, whose variants say what each part of a document is. */
import { Float, type Layout, layoutOf, makeRecord, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectArray, expectHashMap, HashMap, type Host, mapKeys, share, toWhole } from "@shapec/runtime/code";
import { JSON_ENUM } from "../data/tree.ts";

/** An enum and its methods must be declared in Shape, so that patterns and casts know them. */
export const JSON_ENUM_SOURCE = `pub enum Json { Null, Bool(bool), Number(number), Str(string), Array(any), Object(any) }
extend Json {
  method is_null() -> bool { self == Json::Null }
  method get(key: string) -> Json { match self { Json::Object(map) => __json_object_get(map, key), _ => Json::Null } }
  method at(index) -> Json { match self { Json::Array(items) => __json_array_at(items, index), _ => Json::Null } }
  method keys() -> Array<string> { match self { Json::Object(map) => __json_object_keys(map), _ => [] } }
  method len() {
    match self { Json::Object(map) => __json_object_len(map), Json::Array(items) => __json_array_len(items), _ => 0 }
  }
}
impl TryFrom<Json> for bool {
  method tryFrom(json: Json) { match json { Json::Bool(held) => Ok(held), _ => Err("Json value is not a bool") } }
}
impl TryFrom<Json> for number {
  method tryFrom(json: Json) { match json { Json::Number(held) => Ok(held), _ => Err("Json value is not a number") } }
}
impl TryFrom<Json> for string {
  method tryFrom(json: Json) { match json { Json::Str(held) => Ok(held), _ => Err("Json value is not a string") } }
}
`;

export const jsonEnumIntrinsics: Group = {
  title: "Parts of Json",
  table: () => ({
    __json_object_get: define(jsonObjectGet, "(map: any, key: any) -> any", Effect.MayFail),
    __json_object_keys: define(jsonObjectKeys, "(map: any) -> Array", Effect.MayFail),
    __json_object_len: define(jsonObjectLength, "(map: any) -> int", Effect.MayFail),
    __json_array_at: define(jsonArrayAt, "(items: any, index: any) -> any", Effect.MayFail),
    __json_array_len: define(jsonArrayLength, "(items: any) -> int", Effect.MayFail),
  }),
};

const variantLayouts = /* @__PURE__ */ new Map<string, Layout>();

function variant(name: string, ...payload: Value[]): Value {
  const layout = variantLayouts.get(name) ?? layoutOf(JSON_ENUM, name, Object.keys(payload));
  variantLayouts.set(name, layout);
  return makeRecord(layout, payload);
}

/** Takes what `readJson` gave, and reuses its maps. */
export function taggedJson(value: Value): Value {
  if (value === null) return variant("Null");
  if (value instanceof Float) return variant("Number", value);
  if (typeof value === "bigint") return variant("Number", new Float(Number(value)));
  if (Array.isArray(value)) return variant("Array", value.map(taggedJson));
  if (!(value instanceof HashMap)) return variant(typeof value === "string" ? "Str" : "Bool", value);
  for (const [key, part] of value.entries) value.entries.set(key, taggedJson(part));
  return variant("Object", value);
}

export function jsonObjectGet(host: Host, map: Value, key: Value): Value {
  return share(expectHashMap(map).lookup(host, key) ?? variant("Null"));
}

export function jsonObjectKeys(host: Host, map: Value): Value {
  return mapKeys(host, expectHashMap(map));
}

export function jsonObjectLength(_: Host, map: Value): number {
  return expectHashMap(map).size;
}

export function jsonArrayAt(_: Host, items: Value, index: Value): Value {
  return share(expectArray(items)[toWhole(index)] ?? variant("Null"));
}

export function jsonArrayLength(_: Host, items: Value): number {
  return expectArray(items).length;
}
