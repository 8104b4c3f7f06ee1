import {
  ERR,
  fieldsOf,
  isRecord,
  type Layout,
  layoutOf,
  makeRecord,
  OK,
  type Rec,
  type Slot,
  slotOf,
  type Value,
} from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { MAX_FIELDS, tooLarge } from "../core/limits.ts";
import { share, shareAll } from "../core/sharing.ts";

export function makeOk(value: Value): Rec {
  return { layout: OK, shared: false, $0: value };
}

export function makeErr(value: Value): Rec {
  return { layout: ERR, shared: false, $0: value };
}

export function isOk(value: Value): boolean {
  return isRecord(value) && value.layout === OK;
}

export function isErr(value: Value): boolean {
  return isRecord(value) && value.layout === ERR;
}

/** What an `Ok` or an `Err` holds, marked. */
export function payloadOf(result: Value): Value {
  return share((result as Rec).$0);
}

/** A struct or a plain object, as opposed to a variant. */
export function isObject(value: Value): boolean {
  return isRecord(value) && value.layout.variant === "";
}

export function objectOf(host: Host, fields: ReadonlyMap<string, Value>): Rec {
  host.allocate(fields.size);
  return makeRecord(layoutOf("", "", [...fields.keys()]), shareAll([...fields.values()]));
}

export function fieldMapOf(record: Rec): Map<string, Value> {
  const fields = fieldsOf(record);
  return new Map(record.layout.keys.map((key, i) => [key, fields[i]]));
}

/** A plain object with the fields of both; the second wins a clash. */
export function mergeRecords(host: Host, first: Rec, second: Rec): Rec {
  return objectOf(host, new Map([...fieldMapOf(first), ...fieldMapOf(second)]));
}

/** An object that grows past this many fields is being used as a dictionary. */
const MAX_INTERNED_FIELDS = 16;

/** Layouts that are not interned, each with the one object that may add keys to it. */
const dictionaries = /* @__PURE__ */ new WeakMap<Layout, Rec>();

const widenings = /* @__PURE__ */ new WeakMap<Layout, Map<string, Layout>>();

/** Interning takes far longer than copying an object, and `{ ...row, rank: r }` asks for the same layout each time. */
function widened(layout: Layout, key: string): Layout {
  const known = widenings.get(layout)?.get(key);
  if (known) return known;
  const wider = layoutOf("", "", [...layout.keys, key]);
  widenings.set(layout, (widenings.get(layout) ?? new Map()).set(key, wider));
  return wider;
}

/**
 * A plain object with one more field. Interning a layout for each size would take quadratic time and memory, so a
 * dictionary gets a layout of its own, which grows with it. A copy may have the same layout, but copies are only made
 * of a marked object, and that never grows again.
 */
export function withNewField(host: Host, object: Rec, key: string, value: Value): Rec {
  const { keys, slots } = object.layout;
  const slot = slotOf(key);
  if (keys.length >= MAX_FIELDS) tooLarge("an object", MAX_FIELDS, "fields");
  if (!object.shared && dictionaries.get(object.layout) === object) {
    host.allocate(1);
    (keys as string[]).push(key);
    (slots as Slot[]).push(slot);
    object[slot] = value;
    return object;
  }
  host.allocate(keys.length + 1);
  const fields = shareAll(fieldsOf(object));
  fields.push(value);
  if (keys.length < MAX_INTERNED_FIELDS) return makeRecord(widened(object.layout, key), fields);
  const grown = makeRecord({ type: "", variant: "", keys: [...keys, key], slots: [...slots, slot] }, fields);
  dictionaries.set(grown.layout, grown);
  return grown;
}
