/** Code that reads a whole value, as `print` does, gets a copy with its numbers boxed, so that the original keeps them unboxed. */

import type { ConstraintGraph, HeapClass, KindVar } from "./constraints.ts";
import { factOf, K, type KindFact } from "./fact.ts";

/** A copy is made by recursion and described in full, so both are bounded. */
const MAX_PARTS = 64;
const UNCOPIED = K.Container & ~(K.Array | K.Record);
/** These compare with an int in another way than with its double, or may hold what does. */
const EXACT = K.Big | K.Decimal | K.Native;

export class Copies {
  /** Those of which a boxed copy is made. */
  readonly heaps = new Set<HeapClass>();
  /** Those whose copies, and so the parts that needed no copying, may come back as values of which nothing is known. */
  private readonly leaked = new Set<HeapClass>();
  /** The results that are made by unboxing. */
  private readonly results = new Set<KindVar>();
  private readonly compared = new Map<unknown, readonly KindFact[]>();

  constructor(private readonly graph: ConstraintGraph) {}

  add({ kinds, heap }: KindFact, leaks = false): void {
    if (!heap) return;
    if (kinds & UNCOPIED) this.graph.expose(factOf(kinds, heap));
    else this.heaps.add(heap as HeapClass);
    if (leaks) this.leaked.add(heap as HeapClass);
  }

  addResult(result: KindVar): void {
    this.results.add(result);
  }

  /** `==` takes an int and a `number` of one value for equal, so it mostly needs neither boxes nor copies. */
  addComparison(site: unknown, operands: readonly KindFact[]): void {
    this.compared.set(site, operands);
  }

  /** Exposes the classes that hold what a copy cannot box, or that nest without end. Returns whether there were any. */
  exposeUnfit(): boolean {
    const { graph } = this;
    const unfit = [...this.heaps].flatMap((heap) => unfitIn(heap.root()));
    for (const { kinds, heap } of this.results) if (heap) unfit.push(...(kinds & UNCOPIED ? [heap] : unfitIn(heap)));
    for (const operands of this.compared.values()) {
      if (operands.some(mayHoldExact)) for (const { heap } of operands) if (heap) unfit.push(heap as HeapClass);
    }
    const hidden = unfit.filter((heap) => !heap.root().exposed);
    for (const heap of hidden) graph.expose(factOf(K.Container, heap));
    for (const member of this.leaked) {
      const heap = member.root();
      graph.reveal(heap);
      for (const part of heap.slots()) if (part.heap) this.leaked.add(part.heap);
    }
    return hidden.length > 0 || graph.work.hasWork;
  }
}

function unfitIn(start: HeapClass): HeapClass[] {
  const unfit: HeapClass[] = [];
  const pending = start.exposed ? [] : [start];
  for (const { parts } of pending) {
    for (let part = parts; part; part = part.next) {
      const { kinds, heap } = part.slot;
      // An element of a tuple is also among its items.
      if (!heap || heap.exposed || `${part.key}`.startsWith("#")) continue;
      if (kinds & UNCOPIED) unfit.push(heap);
      else if (pending.push(heap) > MAX_PARTS) return [start];
    }
  }
  return unfit;
}

function mayHoldExact(start: KindFact): boolean {
  const facts = new Set([start]);
  for (const { kinds, heap } of facts) {
    if (kinds & EXACT || (kinds & K.Container && !heap) || facts.size > MAX_PARTS) return true;
    if (heap) for (const part of (heap as HeapClass).root().slots()) facts.add(part);
  }
  return false;
}
