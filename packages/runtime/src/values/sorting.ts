/**
 * Sorting by keys. Keys that are numbers, strings or bools, or short arrays of those, are first written into a table of
 * doubles, one row each, so that the sort itself calls nothing and follows no pointer.
 */
import { Float, type Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { compareForSorting } from "./order.ts";
import { compareTexts } from "./text.ts";

/** Fewer keys do not pay for the table. */
const MIN_TABULATED = 24;
const MAX_COLUMNS = 8;

/** The positions of the keys in the order of `compareForSorting`. Equal keys keep theirs. */
export function sortedPositions(host: Host, keys: readonly Value[], sign = 1): number[] {
  const count = keys.length;
  host.work(count * (32 - Math.clz32(count)));
  const positions: number[] = [];
  for (let at = 0; at < count; at++) positions.push(at);
  const table = count < MIN_TABULATED ? undefined : tabulate(host, keys, sign);
  if (table) return mergeSort(positions, table, table.length / count);
  return positions.sort((a, b) => compareForSorting(host, keys[a], keys[b], sign));
}

function tabulate(host: Host, keys: readonly Value[], sign: number): Float64Array | undefined {
  const [first] = keys;
  const width = Array.isArray(first) ? first.length : 1;
  if (width === 0 || width > MAX_COLUMNS) return undefined;
  if (Array.isArray(first) && !keys.every((key) => Array.isArray(key) && key.length === width)) return undefined;
  const table = new Float64Array(keys.length * width);
  for (let column = 0; column < width; column++) {
    const cells = Array.isArray(first) ? keys.map((key) => (key as Value[])[column]) : keys;
    const rankOf = rankingFor(host, cells);
    for (let row = 0; row < cells.length; row++) {
      const rank = rankOf(cells[row]);
      if (Number.isNaN(rank)) return undefined;
      table[row * width + column] = sign * rank;
    }
  }
  return table;
}

/** Gives doubles that are ordered as the cells are, and NaN for a cell of another family than the first. */
function rankingFor(host: Host, cells: readonly Value[]): (cell: Value) => number {
  if (typeof cells[0] === "boolean") return (cell) => (typeof cell === "boolean" ? +cell : Number.NaN);
  if (typeof cells[0] !== "string") return rankOfNumber;
  const ranks = new Map<Value, number>();
  for (const cell of cells) if (typeof cell === "string" && ranks.size < 16_000_000) ranks.set(cell, 0);
  const texts = Array.from(ranks.keys()) as string[];
  // JavaScript's own order is by UTF-16 units, which differs from that of code points only where there are pairs.
  if (texts.some((text) => /[\ud800-\udfff]/.test(text))) texts.sort((a, b) => compareTexts(host, a, b));
  else texts.sort();
  for (let rank = 0; rank < texts.length; rank++) ranks.set(texts[rank], rank);
  return (cell) => ranks.get(cell) ?? Number.NaN;
}

function rankOfNumber(cell: Value): number {
  return typeof cell === "number" ? cell : cell instanceof Float ? cell.value : Number.NaN;
}

function comesAfter(table: Float64Array, width: number, first: number, second: number): boolean {
  for (let column = 0; column < width; column++) {
    const a = table[first * width + column];
    const b = table[second * width + column];
    if (a !== b) return a > b;
  }
  return false;
}

function mergeSort(positions: number[], table: Float64Array, width: number): number[] {
  const count = positions.length;
  let from = positions;
  let to = positions.slice();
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
