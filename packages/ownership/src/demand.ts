/**
 * Decides, for the whole program, which parameters and results are passed with their ownership and which are lent.
 * A value is wanted if it can flow, through block parameters, calls and returns, to something that keeps or updates it.
 * Any choice would be sound, since the caller and the callee follow the same one; this one makes marks rare.
 */
import { type Func, filled, type Inst, type Operand } from "@shapec/ir";
import { methodsNamed } from "@shapec/stdlib";
import type { Callee, Invocation, Invocations, Target } from "./invocations.ts";
import { assignedBy, hasUse, keepsOperand, onlyCalls } from "./uses.ts";

export const Demand = {
  /** Something other than an unused block parameter receives it. */
  Used: 1,
  Kept: 2,
  Updated: 4,
  /** As a cell, it is not just loaded, stored to, and passed to functions that do no more. */
  Escapes: 8,
  /** It may also have been assigned to something, like the result of `xs.push(v)`. Only this flows forwards. */
  Stored: 16,
  /** As a closure, it is not just called, and passed to functions and built-ins that do no more. */
  Outlives: 32,
} as const;

const WANTED = Demand.Kept | Demand.Updated;

/** Adjacency lists in flat arrays. Each edge lets some flags pass. */
class Flows {
  private readonly head: number[];
  private readonly next: number[] = [];
  private readonly to: number[] = [];
  private readonly passes: number[] = [];

  constructor(nodes: number) {
    this.head = filled(nodes, -1);
  }

  addNode(): void {
    this.head.push(-1);
  }

  add(from: number, to: number, passes: number): void {
    this.next.push(this.head[from]);
    this.head[from] = this.to.length;
    this.to.push(to);
    this.passes.push(passes);
  }

  /** A node is queued again only when it gains a flag, so this is linear. Nodes in `closed` gain none. */
  spread(flags: number[], closed: ReadonlySet<number>): void {
    const pending: number[] = [];
    for (let node = 0; node < flags.length; node++) if (flags[node] !== 0 && this.head[node] >= 0) pending.push(node);
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      for (let edge = this.head[node]; edge >= 0; edge = this.next[edge]) {
        const to = this.to[edge];
        const passes = this.passes[edge];
        const gained = flags[node] & passes & ~flags[to];
        if (gained === 0 || closed.has(to)) continue;
        flags[to] |= gained & Demand.Updated ? gained | Demand.Kept : gained;
        pending.push(to);
      }
    }
  }
}

export class Demands {
  /** Nodes are values, results, and the parameters of groups. */
  private readonly flags: number[];
  private readonly backward: Flows;
  private readonly forward: Flows;
  /** By target: the node of its result, which those of its values follow. */
  private readonly results: number[] = [];
  private readonly groupParams = new Map<Target, number[]>();

  constructor(graph: Invocations) {
    let nodes = 0;
    for (const { fn } of graph.nodes) {
      this.results.push(nodes);
      nodes += 1 + (fn?.valueCount ?? 0);
    }
    this.flags = filled(nodes, 0);
    this.backward = new Flows(nodes);
    this.forward = new Flows(nodes);
    for (const target of graph.nodes) {
      if (target.fn) this.scan(target, target.fn);
      for (const member of target.members) this.returnTo(this.results[target.id], member, target !== graph.anyClosure);
    }
    this.forward.spread(this.flags, new Set());
    // Whoever wants a stored result must mark it anyway. Lending it spares the callers that do not.
    const lending = new Set(this.results.filter((node) => this.flags[node] & Demand.Stored));
    for (const { id, indirect } of graph.nodes) {
      if (indirect && !lending.has(this.results[id])) this.flags[this.results[id]] |= Demand.Kept;
    }
    // To show or to drop a value takes nothing from it: such a method marks what it keeps of its receiver.
    for (const target of graph.observers()) {
      const self = this.paramNode({ target, first: 0, shift: 0 }, 0);
      if (self < 0) continue;
      this.flags[self] = (this.flags[self] & ~WANTED) | Demand.Used | Demand.Escapes | Demand.Outlives;
      lending.add(self);
    }
    this.backward.spread(this.flags, lending);
  }

  get nodeCount(): number {
    return this.flags.length;
  }

  nodeOf(target: Target, value: Operand): number {
    return this.results[target.id] + 1 + value.id;
  }

  has(target: Target, value: Operand, demand: number): boolean {
    return (this.flags[this.nodeOf(target, value)] & demand) !== 0;
  }

