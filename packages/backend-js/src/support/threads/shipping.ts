/** Packs a job, as far as a budget allows. A large value that the callback can read is packed once for all jobs. */
import { Closure, Float, type Value } from "@shapec/ir";
import { Cell, share } from "@shapec/runtime/code";
import { type Common, type Parcel, pack } from "../parcel.ts";
import { crateOf, hasIdentity, type Job, type Shipment } from "./job.ts";

/** In nanoseconds. To be sent only once a value must be marked, which may cost its holder a copy. */
const WORTH_KEEPING = 5000;

export interface Order {
  /** The callback, and then the module variables that it reads. */
  readonly context: readonly Value[];
  readonly array: readonly Value[];
  /** The elements before this one are done. */
  readonly start: number;
  readonly chunkSize: number;
  readonly onlyTruth: boolean;
  /** In nanoseconds: for the context, and for the elements. */
  readonly contextBudget: number;
  readonly elementBudget: number;
}

export interface Packed {
  readonly job: Job;
  /** For opening the results. */
  readonly common: Common;
}

export class Shipping {
  private readonly shipped = new WeakMap<object, Shipment>();
  private count = 0;

  constructor(private readonly common: Common) {}

  /** Undefined if nothing can go, or not within the budget. Otherwise the job has the last elements, or all. */
  pack(order: Order): Packed | undefined {
    const { array, start, chunkSize, onlyTruth } = order;
    const shipments: Shipment[] = [];
    const common = { classes: this.common.classes, fixed: [...this.common.fixed] };
    let budget = order.contextBudget;
    for (const value of dataIn(order.context)) {
      let shipment = this.shipped.get(value);
      if (!shipment) {
        const parcel = pack([value], this.common, { budget, refuses: mayChange });
        // It goes with the context then, if at all.
        if (!parcel || parcel.cost < WORTH_KEEPING) continue;
        budget -= parcel.cost;
        shipment = { id: this.count++, crate: crateOf([parcel]) };
        // What is marked is never updated in place, so the same object has the same contents for good.
        this.shipped.set(share(value), shipment);
      }
      shipments.push(shipment);
      common.fixed.push(value);
    }
    const context = pack(order.context, common, { budget, refuses: hasIdentity });
    if (!context) return undefined;

    const parcels: Parcel[] = [];
    const ends = [array.length];
    budget = order.elementBudget;
    for (let end = array.length; end > start; end -= chunkSize) {
      const from = Math.max(start, end - chunkSize);
      const parcel = pack(array.slice(from, end), common, { budget, refuses: hasIdentity });
      if (!parcel) break;
      budget -= parcel.cost;
      parcels.push(parcel);
      ends.push(from);
    }
    if (ends.length === 1) return undefined;
    const claims = new Int32Array(new SharedArrayBuffer(4 * ends.length));
    return { job: { onlyTruth, shipments, crate: crateOf([...parcels, context]), ends, claims }, common };
  }
}

function mayChange(part: object): boolean {
  return part instanceof Cell || hasIdentity(part);
}

/** The objects among the values, looking through closures and cells. */
function dataIn(values: readonly Value[]): (Value & object)[] {
  const data: (Value & object)[] = [];
  const found = new Set(values);
  for (const value of found) {
    if (value instanceof Closure) for (const captured of value.captures) found.add(captured);
    else if (value instanceof Cell) found.add(value.value);
    else if (typeof value === "object" && value !== null && !(value instanceof Float)) data.push(value);
  }
  return data;
}
