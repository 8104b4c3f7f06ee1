/**
 * The one description of a declared type, for every border that data crosses: the readers of JSON, TOML, YAML,
 * MessagePack and CSV, `run --call`, and the exports of a built module. Lowering makes forms, and they are plain JSON.
 */
import { type Layout, layoutOf } from "./record.ts";

export type Form =
  | { readonly kind: "any" | "void" | "number" | "decimal" | "bool" | "string" | "char" | "date" | "duration" }
  /** `width` is that of a sized int, such as "u8". */
  | { readonly kind: "int"; readonly width?: string }
  /** A `number` in a place that holds it without a box. */
  | { readonly kind: "unboxed" }
  | { readonly kind: ContainerKind | "tuple" | "union"; readonly parts: readonly Form[] }
  /** The result comes last. */
  | { readonly kind: "function"; readonly parts: readonly Form[] }
  | { readonly kind: "struct" | "enum"; readonly records: readonly RecordForm[] }
  /** A type of the program's own, which may contain itself. An instance of a generic one is named `Pair<1>`. */
  | { readonly kind: "named"; readonly name: string };

export type ContainerKind = "option" | "array" | "set" | "map" | "deque" | "queue" | "table";

/** A struct or one variant. It has the parts of a `Layout`, and a form for each key. */
export interface RecordForm {
  readonly type: string;
  readonly variant: string;
  readonly keys: readonly string[];
  readonly fields: readonly Form[];
  /** By key: what `@alias` calls the field in data. */
  readonly aliases?: readonly (string | null)[];
  /** By key: the number for which the description's function of defaults gives that field's. */
  readonly defaults?: readonly (number | null)[];
}

/** What each named type stands for, which is never another name. */
export type NamedForms = ReadonlyMap<string, Form>;

export const ANY_FORM: Form = { kind: "any" };

export function resolveForm(form: Form, named: NamedForms): Form {
  return form.kind === "named" ? (named.get(form.name) ?? ANY_FORM) : form;
}

/** The forms and all that they lead to. */
export function formsWithin(roots: Iterable<Form>, named: NamedForms): Set<Form> {
  const found = new Set(roots);
  for (const form of found) {
    if (form.kind === "named") found.add(resolveForm(form, named));
    else if ("parts" in form) for (const part of form.parts) found.add(part);
    else if ("records" in form) for (const { fields } of form.records) for (const field of fields) found.add(field);
  }
  return found;
}

const recordLayouts = /* @__PURE__ */ new WeakMap<RecordForm, Layout>();

export function layoutOfForm(form: RecordForm): Layout {
  let layout = recordLayouts.get(form);
  if (!layout) {
    layout = layoutOf(form.type, form.variant, form.keys);
    recordLayouts.set(form, layout);
  }
  return layout;
}

/** Whether a whole number is an int of this width. One without a width may have 64 bits, with or without a sign. */
export function fitsWidth(whole: number | bigint, width: string | undefined): boolean {
  if (width === undefined) return whole >= -(2 ** 63) && whole < 2 ** 64;
  const count = 2 ** Number(width.slice(1));
  return width[0] === "u" ? whole >= 0 && whole < count : whole >= -count / 2 && whole < count / 2;
}
