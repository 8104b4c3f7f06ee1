/** The operators that build values, drive `for` loops, call values and use cells. */
import type { Value } from "@shapec/ir";
import { expectArray, expectFunction, mismatch } from "../core/expect.ts";
import type { Host } from "../core/host.ts";
import { concatenate } from "../core/limits.ts";
import { Cell } from "../core/sharing.ts";
import { define, Effect, reader, type Table } from "../tables/definition.ts";
import { show } from "../values/display.ts";
import { intResult, toWhole } from "../values/numbers.ts";
import { Range } from "../values/range.ts";
import { elementsOf } from "../values/sequence.ts";

export function structureOps(): Table {
  const many = [0, Infinity] as const;
  return {
    format: define(opFormat, many, {
      effects: Effect.None,
      dispatches: ["display"],
      uses: ["reads"],
      returns: "string",
    }),
    array: define(opArray, many, { effects: Effect.None, returns: "array" }),
    items: define(opItems, 1, { effects: Effect.MayFail | Effect.Iterates, uses: ["lends"] }),
    count: reader(opCount, 1, "int"),
    item: define(opItem, 2, { uses: ["lends", "reads"] }),
    apply: define(opApply, [1, Infinity], { callbacks: [0] }),
    cell: define(opCell, 1, { effects: Effect.Identity, returns: "cell" }),
    load: define(opLoad, 1, { effects: Effect.ReadsWorld, uses: ["lends"] }),
    store: define(opStore, 2, { effects: Effect.Output, uses: ["reads", "retains"], returns: "none" }),
  };
}

export function opFormat(host: Host, parts: Value[]): string {
  let text = "";
  for (let i = 0; i < parts.length; i++) text = concatenate(host, text, show(host, parts[i]));
  return text;
}

export function opArray(_: Host, elements: Value[]): Value[] {
  return elements;
}

/** An array, or a range as it is. */
export function opItems(host: Host, value: Value): Value[] | Range {
  return Array.isArray(value) || value instanceof Range ? value : elementsOf(host, value);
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
