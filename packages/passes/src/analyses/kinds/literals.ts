/** The facts of values that come from no instruction: constants, and what callers outside the module pass. */
import {
  Boxed,
  Closure,
  type Const,
  Float,
  isRecord,
  type Layout,
  type Operand,
  partsOf,
  type Value,
} from "@shapec/ir";
import { kindOf } from "@shapec/runtime";
import { nativeMakersIn } from "@shapec/stdlib";
import { type ConstraintGraph, HeapClass, type KindVar } from "./constraints.ts";
import { BITS_OF_KIND, ELEMENTS, factOf, fieldPartsOf, K, type KindFact, rangeOf, recordOf } from "./fact.ts";
import type { ProgramKinds } from "./program.ts";

/** What a caller outside the module may pass: these kinds, holding these. It stores them as their places say. */
export interface Given {
  readonly kinds: number;
  readonly items?: Given;
  readonly records?: readonly (readonly [Layout, readonly Given[]])[];
}

/** The collections of the library's whose parts are tracked. */
const TRACKED = K.HashMap | K.Set | K.Deque;

/** An empty array is written anew at each use, so its uses need not agree on anything. */
export function isEmptyArray({ op, attr }: Operand): boolean {
  return op === "const" && Array.isArray(attr) && attr.length === 0;
}

export class Literals {
  private readonly ints = new Map<number, KindFact>();
  private readonly constants = new Map<Const, KindFact>();

  private readonly graph: ConstraintGraph;

  constructor(private readonly program: ProgramKinds) {
    this.graph = program.graph;
  }

  ofConstant(constant: Const): KindFact {
    const { attr } = constant;
    if (typeof attr === "number") return this.ofInt(attr);
    if (typeof attr !== "object" || attr === null || attr instanceof Float || isEmptyArray(constant))
      return this.ofValue(attr);
    let fact = this.constants.get(constant);
    if (fact && !(fact.heap as HeapClass | undefined)?.parent) return fact;
    fact = fact ? { ...fact, heap: (fact.heap as HeapClass).root() } : this.ofValue(attr);
    this.constants.set(constant, fact);
    return fact;
  }

  ofGiven({ kinds, items, records }: Given): KindFact {
    if (!items && !records) return factOf(kinds);
    const heap = new HeapClass(this.graph);
    const hold = (slot: KindVar, given: Given): unknown => this.graph.join(slot, this.ofGiven(given));
    if (items) hold(heap.slot("items"), items);
    for (const [layout, fields] of records ?? []) {
      heap.addLayout(layout);
      for (let i = 0; i < fields.length; i++) hold(heap.slot(fieldPartsOf(layout)[i]), fields[i]);
    }
    return factOf(kinds, heap);
  }

  private ofInt(value: number): KindFact {
    let fact = this.ints.get(value);
    if (!fact) {
      fact = rangeOf(K.Int, value, value);
      this.ints.set(value, fact);
    }
    return fact;
  }

  /** An array or record takes the class of `siblings`, if it is about to join them there anyway. */
  private ofValue(value: Value, siblings?: KindVar): KindFact {
    if (typeof value === "number") return this.ofInt(value);
    const kinds = typeof value === "bigint" ? K.Big : BITS_OF_KIND[kindOf(value)];
    if (typeof value !== "object") return factOf(kinds);
    if (value instanceof Closure) {
      const captures = value.captures.map((captured) => this.ofValue(captured));
      return this.program.close(value.name, captures);
    }
    if (value instanceof Boxed && value.literal) return this.ofNamed(value, kinds, value.literal());
    const parts = partsOf(value);
    if (!parts) return factOf(kinds);
    const known = siblings && !(siblings.kinds & K.Container & ~(K.Array | K.Record)) ? siblings.heap : undefined;
    const heap = known ?? new HeapClass(this.graph);
    const length = Array.isArray(value) && value.length <= ELEMENTS.length ? value.length : 0;
    heap.length = known && known.length !== length ? 0 : length;
    if (isRecord(value)) heap.addLayout(value.layout);
    for (let i = 0; i < parts.length; i++) {
      const slot = heap.slot(isRecord(value) ? fieldPartsOf(value.layout)[i] : "items");
      const fact = this.ofValue(parts[i], slot);
      this.graph.join(slot, fact);
      if (heap.length > 0) this.graph.join(heap.slot(ELEMENTS[i]), fact);
    }
    return isRecord(value) ? recordOf(heap, value.layout) : factOf(kinds, heap);
  }

  private ofNamed(value: Boxed, kinds: number, parts: readonly Value[]): KindFact {
    const { graph } = this;
    if (kinds === K.Native) for (const maker of nativeMakersIn(value)) this.program.noteBuiltin(maker);
    if (!(kinds & TRACKED)) {
      if (kinds & K.Container) for (const part of parts) graph.expose(this.ofValue(part));
      return factOf(kinds === K.Series ? (parts[0] === "number" ? K.FloatSeries : K.WholeSeries) : kinds);
    }
    const heap = new HeapClass(graph);
    if (kinds !== K.Deque) graph.exposeVar(heap.slot("keys"));
    for (const [i, part] of parts.entries()) {
      const isKey = kinds === K.Set || (kinds === K.HashMap && i % 2 === 0);
      graph.join(heap.slot(isKey ? "keys" : "items"), this.ofValue(part));
    }
    return factOf(kinds, heap);
  }
}
