/** The facts of values that come from no instruction: constants, and what callers outside the module pass. */
import { Boxed, Closure, type Const, isRecord, type Layout, type Operand, partsOf, type Value } from "@shapec/ir";
import { kindOf } from "@shapec/runtime";
import { nativeMakersIn } from "@shapec/stdlib";
import { BITS_OF_KIND, type Fact, factOf, fieldPart, K, rangeOf, restrict } from "./fact.ts";
import { HeapClass, type KindSolver, type KindVar } from "./solver.ts";

/** What a caller outside the module may pass: these kinds, holding these. It stores them as their places say. */
export interface Given {
  readonly kinds: number;
  readonly items?: Given;
  readonly records?: readonly (readonly [Layout, readonly Given[]])[];
}

/** The elements of an array up to this length are known by position. */
export const MAX_TUPLE = 4;

/** The collections of the library's whose parts are tracked. */
const TRACKED = K.HashMap | K.Set | K.Deque;

/** An empty array is written anew at each use, so its uses need not agree on anything. */
export function isEmptyArray({ op, attr }: Operand): boolean {
  return op === "const" && Array.isArray(attr) && attr.length === 0;
}

/** Most constants are small ints, so the fact of each is made once. */
const smallInts = new Array<Fact | undefined>(1024);

function intFact(value: number): Fact {
  if (!(value >= 0 && value < smallInts.length)) return rangeOf(K.Int, value, value);
  smallInts[value] ??= rangeOf(K.Int, value, value);
  return smallInts[value];
}

export class Literals {
  private readonly constants = new Map<Const, Fact>();

  /** `close` gives the fact of a function with these captures. `noteBuiltin` is told what makes each native. */
  constructor(
    private readonly solver: KindSolver,
    private readonly close: (name: string, captures: readonly Fact[]) => Fact,
    private readonly noteBuiltin: (name: string) => void,
  ) {}

  ofConstant(constant: Const): Fact {
    const { attr } = constant;
    if (typeof attr === "number") return intFact(attr);
    let fact = this.constants.get(constant);
    if (!fact) {
      fact = this.ofValue(constant.attr);
      if (!isEmptyArray(constant)) this.constants.set(constant, fact);
    }
    return fact.heap ? restrict(factOf(fact.kinds, (fact.heap as HeapClass).root()), K.Any, fact.layout) : fact;
  }

  ofGiven({ kinds, items, records }: Given): Fact {
    if (!items && !records) return factOf(kinds);
    const heap = new HeapClass(this.solver);
    const hold = (slot: KindVar, given: Given): void => this.solver.join(slot, this.ofGiven(given));
    if (items) hold(heap.slot("items"), items);
    for (const [layout, fields] of records ?? []) {
      heap.layouts.add(layout);
      for (let i = 0; i < fields.length; i++) hold(heap.slot(fieldPart(layout, layout.slots[i])), fields[i]);
    }
    return factOf(kinds, heap);
  }

  private ofValue(value: Value): Fact {
    if (typeof value === "number") return intFact(value);
    const kinds = typeof value === "bigint" ? K.Big : BITS_OF_KIND[kindOf(value)];
    if (value instanceof Closure) {
      const captures = value.captures.map((captured) => this.ofValue(captured));
      return this.close(value.name, captures);
    }
    if (value instanceof Boxed && value.literal) return this.ofNamed(value, kinds, value.literal());
    const parts = partsOf(value);
    if (!parts) return factOf(kinds);
    const heap = new HeapClass(this.solver);
    const facts = parts.map((part) => this.ofValue(part));
    if (isRecord(value)) heap.layouts.add(value.layout);
    for (let i = 0; i < parts.length; i++) {
      this.solver.join(heap.slot(isRecord(value) ? fieldPart(value.layout, value.layout.slots[i]) : "items"), facts[i]);
    }
    if (Array.isArray(value) && value.length <= MAX_TUPLE) {
      heap.length = value.length;
      for (let i = 0; i < facts.length; i++) this.solver.join(heap.slot(`#${i}`), facts[i]);
    }
    return restrict(factOf(kinds, heap), kinds, isRecord(value) ? value.layout : undefined);
  }

  private ofNamed(value: Boxed, kinds: number, parts: readonly Value[]): Fact {
    const { solver } = this;
    if (kinds === K.Native) nativeMakersIn(value).forEach(this.noteBuiltin);
    if (!(kinds & TRACKED)) {
      if (kinds & K.Container) for (const part of parts) solver.expose(this.ofValue(part));
      return factOf(kinds === K.Series ? (parts[0] === "number" ? K.FloatSeries : K.WholeSeries) : kinds);
    }
    const heap = new HeapClass(solver);
    if (kinds !== K.Deque) solver.exposeVar(heap.slot("keys"));
    for (const [i, part] of parts.entries()) {
      const isKey = kinds === K.Set || (kinds === K.HashMap && i % 2 === 0);
      solver.join(heap.slot(isKey ? "keys" : "items"), this.ofValue(part));
    }
    return factOf(kinds, heap);
  }
}
