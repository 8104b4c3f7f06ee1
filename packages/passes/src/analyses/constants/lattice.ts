/**
 * What is known of a value, from most to least:
 *
 *   undefined      no path that gives it a value has been found yet
 *   Const          always this constant
 *   Aggregate      one of a few records or arrays, with a fact about each part
 *   VARYING        anything
 *
 * The depth and width of aggregates are bounded, so every descending chain is finite.
 */
import { type Const, constant, isRecord, type Layout, partsOf, sameConstant, type Value } from "@shapec/ir";
import type { Eq } from "fp-ts/Eq";
import type { JoinSemilattice } from "fp-ts/JoinSemilattice";

/** A record's layout, or an array's length. */
export type Shape = Layout | number;

export interface ShapeCase {
  readonly shape: Shape;
  readonly parts: readonly ConstantFact[];
}

interface Aggregate {
  readonly op: "aggregate";
  /** Of different shapes, in no particular order. */
  readonly cases: readonly ShapeCase[];
}

export const VARYING = { op: "varying" } as const;

export type ConstantFact = Const | Aggregate | typeof VARYING;

const MAX_DEPTH = 3;
const MAX_CASES = 4;
export const MAX_PARTS = 16;

export function shapeOf(value: Value): Shape | undefined {
  if (Array.isArray(value)) return value.length <= MAX_PARTS ? value.length : undefined;
  return isRecord(value) && value.layout.keys.length <= MAX_PARTS ? value.layout : undefined;
}

export function aggregate(shape: Shape, parts: readonly ConstantFact[]): ConstantFact {
  if (parts.length > MAX_PARTS) return VARYING;
  return { op: "aggregate", cases: [{ shape, parts: parts.some(isAggregate) ? truncateAll(parts, 1) : parts }] };
}

function isAggregate({ op }: ConstantFact): boolean {
  return op === "aggregate";
}

function truncateAll(parts: readonly ConstantFact[], depth: number): ConstantFact[] {
  return parts.map((part) => truncate(part, depth));
}

function truncate(fact: ConstantFact, depth: number): ConstantFact {
  if (fact.op !== "aggregate") return fact;
  if (depth >= MAX_DEPTH) return VARYING;
  if (!fact.cases.some(({ parts }) => parts.some(isAggregate))) return fact;
  const cases = fact.cases.map(({ shape, parts }) => ({ shape, parts: truncateAll(parts, depth + 1) }));
  return { op: "aggregate", cases };
}

export function casesOf(fact: ConstantFact): readonly ShapeCase[] | undefined {
  if (fact.op !== "const") return fact.op === "aggregate" ? fact.cases : undefined;
  const shape = shapeOf(fact.attr);
  if (shape === undefined) return undefined;
  return shape === 0 ? EMPTY_ARRAY : [{ shape, parts: (partsOf(fact.attr) ?? []).map((part) => constant(part)) }];
}

const EMPTY_ARRAY: readonly ShapeCase[] = [{ shape: 0, parts: [] }];

/** The most that is true of both. It is `a` itself when `b` adds nothing, so a change is an identity test. */
function join(a: ConstantFact, b: ConstantFact, depth = 0): ConstantFact {
  if (a === b) return b;
  if (a === VARYING || b === VARYING) return VARYING;
  if (a.op === "const" && b.op === "const" && sameConstant(a.attr, b.attr)) return a;
  const ours = depth < MAX_DEPTH ? casesOf(a) : undefined;
  const theirs = ours && casesOf(b);
  if (!ours || !theirs) return VARYING;
  let cases = ours;
  for (const other of theirs) {
    const at = cases.findIndex(({ shape }) => shape === other.shape);
    if (at < 0 && cases.length === MAX_CASES) return VARYING;
    const parts = at < 0 ? other.parts : joinParts(cases[at].parts, other.parts, depth + 1);
    if (at < 0) cases = cases.concat(other);
    else if (parts !== cases[at].parts) cases = cases.with(at, { shape: other.shape, parts });
  }
  return cases === ours && a.op !== "const" ? a : { op: "aggregate", cases };
}

/** Likewise `ours` itself when `theirs` add nothing. */
function joinParts(
  ours: readonly ConstantFact[],
  theirs: readonly ConstantFact[],
  depth: number,
): readonly ConstantFact[] {
  let parts: ConstantFact[] | undefined;
  for (let i = 0; i < ours.length; i++) {
    const joined = join(ours[i], theirs[i], depth);
    if (joined === ours[i]) continue;
    parts ??= ours.slice();
    parts[i] = joined;
  }
  return parts ?? ours;
}

/** Whether `later` allows an array of a length that `earlier` does not. */
export function addsLength(earlier: ConstantFact, later: ConstantFact): boolean {
  if (later.op !== "aggregate" || later.cases.length < 2) return false;
  return lengthsIn(later) > (earlier.op === "aggregate" ? Math.max(1, lengthsIn(earlier)) : 1);
}

function lengthsIn({ cases }: Aggregate): number {
  let count = 0;
  for (const { shape } of cases) if (typeof shape === "number") count++;
  return count;
}

export const factLattice: JoinSemilattice<ConstantFact> = { join };

export const factEq: Eq<ConstantFact> = { equals: (a, b) => a.op === b.op && join(a, b) === a && join(b, a) === b };
