/** The operators that build values, drive `for` loops, call values and use cells. */

import type { Value } from "@shapec/ir";
import { define, type Rows } from "../core/definition.ts";
import { Effect } from "../core/effects.ts";
import { expectArray, expectFunction, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { listOf } from "../core/series.ts";
import { Cell } from "../core/sharing.ts";
import { show } from "../values/display.ts";
import { intResult, toWhole } from "../values/numbers.ts";
import { Range } from "../values/range.ts";
import { elementsOf } from "../values/sequence.ts";
import { joinTexts } from "../values/text.ts";

export function structureOps(): Rows {
  return {
    format: define(opFormat, "(...parts: any) -> string", Effect.None, { dispatches: ["display"] }),
    array: define(opArray, "(keep ...elements: T) -> Array<T>", Effect.None),
    items: define(
      opItems,
      "(lend source: range) -> range; (lend source: Iterable<T>) -> Array<T>",
      Effect.MayFail | Effect.Iterates,
    ),
    count: define(opCount, "(sequence: Array<T> | range) -> int", Effect.MayFail),
    item: define(
      opItem,
      "(lend sequence: range, position: int) -> int*; (lend sequence: Array<T>, position: int) -> T?",
      Effect.MayFail,
    ),
    apply: define(opApply, "(call f: function, keep ...args: any) -> any", Effect.MayFail),
    cell: define(opCell, "(keep value: T) -> Cell<T>", Effect.Identity),
    load: define(opLoad, "(lend cell: Cell<T>) -> T", Effect.ReadsState),
    store: define(opStore, "(cell: Cell<T>, keep value: T) -> none", Effect.WritesState),
  };
}

export function opFormat(host: Host, parts: Value[]): string {
  let text = "";
  for (let i = 0; i < parts.length; i++) text = joinTexts(host, text, show(host, parts[i]));
  return text;
}

export function opArray(_: Host, elements: Value[]): Value[] {
  return elements;
}

/** An array, or a range as it is. */
export function opItems(host: Host, value: Value): Value[] | Range {
  return value instanceof Range ? value : (listOf(value) ?? elementsOf(host, value));
}

export function opCount(_: Host, sequence: Value): number {
  return sequence instanceof Range ? sequence.count : expectArray(sequence).length;
}

export function opItem(_: Host, sequence: Value, position: Value): Value {
  const at = toWhole(position);
  return sequence instanceof Range ? intResult(sequence.first + at) : (expectArray(sequence)[at] ?? null);
}

export function opApply(host: Host, operands: Value[]): Value {
  return host.call(expectFunction(operands[0]), operands.slice(1));
}

export function opCell(_: Host, value: Value): Cell {
  return new Cell(value);
}

export function opLoad(_: Host, cell: Value): Value {
  return cell instanceof Cell ? cell.value : mismatch("a cell", cell);
}

export function opStore(_: Host, cell: Value, value: Value): null {
  if (!(cell instanceof Cell)) return mismatch("a cell", cell);
  cell.value = value;
  return null;
}
