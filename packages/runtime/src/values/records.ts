import { ERR, fieldsOf, isRecord, layoutOf, makeRecord, OK, type Rec, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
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
