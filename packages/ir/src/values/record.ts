import type { Value } from "./value.ts";

/** A field's JavaScript property. The prefix keeps users' keys, `__proto__` among them, away from JavaScript's. */
export type Slot = `$${string}`;

/** What all records of one shape have in common. Layouts are interned, so identity compares them. */
export interface Layout {
  /** The struct or enum; empty for a plain object. */
  readonly type: string;
  /** Empty unless the type is an enum. */
  readonly variant: string;
  /** In order of printing. A tuple variant's keys are "0", "1" and so on. */
  readonly keys: readonly string[];
  /** @internal */
  readonly slots: readonly Slot[];
}

/** Fields are properties, so that generated code reads them as JavaScript reads its own. */
export interface Rec {
  readonly layout: Layout;
  /** @internal */
  shared: boolean;
  [slot: Slot]: Value;
}

const layouts = /* @__PURE__ */ new Map<string, Layout>();

export function slotOf(key: string): Slot {
  return `$${key}`;
}

export function layoutOf(type: string, variant: string, keys: readonly string[]): Layout {
  const signature = JSON.stringify([type, variant, keys]);
  let layout = layouts.get(signature);
  if (!layout) {
    layout = { type, variant, keys, slots: keys.map(slotOf) };
    layouts.set(signature, layout);
  }
  return layout;
}

export const OK: Layout = /* @__PURE__ */ layoutOf("Result", "Ok", ["0"]);
export const ERR: Layout = /* @__PURE__ */ layoutOf("Result", "Err", ["0"]);

export function makeRecord(layout: Layout, fields: readonly Value[]): Rec {
  const record: Rec = { layout, shared: false };
  for (let i = 0; i < fields.length; i++) record[layout.slots[i]] = fields[i];
  return record;
}

/** A plain object, with its fields in this order. No key may come twice. */
export function makeObject(fields: readonly (readonly [string, Value])[]): Rec {
  const keys = fields.map(([key]) => key);
  return makeRecord(
    layoutOf("", "", keys),
    fields.map(([, value]) => value),
  );
}

export function isRecord(value: Value): value is Rec {
  return typeof value === "object" && value !== null && (value as Rec).layout !== undefined;
}

export function fieldsOf(record: Rec): Value[] {
  return record.layout.slots.map((slot) => record[slot]);
}
