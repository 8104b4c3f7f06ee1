/**
 * Places are module variables and cells. This finds which of them each function may read or update in place, itself or
 * through its calls. Cells that may be the same form one region, by unification (Steensgaard, "Points-to analysis in
 * almost linear time"). Only places whose contents some function wants get a bit; the others never change in place.
 */
import { appended, type Func, type Inst, type Operand } from "@shapec/ir";
import { Demand, type Demands } from "./demand.ts";
import { Ints } from "./ints.ts";
import type { Invocations } from "./invocations.ts";
import { type Invocation, NONE, type Target } from "./target.ts";
import { isLoad, storedBy } from "./uses.ts";

/** A bit for each place. Past `MAX_BITS` they are reused, which loses only precision. */
export type PlaceSet = bigint;

const MAX_BITS = 1024;

/** A module variable's name, or a region's node. */
type PlaceKey = string | number;

/** The region of cells that pass through anything but direct calls, captures and block parameters. */
const UNKNOWN = 0;

export class Places {
  /** By node, how far below it its parent is. So `UNKNOWN` is always a root. */
  private readonly parents = new Ints();
  private readonly bits = new Map<PlaceKey, PlaceSet>();
  /** The functions' loads, stores and cells. */
  private readonly accesses = new Map<Target, Inst[]>();
  /** The places that a program may still read after a failure: all but cells that die with the frame that made them. */
  lasting: PlaceSet = 0n;
  private readonly ownUpdates = new Map<Target, PlaceSet>();
  /** By index in the graph's order. Empty if nothing is ever updated in place. */
  private reads: PlaceSet[] = NONE;
  private updates: PlaceSet[] = NONE;

  constructor(
    private readonly graph: Invocations,
    private readonly demands: Demands,
  ) {}

  /** After the demands have scanned the function. */
  scan(target: Target, fn: Func): void {
    const { demands } = this;
    let accesses: Inst[] | undefined;
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) {
        if (inst.op === "cell" || storedBy(inst) || (isLoad(inst) && demands.mayHold(target, inst)))
          accesses = appended(accesses, inst);
        this.mergeOperands(target, inst);
      }
      if (demands.mayHold(target, exit.value)) this.merge(this.regionOf(target, exit.value), UNKNOWN);
      for (const { target: block, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          if (demands.mayHold(target, args[i]))
            this.merge(this.regionOf(target, args[i]), demands.nodeOf(target, block.params[i]));
        }
      }
    }
    if (accesses) this.accesses.set(target, accesses);
  }

  /** After the demands are solved. */
  solve(): void {
    const { graph, demands } = this;
    for (const { members } of graph.nodes) {
      for (const { target, shift } of members) {
        const { params } = (target.fn as Func).blocks[0];
        for (let i = shift; i < params.length; i++) this.merge(demands.nodeOf(target, params[i]), UNKNOWN);
      }
    }
    this.accesses.forEach((accesses, target) => void this.findUpdated(target, accesses));
    if (this.bits.size === 0) return;
    const seen = graph.nodes.map((target) => this.seenByCallers(target));
    this.reads = graph.gather(({ id }) => seen[id], union);
    this.updates = graph.gather((target) => common(seen[target.id], this.updatableIn(target)), union);
    this.lasting = this.findLasting();
  }

  /** The place that a load or store names; empty if its contents never change in place. */
  of(target: Target, access: Inst): PlaceSet {
    return this.bits.get(this.keyOf(target, access)) ?? 0n;
  }

  /** The places that the function's own instructions are allowed to update in place. */
  updatableIn(target: Target): PlaceSet {
    return this.ownUpdates.get(target) ?? 0n;
  }

  readBy(invocation: Invocation): PlaceSet {
    return unionOver(invocation, this.reads);
  }

  updatedBy(invocation: Invocation): PlaceSet {
    return unionOver(invocation, this.updates);
  }

  private keyOf(target: Target, access: Inst): PlaceKey {
    if (access.op === "get_global" || access.op === "set_global") return access.attr;
    return access.args[0].id < 0 ? -1 : this.find(this.regionOf(target, access.args[0]));
  }

  private findLasting(): PlaceSet {
    let lasting = this.bits.get(UNKNOWN) ?? 0n;
    for (const [key, bit] of this.bits) if (typeof key === "string") lasting |= bit;
    this.accesses.forEach((accesses, target) => {
      for (const inst of accesses) {
        if (inst.op === "cell" && this.demands.has(target, inst, Demand.Escapes))
          lasting = union(lasting, this.bits.get(this.find(this.regionOf(target, inst))) ?? 0n);
      }
    });
    return lasting;
  }

  /** Those that it both stores to and wants the contents of. */
  private findUpdated(target: Target, accesses: readonly Inst[]): void {
    let stored: Set<PlaceKey> | undefined;
    for (const load of accesses) {
      if (!isLoad(load) || !this.demands.has(target, load, Demand.Kept)) continue;
      stored ??= new Set(accesses.filter(storedBy).map((store) => this.keyOf(target, store)));
      const key = this.keyOf(target, load);
      if (!stored.has(key)) continue;
      const bit = this.bits.get(key) ?? 1n << BigInt(this.bits.size % MAX_BITS);
      this.bits.set(key, bit);
      this.ownUpdates.set(target, union(this.updatableIn(target), bit));
    }
  }

  /** The places that it loads, but for cells that it makes itself, which no caller has yet. */
  private seenByCallers(target: Target): PlaceSet {
    let places = 0n;
    for (const inst of this.accesses.get(target) ?? NONE)
      if (isLoad(inst) && inst.args[0]?.op !== "cell") places = union(places, this.of(target, inst));
    return places;
  }

  private regionOf(target: Target, value: Operand): number {
    return value.op === "param" || value.op === "cell" ? this.demands.nodeOf(target, value) : UNKNOWN;
  }

  private mergeOperands(target: Target, { id, op, attr, args }: Inst): void {
    for (let i = op === "load" || op === "store" ? 1 : 0; i < args.length; i++) {
      if (!this.demands.mayHold(target, args[i])) continue;
      const callee =
        op === "call" ? target.invocations[id].runs[0] : op === "closure" ? this.graph.named(attr) : undefined;
      const param = callee?.fn?.blocks[0].params[i];
      this.merge(this.regionOf(target, args[i]), callee && param ? this.demands.nodeOf(callee, param) : UNKNOWN);
    }
  }

  private merge(one: number, other: number): void {
    if (one === other) return;
    const first = this.find(one);
    const second = this.find(other);
    if (first !== second) this.parents.set(Math.max(first, second), Math.abs(first - second));
  }

  private find(node: number): number {
    const { parents } = this;
    let at = node;
    for (let step = parents.get(at); step !== 0; step = parents.get(at)) {
      parents.items[at] = step + parents.get(at - step);
      at -= parents.items[at];
    }
    return at;
  }
}

function unionOver({ runs }: Invocation, sets: readonly PlaceSet[]): PlaceSet {
  let all = 0n;
  if (sets.length === 0) return all;
  for (const { index } of runs) all = union(all, sets[index]);
  return all;
}

/** Arithmetic on a bigint allocates, even where the answer is at hand. */
function union(a: PlaceSet, b: PlaceSet): PlaceSet {
  return b === 0n || a === b ? a : a === 0n ? b : a | b;
}

function common(a: PlaceSet, b: PlaceSet): PlaceSet {
  return a === 0n || b === 0n ? 0n : a & b;
}
