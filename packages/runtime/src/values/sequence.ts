/** What can be iterated, and lazy iterators. */
import { Boxed, type Value } from "@shapec/ir";
import { typeLabel } from "../core/expect.ts";
import { fail } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { reserveItems, tooLarge } from "../core/limits.ts";
import { Native } from "../core/native.ts";
import { Series } from "../core/series.ts";
import { Collection, copyOf, shareAll } from "../core/sharing.ts";
import type { HashMap } from "./hashed.ts";
import { intResult } from "./numbers.ts";
import { Range } from "./range.ts";
import { charsOf } from "./text.ts";

/** Gives the next value, which the caller then owns, or nothing from the end on. */
export type Cursor = () => Value | undefined;

/** Each stage of an iterator takes a frame of JavaScript's stack. */
const MAX_STAGES = 1000;

/** An iterator is a value like any other: each use starts from the beginning. */
export class LazyIterator extends Boxed {
  constructor(
    readonly open: (host: Host) => Cursor,
    readonly stages: number,
  ) {
    super();
    if (stages > MAX_STAGES) tooLarge("an iterator", MAX_STAGES, "stages");
  }

  get type(): string {
    return "Iterator";
  }
}

/** The elements of anything that can be iterated. An array is its own; any other result is fresh or marked. */
export function elementsOf(host: Host, value: Value): Value[] {
  if (Array.isArray(value)) return value;
  if (typeof value === "string") return charsOf(host, value);
  if (value instanceof Series) return copyOf(host, value.list);
  if (value instanceof Native && value.elements) return value.elements(host);
  if (value instanceof Collection) {
    if (value.type === "HashMap") return (value as HashMap).pairs(host);
    host.allocate(value.size);
    return shareAll(value.parts());
  }
  const elements: Value[] = [];
  if (value instanceof Range) {
    reserveItems(host, value.count);
    for (let i = 0; i < value.count; i++) elements.push(intResult(value.first + i));
  } else if (value instanceof LazyIterator) {
    const next = value.open(host);
    for (let element = next(); element !== undefined; element = next()) {
      reserveItems(host, 1, elements.length);
      elements.push(element);
    }
  } else fail(`cannot iterate over ${typeLabel(value)}`);
  return elements;
}
