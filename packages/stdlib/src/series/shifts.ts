/** `shift`, which puts beside each element one from earlier or later. */
import type { Value } from "@shapec/ir";
import { define, Effect, type Group, Series } from "@shapec/runtime";
import { expectArray, type Host, isNumeric, share, toWhole } from "@shapec/runtime/code";
import { shifted } from "./transforms.ts";

export const shiftMethods: Group = {
  receiver: "array",
  table: () => ({
    /**
     * Each element `by` places later, by default one; a negative count moves it earlier. Numbers give a series, with NaN
     * in the places left free. Anything else, and ints beyond 48 bits, give an array with None there.
     */
    shift: define(arrayShift, "(scan self: Array, by?: whole) -> Series<number> | Array", Effect.MayFail),
  }),
};

export const shiftFunctions: Group = {
  title: "Series",
  table: () => ({
    /** The same as `values.shift(by)`. */
    shift: define(arrayShift, "(scan values: Array, by?: whole) -> Series<number> | Array", Effect.MayFail),
  }),
};

export function arrayShift(host: Host, values: Value, by: Value = 1): Value {
  const fitsSeries =
    values instanceof Series || expectArray(values).every((x) => isNumeric(x) && typeof x !== "bigint");
  return fitsSeries ? shifted(host, values, by) : shiftedItems(host, expectArray(values), toWhole(by));
}

export function shiftedItems(host: Host, items: readonly Value[], distance: number): Value[] {
  host.allocate(items.length);
  return items.map((_, at) => share(items[at - distance] ?? null));
}
