import type { Value } from "@shapec/ir";
import { define, type Group } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import type { Host } from "../core/host.ts";
import { orderOf } from "../operators/comparison.ts";
import type { Range } from "../values/range.ts";

export const rangeMethods: Group = {
  receiver: "range",
  table: () => ({
    /** The number of ints that it spans. */
    "len length": define(rangeLen, "(self: range) -> int", Effect.None),
    /** Whether the number lies between its ends. */
    contains: define(rangeContains, "(self: range, x: number) -> bool", Effect.MayFail),
  }),
};

export function rangeLen(_: Host, range: Range): number {
  return range.count;
}

export function rangeContains(host: Host, { start, end, inclusive }: Range, x: Value): boolean {
  if (start !== null && orderOf(host, x, start) < 0) return false;
  return end === null || (inclusive ? orderOf(host, x, end) <= 0 : orderOf(host, x, end) < 0);
}
