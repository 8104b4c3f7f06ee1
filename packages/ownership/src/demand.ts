/**
 * Decides, for the whole program, which parameters and results are passed with their ownership and which are lent.
 * A value is wanted if it can flow, through block parameters, calls and returns, to something that keeps or updates it.
 * Any choice would be sound, since the caller and the callee follow the same one; this one makes marks rare.
 * There is a node for each value, so this spreads its flags over flat tables, and not through the analyses' worklist of tasks.
 */
import { type Func, type Inst, type Operand, scratch } from "@shapec/ir";
import { methodsNamed } from "@shapec/stdlib";
import { Ints } from "./ints.ts";
import type { Invocations } from "./invocations.ts";
import { type Callee, type Invocation, type Target, Use } from "./target.ts";
import { assignedBy, isScalar, keepsOperand, onlyCalls } from "./uses.ts";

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
  /** It is certainly no collection and holds none, so it has no edges. */
  Scalar: 64,
  /** Nothing flows back into it. */
  Closed: 128,
} as const;

const WANTED = Demand.Kept | Demand.Updated;

/** Adjacency lists. Each edge lets some flags pass. */
class Flows {
  private readonly heads = new Ints();
  private readonly edges = new Ints();

  add(from: number, to: number, passes: number): void {
    this.heads.set(from, this.edges.link(this.heads.get(from), to, passes));
  }

  /** A node is queued again only when it gains a flag, so this is linear. */
  spread(flags: Int32Array): void {
    const { heads } = this;
    const edges = this.edges.items;
    const pending: number[] = [];
    for (let start = 0; start < heads.length; start++) {
      for (let node: number | undefined = start; node !== undefined; node = pending.pop()) {
        for (let edge = heads.get(node); edge !== 0; edge = edges[edge + 1]) {
          const to = edges[edge - 1];
          const gained = flags[node] & edges[edge] & ~flags[to];
          if (gained === 0 || flags[to] & Demand.Closed) continue;
          flags[to] |= gained & Demand.Updated ? gained | Demand.Kept : gained;
          pending.push(to);
        }
      }
    }
  }
}

export class Demands {
  /** Nodes are values, results, and the parameters of groups. None has the number zero. */
  private readonly flags = new Ints();
  private backward = new Flows();
  private forward = new Flows();
  private readonly groupParams = new Map<Target, number[]>();

  constructor(private readonly graph: Invocations) {
    this.flags.extend(1);
  }

  /** Notes the values that are known to be scalars, and tells whether the function has any other. */
  noteScalars(target: Target): boolean {
    const { knowledge } = this.graph;
    if (!knowledge) return true;
    const fn = target.fn as Func;
    const { lent } = scratch;
    const holders = scratch.ints(fn.valueCount);
    knowledge.findHolders(fn, holders);
    const hasHolder = this.flagScalars(this.resultOf(target) + 1, holders, fn.valueCount);
    scratch.lent = lent;
    return hasHolder;
  }

  /** Nothing follows its loop, which V8 may compile before the first call has come that far. */
  private flagScalars(first: number, holders: Int32Array, count: number): boolean {
    let hasHolder = false;
    for (let id = 0; id < count; id++) {
      if (holders[id] === 0) this.flags.items[first + id] |= Demand.Scalar;
      else hasHolder = true;
    }
    return hasHolder;
  }

  /** Once every function has been scanned. */
  solve(): void {
    const { graph } = this;
    for (const group of graph.nodes) {
      const result = this.resultOf(group);
      for (const member of group.members) this.returnTo(result, member, group !== graph.anyClosure);
    }
    for (const [{ members }, nodes] of this.groupParams) {
      for (const member of members) nodes.forEach((node, at) => void this.passTo(member, at, node, WANTED));
    }
    const flags = this.flags.items;
    this.forward.spread(flags);
    for (const { result, indirect } of graph.nodes) {
      // Whoever wants a stored result must mark it anyway. Lending it spares the callers that do not.
      if (flags[result] & Demand.Stored) flags[result] |= Demand.Closed;
      else if (indirect) flags[result] |= Demand.Kept;
    }
    // To show or to drop a value takes nothing from it: such a method marks what it keeps of its receiver.
    for (const target of graph.observers()) {
      const self = this.paramNode({ target, first: 0, shift: 0 }, 0);
      if (self < 0) continue;
      flags[self] = (flags[self] & ~WANTED) | Demand.Used | Demand.Escapes | Demand.Outlives | Demand.Closed;
    }
    this.backward.spread(flags);
    this.backward = this.forward = new Flows();
  }

