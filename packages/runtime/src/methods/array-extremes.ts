/** The element whose key is least or greatest. */
import type { List, Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { compareForSorting, isMissing } from "../values/order.ts";
import { arrayMap } from "./array-callbacks.ts";

const BY_KEY = "(self: Array<T>, call key: (T, int) => any) -> T?";

export const arrayExtremeMethods: Group = {
  receiver: "array",
  table: () => ({
    /** The first element with the least key, or None. A key that is NaN or None does not count. */
    minBy: define(arrayMinBy, BY_KEY, Effect.MayFail),
    /** The first element with the greatest key, or None. */
    maxBy: define(arrayMaxBy, BY_KEY, Effect.MayFail),
  }),
};

/** Where the key is that a stable sort would put first, or -1 if all are missing. A `sign` of -1 sorts downward. */
export function placeOfExtreme(host: Host, keys: readonly Value[], sign: 1 | -1): number {
  let best = -1;
  for (let at = 0; at < keys.length; at++)
    if (!isMissing(keys[at]) && (best < 0 || compareForSorting(host, keys[at], keys[best], sign) < 0)) best = at;
  return best;
}

export function arrayMinBy(host: Host, array: List, fn: Value): Value {
  return array[placeOfExtreme(host, arrayMap(host, array, fn), 1)] ?? null;
}

export function arrayMaxBy(host: Host, array: List, fn: Value): Value {
  return array[placeOfExtreme(host, arrayMap(host, array, fn), -1)] ?? null;
}
