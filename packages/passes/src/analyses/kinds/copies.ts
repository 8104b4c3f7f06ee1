/** Code that reads a whole value, as `print` does, gets a copy with its numbers boxed, so that the original keeps them unboxed. */
import { type Fact, factOf, K } from "./fact.ts";
import type { HeapClass, KindSolver } from "./solver.ts";

/** A copy is made by recursion and described in full, so both are bounded. */
const MAX_PARTS = 64;
const UNCOPIED = K.Container & ~(K.Array | K.Record);

export class Copies {
  readonly heaps = new Set<HeapClass>();

  constructor(private readonly solver: KindSolver) {}

  add({ kinds, heap }: Fact): void {
    if (!heap) return;
    if (kinds & UNCOPIED) this.solver.expose(factOf(kinds, heap));
    else this.heaps.add(heap as HeapClass);
  }

  /** Exposes the classes that hold what a copy cannot box, or that nest without end. Returns whether there were any. */
  exposeUnfit(): boolean {
    const unfit = [...this.heaps].filter((heap) => !heap.root().exposed && !isFit(heap.root()));
    for (const heap of unfit) this.solver.expose(factOf(K.Container, heap));
    return unfit.length > 0;
  }
}

function isFit(start: HeapClass): boolean {
  const pending = [start];
  for (const heap of pending) {
    for (const [key, part] of heap.parts) {
      // An element of a tuple is also among its items.
      if (`${key}`.startsWith("#")) continue;
      if (part.kinds & UNCOPIED || (part.heap && !part.heap.exposed && pending.push(part.heap) > MAX_PARTS))
        return false;
    }
  }
  return true;
}