  /** Whether the callee may take ownership of the operand at this position. */
  takesOperand(callee: Callee, position: number): boolean {
    const param = this.paramNode(callee, position);
    return param >= 0 && (this.flags[param] & Demand.Kept) !== 0;
  }

  /** Whether the caller owns the result, whichever function is chosen. */
  givesResult(target: Target): boolean {
    const flags = this.flags[this.results[target.id]];
    return target.fn ? (flags & Demand.Kept) !== 0 : (flags & Demand.Stored) === 0;
  }

  private addNode(): number {
    this.backward.addNode();
    this.forward.addNode();
    return this.flags.push(0) - 1;
  }

  private paramNode({ target, first, shift }: Callee, position: number): number {
    if (position < first) return -1;
    const at = position + shift;
    if (target.fn) {
      const param = target.fn.blocks[0].params[at];
      return param ? this.nodeOf(target, param) : -1;
    }
    const params = this.groupParams.get(target) ?? [];
    this.groupParams.set(target, params);
    while (params.length <= at) {
      const node = this.addNode();
      for (const member of target.members) {
        const param = this.paramNode(member, params.length);
        if (param >= 0) this.backward.add(param, node, WANTED);
      }
      params.push(node);
    }
    return params[at];
  }

  private returnTo(node: number, { target }: Callee, passesDemand: boolean): void {
    this.forward.add(this.results[target.id], node, Demand.Stored);
    if (passesDemand) this.backward.add(node, this.results[target.id], WANTED);
  }

  private scan(target: Target, fn: Func): void {
    const result = this.results[target.id];
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) this.scanInst(target, inst, target.invocations[inst.id]);
      if (exit.value.id >= 0) {
        const node = this.nodeOf(target, exit.value);
        this.flags[node] |= Demand.Used | Demand.Escapes | Demand.Outlives;
        if (exit.op === "return") this.connect(node, result, WANTED);
      }
      for (const { target: block, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          if (args[i].id < 0) continue;
          const node = this.nodeOf(target, args[i]);
          this.flags[node] |= Demand.Escapes | Demand.Outlives;
          this.connect(node, this.nodeOf(target, block.params[i]), WANTED | Demand.Used);
        }
      }
    }
  }

  private connect(source: number, receiver: number, demands: number): void {
    this.backward.add(receiver, source, demands);
    this.forward.add(source, receiver, Demand.Stored);
  }

  private scanInst(target: Target, inst: Inst, invocation: Invocation): void {
    const result = this.nodeOf(target, inst);
    for (const callee of invocation.callees) this.returnTo(result, callee, true);
    for (let i = 0; i < inst.args.length; i++) {
      const arg = inst.args[i];
      if (arg.id < 0) continue;
      const node = this.nodeOf(target, arg);
      let flags = Demand.Used;
      if (!(inst.op === "call" || inst.op === "load" || (inst.op === "store" && i === 0))) flags |= Demand.Escapes;
      if (keepsOperand(inst, invocation, i)) flags |= hasUse(invocation, i, "updates") ? WANTED : Demand.Kept;
      if (!onlyCalls(inst, invocation, i)) flags |= Demand.Outlives;
      if (arg === assignedBy(inst)) flags |= Demand.Stored;
      this.flags[node] |= flags;
      for (const callee of invocation.callees) {
        const param = this.paramNode(callee, i);
        if (param >= 0) this.backward.add(param, node, WANTED | Demand.Escapes | Demand.Outlives);
      }
      if (hasUse(invocation, i, "lends") && isWorthTaking(inst, arg)) {
        this.backward.add(result, node, Demand.Updated);
      }
    }
  }
}

/** A constant index below this most likely names a part of a pair or the like. */
const MAX_TUPLE = 4;

/**
 * To update a part in place takes the whole. That is worth asking of a record, a wrapper, a tuple or a call, but not
 * of a caller's array, which would be copied for the sake of one element.
 */
function isWorthTaking(inst: Inst, whole: Operand): boolean {
  if (inst.op === "field" || inst.op === "builtin" || whole.op === "call" || whole.op === "apply") return true;
  if (inst.op === "method") return methodsNamed(inst.attr).every(({ receiver }) => receiver === "any");
  const key = inst.op === "index" && inst.args[1].op === "const" ? inst.args[1].attr : undefined;
  return typeof key === "number" && key >= 0 && key < MAX_TUPLE;
}