  get nodeCount(): number {
    return this.flags.length;
  }

  nodeOf(target: Target, value: Operand): number {
    return this.resultOf(target) + 1 + value.id;
  }

  /** Only for a value of a function that has been scanned. */
  has(target: Target, value: Operand, demand: number): boolean {
    return (this.flags.items[target.result + 1 + value.id] & demand) !== 0;
  }

  /** Whether it is neither a constant nor known to be a scalar. */
  mayHold(target: Target, value: Operand): boolean {
    return value.id >= 0 && (this.flags.items[target.result + 1 + value.id] & Demand.Scalar) === 0;
  }

  /** Whether the callee may take ownership of the operand at this position. */
  takesOperand(callee: Callee, position: number): boolean {
    const param = this.paramNode(callee, position);
    return param >= 0 && (this.flags.items[param] & Demand.Kept) !== 0;
  }

  /** Whether the caller owns the result, whichever function is chosen. */
  givesResult(target: Target): boolean {
    const flags = this.flags.items[target.result];
    return target.fn ? (flags & Demand.Kept) !== 0 : (flags & Demand.Stored) === 0;
  }

  private resultOf(target: Target): number {
    target.result ||= this.flags.extend(1 + (target.fn?.valueCount ?? 0));
    return target.result;
  }

  private paramNode({ target, first, shift }: Callee, position: number): number {
    if (position < first) return -1;
    const at = position + shift;
    if (target.fn) {
      const { params } = target.fn.blocks[0];
      return at < params.length ? this.nodeOf(target, params[at]) : -1;
    }
    const params = this.groupParams.get(target) ?? [];
    this.groupParams.set(target, params);
    while (params.length <= at) params.push(this.flags.extend(1));
    return params[at];
  }

  private passTo(callee: Callee, position: number, node: number, demands: number): void {
    const param = this.paramNode(callee, position);
    if (param >= 0) this.backward.add(param, node, demands);
  }

  private returnTo(node: number, { target }: Callee, passesDemand: boolean): void {
    this.forward.add(this.resultOf(target), node, Demand.Stored);
    if (passesDemand) this.backward.add(node, target.result, WANTED);
  }

  scan(target: Target, fn: Func): void {
    const result = this.resultOf(target);
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) this.scanInst(target, inst, target.invocations[inst.id]);
      if (this.mayHold(target, exit.value)) {
        const node = this.nodeOf(target, exit.value);
        this.flags.items[node] |= Demand.Used | Demand.Escapes | Demand.Outlives;
        if (exit.op === "return") this.connect(node, result, WANTED);
      }
      for (const { target: block, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) {
          if (!this.mayHold(target, args[i])) continue;
          const node = this.nodeOf(target, args[i]);
          this.flags.items[node] |= Demand.Escapes | Demand.Outlives;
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
    const result = target.result + 1 + inst.id;
    if (this.mayHold(target, inst)) {
      if (isScalar(inst, invocation)) this.flags.items[result] |= Demand.Scalar;
      for (const callee of invocation.callees) this.returnTo(result, callee, true);
    }
    for (let i = 0; i < inst.args.length; i++) {
      const arg = inst.args[i];
      if (!this.mayHold(target, arg)) continue;
      const node = target.result + 1 + arg.id;
      let flags = Demand.Used;
      if (!(inst.op === "call" || inst.op === "load" || (inst.op === "store" && i === 0))) flags |= Demand.Escapes;
      if (keepsOperand(inst, invocation, i)) flags |= invocation.has(i, Use.updates) ? WANTED : Demand.Kept;
      if (!onlyCalls(inst, invocation, i)) flags |= Demand.Outlives;
      if (arg === assignedBy(inst)) flags |= Demand.Stored;
      this.flags.items[node] |= flags;
      for (const callee of invocation.callees) this.passTo(callee, i, node, WANTED | Demand.Escapes | Demand.Outlives);
      if (invocation.has(i, Use.lends) && this.mayHold(target, inst) && isWorthTaking(inst, arg))
        this.backward.add(result, node, Demand.Updated);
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
