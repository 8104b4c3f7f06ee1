/** What a caller and its workers tell each other about one parallel map, and the loop that both run. */

import type { Value } from "@shapec/ir";
import { Cell, isTruthy, Native, share } from "@shapec/runtime/code";
import { fromSharedBytes, toSharedBytes } from "@shapec/stdlib/code";
import type { CompiledClosure, Entry } from "../host.ts";
import type { Parcel } from "../parcel.ts";
import type { PureCallback } from "./plan.ts";

/** Parcels in memory that all threads share, so that they are written once however many workers read them. */
export interface Crate {
  readonly words: Float64Array;
  /** Where each parcel's words start, and where the last one's end. */
  readonly starts: readonly number[];
  readonly shapes: readonly Parcel["shapes"][];
  readonly others: readonly (Uint8Array | undefined)[];
}

export function crateOf(parcels: readonly Parcel[]): Crate {
  const starts = [0];
  for (const { words } of parcels) starts.push(starts[starts.length - 1] + words.length);
  const words = new Float64Array(new SharedArrayBuffer(8 * starts[parcels.length]));
  for (const [i, parcel] of parcels.entries()) words.set(parcel.words, starts[i]);
  const others = toSharedBytes(parcels.map(({ others }) => (others.length > 0 ? others : undefined)));
  return { words, starts, shapes: parcels.map(({ shapes }) => shapes), others };
}

export function parcelIn({ words, starts, shapes, others }: Crate, i: number): Parcel {
  const rest = others[i] ? (fromSharedBytes(others[i]) as unknown[]) : [];
  return { words: words.subarray(starts[i], starts[i + 1]), shapes: shapes[i], others: rest, cost: 0 };
}

/** A large captured value or module variable. A worker keeps those that it has opened. */
export interface Shipment {
  readonly id: number;
  readonly crate: Crate;
}

export interface Job {
  readonly onlyTruth: boolean;
  readonly shipments: readonly Shipment[];
  /** The chunks, and last the callback with the module variables that it reads. The shipments are fixed in them. */
  readonly crate: Crate;
  /** Chunk `i` has the elements from `ends[i + 1]` up to `ends[i]`, so the first is at the end of the array. */
  readonly ends: readonly number[];
  /** For each chunk who has taken it, or 0; and after those, the number of the next one for a worker. */
  readonly claims: Int32Array;
}

/** A worker's claim is its number, from 1. */
export const CALLER = -1;

/** There are no results if anything at all went amiss. The caller then runs the chunk itself, and so meets the cause. */
export interface Answer {
  readonly chunk: number;
  readonly results: Parcel | undefined;
}

/** An array to write the results into. One of numbers is quick to copy, and then need not grow. */
export function roomForResults(elements: readonly Value[]): Value[] {
  return typeof elements[0] === "number" ? elements.slice() : [];
}

/** Fills in the results for the elements from `start` up to `end`. The callback is told each position plus `offset`. */
export function runElements(
  callback: PureCallback,
  { entry, captures }: CompiledClosure,
  elements: readonly Value[],
  start: number,
  end: number,
  offset: number,
  onlyTruth: boolean,
  results: Value[],
): Value[] {
  const code = entry.lends ? marking(entry.code) : entry.code;
  callback.loop(code, captures, elements, start, end, offset, results);
  if (onlyTruth) for (let i = start; i < end; i++) results[i] = isTruthy(results[i]);
  return results;
}

function marking(code: Entry["code"]): Entry["code"] {
  return (captures, element, position) => share(code(captures, element, position));
}

/** A lock, a file or the like, whose copy would be another thing. */
export function hasIdentity(part: object): boolean {
  return part instanceof Native && part.parts(true) === undefined;
}

/** A worker's copies of the caller's cells are frozen. So a write to one throws, and one in a result can be told. */
export function freezeCell(object: object): void {
  if (object instanceof Cell) Object.freeze(object);
}

export function cannotGoBack(part: object): boolean {
  return part instanceof Cell ? Object.isFrozen(part) : hasIdentity(part);
}
