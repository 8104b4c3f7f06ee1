/** Makes again the constants that are written `Type(parts)`, for `.sir` text and for generated code. */
import type { Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime";
import { Deque, HashMap, type Numeric, PriorityQueue, Range, Series, setOf, toFloat } from "@shapec/runtime/code";
import { DateTime } from "../dates/date-time.ts";
import { Duration } from "../dates/duration.ts";

/** Constants are made before there is a host, and making a key only tells it of the work. */
const UNMETERED = { allocate(): void {}, work(): void {} } as unknown as Host;

export function mapLiteral(parts: Value[]): HashMap {
  const map = new HashMap();
  for (let i = 0; i + 1 < parts.length; i += 2) map.with(UNMETERED, parts[i], parts[i + 1]);
  return map;
}

export function setLiteral(parts: Value[]): Value {
  return setOf(UNMETERED, parts);
}

export function dequeLiteral(parts: Value[]): Deque {
  return new Deque([], parts);
}

/** The parts are in the order of the heap. */
export function queueLiteral(parts: Value[]): PriorityQueue {
  return new PriorityQueue(parts);
}

export function rangeLiteral([start = null, end = null, inclusive]: Value[]): Range {
  return new Range(start as Numeric | null, end as Numeric | null, inclusive === true);
}

export function seriesLiteral([holds, ...elements]: Value[]): Series {
  const doubles = Float64Array.from(elements, (each) => (typeof each === "boolean" ? Number(each) : toFloat(each)));
  if (holds !== "int") return new Series(doubles, holds === "bool" ? holds : "number");
  return new Series(doubles.map(Math.trunc), holds);
}

export function dateLiteral([millis = 0, nanos = 0, offset = 0]: Value[]): DateTime {
  return new DateTime(toFloat(millis), toFloat(nanos), toFloat(offset));
}

export function durationLiteral([millis = 0]: Value[]): Duration {
  return new Duration(toFloat(millis));
}
