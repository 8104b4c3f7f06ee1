/**
 * A hole is a value that only a call will tell, known by the expression that computes it. It is a value like any other,
 * so arrays and objects hold it and the ordinary definitions move it around without looking at it.
 */
import { Boxed, partsOf, type Rec, type Value } from "@shapec/ir";

/** How tightly an expression binds, loosest first. */
export const Precedence = {
  choice: 0,
  fallback: 1,
  or: 2,
  and: 3,
  bitOr: 4,
  bitXor: 5,
  bitAnd: 6,
  comparison: 7,
  sum: 8,
  shift: 9,
  product: 10,
  power: 11,
  unary: 12,
  atom: 13,
} as const;

/** Text can double with each `let` of a handler, and nobody reads that much. */
const MAX_TEXT = 400;

export function clip(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

export class Hole extends Boxed {
  readonly text: string;

  constructor(
    text: string,
    readonly precedence: number,
    /** The positions of the parameters that it depends on, in order. */
    readonly reads: readonly number[],
    readonly isBool = false,
    /** The parts that are known, if it is an array or an object: see outline.ts. */
    readonly outline: Value[] | Rec | undefined = undefined,
  ) {
    super();
    this.text = clip(text);
  }

  outlined(outline: Hole["outline"]): Hole {
    return outline ? new Hole(this.text, this.precedence, this.reads, this.isBool, outline) : this;
  }

  get type(): string {
    return "deferred value";
  }
}

const NO_READS: readonly number[] = [];
const readsByWhole = new WeakMap<object, readonly number[]>();

/** The parameters that the holes in these values depend on; none if they are fully known. */
export function readsOf(values: readonly Value[]): readonly number[] {
  let reads: Set<number> | undefined;
  for (const value of values) {
    for (const position of readsOfOne(value)) {
      reads ??= new Set();
      reads.add(position);
    }
  }
  return reads ? [...reads].sort((a, b) => a - b) : NO_READS;
}

function readsOfOne(value: Value): readonly number[] {
  if (typeof value !== "object" || value === null) return NO_READS;
  return value instanceof Hole ? value.reads : (readsByWhole.get(value) ?? NO_READS);
}

/**
 * To be told of each collection that is made from holes, parts before wholes. Recording them as they are made spares
 * every later question a walk over the collection.
 */
export function noteHoles<T extends Value>(whole: T): T {
  const reads = readsOf(partsOf(whole) ?? []);
  if (reads.length > 0) readsByWhole.set(whole as object, reads);
  return whole;
}
