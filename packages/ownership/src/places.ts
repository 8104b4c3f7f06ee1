/**
 * Places are module variables and cells. This finds which of them each function may read or update in place, itself or
 * through its calls. Cells that may be the same form one region, by unification (Steensgaard, "Points-to analysis in
 * almost linear time"). Only places whose contents some function wants get a bit; the others never change in place.
 */
import type { Func, Inst, Operand } from "@shapec/ir";
import { Demand, type Demands } from "./demand.ts";
import type { Invocation, Invocations, Target } from "./invocations.ts";
import { isLoad, storedBy } from "./uses.ts";

/** A bit for each place. Past `MAX_BITS` they are reused, which loses only precision. */
export type PlaceSet = bigint;

const MAX_BITS = 1024;

/** A module variable's name, or a region's node. */
type PlaceKey = string | number;

export class Places {
  private readonly parent: Int32Array;
  /** The region of cells that pass through anything but direct calls, captures and block parameters. */
  private readonly unknown: number;
  private readonly bits = new Map<PlaceKey, PlaceSet>();
  /** The places that a program may still read after a failure: all but cells that die with the frame that made them. */
  readonly lasting: PlaceSet;
  /** By target. */
  private readonly reads: PlaceSet[];
  private readonly updates: PlaceSet[];
  private readonly ownUpdates: PlaceSet[];

  constructor(
    private readonly graph: Invocations,
    private readonly demands: Demands,
  ) {
    this.unknown = demands.nodeCount;
    this.parent = new Int32Array(this.unknown + 1).fill(-1);
    const targets = graph.nodes;
    const accesses = targets.map(({ fn }) => (fn ? accessesOf(fn) : []));
    // Regions only tell apart the cells whose contents are wanted.
    const isWanted = (target: Target, inst: Inst): boolean =>
      inst.op === "load" && demands.has(target, inst, Demand.Kept);
    if (targets.some((target) => accesses[target.id].some((inst) => isWanted(target, inst)))) this.findRegions();
    this.ownUpdates = targets.map((target) => this.findUpdated(target, accesses[target.id]));
    const seen = targets.map((target) => this.seenByCallers(target, accesses[target.id]));
    this.reads = graph.gather(({ id }) => seen[id], union);
    this.updates = graph.gather(({ id }) => seen[id] & this.ownUpdates[id], union);
    this.lasting = this.findLasting();
  }

  /** The place that a load or store names; empty if its contents never change in place. */
  of(target: Target, access: Inst): PlaceSet {
    return this.bits.get(this.keyOf(target, access)) ?? 0n;
  }

  /** The places that the function's own instructions are allowed to update in place. */
  updatableIn(target: Target): PlaceSet {
    return this.ownUpdates[target.id];
  }

  readBy(invocation: Invocation): PlaceSet {
    return unionOver(invocation, this.reads);
  }

  updatedBy(invocation: Invocation): PlaceSet {
    return unionOver(invocation, this.updates);
  }

  private keyOf(target: Target, access: Inst): PlaceKey {
    if (access.op === "get_global" || access.op === "set_global") return access.attr;
    return access.args[0].id < 0 ? -1 : this.find(this.demands.nodeOf(target, access.args[0]));
  }

  private findLasting(): PlaceSet {
    let lasting = this.bits.get(this.find(this.unknown)) ?? 0n;
    for (const [key, bit] of this.bits) if (typeof key === "string") lasting |= bit;
    if (![...this.bits.keys()].some((key) => typeof key === "number")) return lasting;
    for (const target of this.graph.nodes) {
      for (const { insts } of target.fn?.blocks ?? []) {
        for (const inst of insts) {
          if (inst.op !== "cell" || !this.demands.has(target, inst, Demand.Escapes)) continue;
          lasting |= this.bits.get(this.find(this.demands.nodeOf(target, inst))) ?? 0n;
        }
      }
    }
    return lasting;
  }

  /** Those that it both stores to and wants the contents of. */
  private findUpdated(target: Target, accesses: readonly Inst[]): PlaceSet {
    let updated = 0n;
    if (accesses.length === 0) return updated;
    const stored = new Set(accesses.filter(storedBy).map((store) => this.keyOf(target, store)));
    for (const load of accesses) {
      const key = this.keyOf(target, load);
      if (!isLoad(load) || !stored.has(key) || !this.demands.has(target, load, Demand.Kept)) continue;
      const bit = this.bits.get(key) ?? 1n << BigInt(this.bits.size % MAX_BITS);
      this.bits.set(key, bit);
      updated |= bit;
    }
    return updated;
  }

  /** The places that it loads, but for cells that it makes itself, which no caller has yet. */
  private seenByCallers(target: Target, accesses: readonly Inst[]): PlaceSet {
    let places = 0n;
    for (const inst of accesses) if (isLoad(inst) && inst.args[0]?.op !== "cell") places |= this.of(target, inst);
    return places;
  }

  private findRegions(): void {
    for (const target of this.graph.nodes) {
      for (const { target: member, shift } of target.members) {
        for (const param of member.fn?.blocks[0].params.slice(shift) ?? []) this.merge(member, param, this.unknown);
      }
      for (const { insts, exit } of target.fn?.blocks ?? []) {
        for (const inst of insts) this.mergeOperands(target, inst);
        this.merge(target, exit.value, this.unknown);
        for (const { target: block, args } of exit.edges) {
          for (let i = 0; i < args.length; i++)
            this.merge(target, args[i], this.demands.nodeOf(target, block.params[i]));
        }
      }
    }
  }

  private mergeOperands(target: Target, inst: Inst): void {
    if (inst.op !== "cell") this.merge(target, inst, this.unknown);
    const callee = inst.op === "call" || inst.op === "closure" ? this.graph.named(inst.attr) : undefined;
    for (let i = inst.op === "load" || inst.op === "store" ? 1 : 0; i < inst.args.length; i++) {
      const param = callee?.fn?.blocks[0].params[i];
      this.merge(target, inst.args[i], callee && param ? this.demands.nodeOf(callee, param) : this.unknown);
    }
  }

  private merge(target: Target, value: Operand, node: number): void {
    if (value.id < 0) return;
    const first = this.find(this.demands.nodeOf(target, value));
    const second = this.find(node);
    if (first !== second) this.parent[Math.min(first, second)] = Math.max(first, second);
  }

  private find(node: number): number {
    const { parent } = this;
    let at = node;
    while (parent[at] >= 0) {
      if (parent[parent[at]] >= 0) parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}

function accessesOf(fn: Func): Inst[] {
  const accesses: Inst[] = [];
  for (const { insts } of fn.blocks) for (const inst of insts) if (isLoad(inst) || storedBy(inst)) accesses.push(inst);
  return accesses;
}

function unionOver({ runs }: Invocation, sets: readonly PlaceSet[]): PlaceSet {
  let all = 0n;
  for (const { index } of runs) all = union(all, sets[index]);
  return all;
}

function union(a: PlaceSet, b: PlaceSet): PlaceSet {
  return b === 0n || a === b ? a : a === 0n ? b : a | b;
}
