/** The test behind which a back end runs a copy of some code for the values that it expects. */
import { Float, type Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { Series } from "../core/series.ts";
import { share } from "../core/sharing.ts";

export const narrowingIntrinsics: Group = {
  title: "Narrowing",
  table: () => ({
    /** The value if it has the form, else None. A form is `int`, `number`, `real` for either, `series` or `[form]`. */
    ".narrow": define(narrowed, "(scan value: any, form: any) -> any", Effect.None),
  }),
};

export function narrowed(host: Host, value: Value, form: Value): Value {
  return typeof form === "string" && hasForm(host, value, form) ? share(value) : null;
}

function hasForm(host: Host, value: Value, form: string): boolean {
  if (typeof value === "number") return form === "int" || form === "real";
  if (value instanceof Float) return form === "number" || form === "real";
  if (!Array.isArray(value)) return form === "series" && value instanceof Series && value.holds === "number";
  if (!form.startsWith("[")) return false;
  host.work(value.length);
  const inner = form.slice(1, -1);
  return value.every((element, i) => (i > 0 && element === value[i - 1]) || hasForm(host, element, inner));
}
