/**
 * Sorting by keys. Keys that are numbers, strings or bools, or short arrays of those, are first written into a table of
 * doubles, one row each, so that the sort itself calls nothing and follows no pointer.
 */

import { Float, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { MAX_ENTRIES } from "../core/limits.ts";
import { compareForSorting } from "./order.ts";
import { compareTexts } from "./text.ts";

/** Fewer keys do not pay for the table. */
const MIN_TABULATED = 24;
const MAX_COLUMNS = 8;

/** The positions of the keys in the order of `compareForSorting`. Equal keys keep theirs. */
export function sortedPositions(host: Host, keys: readonly Value[], sign = 1): ArrayLike<number> {
  const count = keys.length;
  host.work(count * (32 - Math.clz32(count)));
  const table = count < MIN_TABULATED ? undefined : tabulate(host, keys, sign);
  if (table) return mergeSort(table, count, table.length / count);
  return keys.map((_, at) => at).sort((a, b) => compareForSorting(host, keys[a], keys[b], sign));
}

/** The items in the order of their keys. */
export function sortedByKeys(host: Host, items: readonly Value[], keys: readonly Value[], sign = 1): Value[] {
  const positions = sortedPositions(host, keys, sign);
  const sorted = items.slice();
  for (let at = 0; at < sorted.length; at++) sorted[at] = items[positions[at]];
  return sorted;
}

function tabulate(host: Host, keys: readonly Value[], sign: number): Float64Array | undefined {
  const [first] = keys;
  const width = Array.isArray(first) ? first.length : 1;
  if (width === 0 || width > MAX_COLUMNS) return undefined;
  const table = new Float64Array(keys.length * width);
  const heads = Array.isArray(first) ? first : [first];
  const ranks = heads.map((head, column) => (typeof head === "string" ? ranksOfTexts(host, keys, column) : undefined));
  for (let row = 0; row < keys.length; row++) {
    const key = keys[row];
    const cells = Array.isArray(key) ? key : undefined;
    if (heads === first ? cells?.length !== width : cells) return undefined;
    for (let column = 0; column < width; column++) {
      const rank = rankOf(cells ? cells[column] : key, heads[column], ranks[column]);
      if (Number.isNaN(rank)) return undefined;
      table[row * width + column] = sign * rank;
    }
  }
  return table;
}

/** A double that is ordered as the cell is in its column, or NaN if the cell is of another family than the head. */
function rankOf(cell: Value, head: Value, ranks: ReadonlyMap<Value, number> | undefined): number {
  if (ranks) return ranks.get(cell) ?? Number.NaN;
  if (typeof head === "boolean") return typeof cell === "boolean" ? +cell : Number.NaN;
  return typeof cell === "number" ? cell : cell instanceof Float ? cell.value : Number.NaN;
}

function ranksOfTexts(host: Host, keys: readonly Value[], column: number): Map<Value, number> {
  const ranks = new Map<Value, number>();
  for (const key of keys) {
    const cell = Array.isArray(key) ? key[column] : key;
    if (typeof cell === "string" && ranks.size < MAX_ENTRIES) ranks.set(cell, 0);
  }
  const texts = Array.from(ranks.keys()) as string[];
  // JavaScript's own order is by UTF-16 units, which differs from that of code points only where there are pairs.
  if (texts.some((text) => /[\ud800-\udfff]/.test(text))) texts.sort((a, b) => compareTexts(host, a, b));
  else texts.sort();
  for (let rank = 0; rank < texts.length; rank++) ranks.set(texts[rank], rank);
  return ranks;
}

function comesAfter(table: Float64Array, width: number, first: number, second: number): boolean {
  for (let column = 0; column < width; column++) {
    const a = table[first * width + column];
    const b = table[second * width + column];
    if (a !== b) return a > b;
  }
  return false;
}

function mergeSort(table: Float64Array, count: number, width: number): Int32Array {
  let from = new Int32Array(count);
  let to = new Int32Array(count);
  for (let at = 0; at < count; at++) from[at] = at;
  for (let run = 1; run < count; run *= 2) {
    for (let start = 0; start < count; start += 2 * run) {
      const middle = Math.min(start + run, count);
      const end = Math.min(middle + run, count);
      let left = start;
      let right = middle;
      let at = start;
      if (middle < end && comesAfter(table, width, from[middle - 1], from[middle])) {
        while (left < middle && right < end) {
          to[at++] = comesAfter(table, width, from[left], from[right]) ? from[right++] : from[left++];
        }
      }
      while (left < middle) to[at++] = from[left++];
      while (right < end) to[at++] = from[right++];
    }
    [from, to] = [to, from];
  }
  return from;
}
