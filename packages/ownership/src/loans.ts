/** Sorts the values of one function into those that own what they refer to and those that borrow it. */
import { type Block, type Func, type Inst, type Operand, sameOperand, scratch } from "@shapec/ir";
import { Demand, type Demands } from "./demand.ts";
import type { Invocations } from "./invocations.ts";
import { Budget, Liveness, type Uses } from "./liveness.ts";
import type { PlaceSet, Places } from "./places.ts";
import { INERT, type Invocation, type Target, Use } from "./target.ts";
import { assignedBy, keepsOperand } from "./uses.ts";

/** What is known about the whole program. */
export interface Summaries {
  readonly graph: Invocations;
  readonly demands: Demands;
  readonly places: Places;
}

/** What a borrowed value is, or is a part of. */
export type Lender =
  /** An owned value of this function. */
  | { readonly kind: "value"; readonly owner: Operand }
  /** The contents of a place. `cell` is set for a private cell: one made here, that only calls given it can reach. */
  | { readonly kind: "place"; readonly load: Inst; readonly places: PlaceSet; readonly cell: Operand | undefined }
  /** Something that nobody updates in place while this function runs: a constant, or what the caller lent. */
  | { readonly kind: "fixed" }
  | { readonly kind: "unknown" };

export interface Loan {
  readonly lender: Lender;
  /** How many projections lead here from the lender. The last is the value's own instruction, on operand 0. */
  readonly depth: number;
}

const FIXED: Loan = { lender: { kind: "fixed" }, depth: 0 };
const UNKNOWN: Loan = { lender: { kind: "unknown" }, depth: 0 };

/** Its tables are lent from the pool, so it must not outlive the work that it is made for. */
export class Loans implements Uses {
  readonly budget: Budget;
  readonly liveness: Liveness;
  /** Whether any value borrows from a lender that is unknown. */
  hasUnknown = false;
  /** All by value id. */
  private readonly loans: (Loan | undefined)[];
  private readonly lenders: (Lender | undefined)[];
  private readonly handOvers: (Inst | undefined)[];

  constructor(
    readonly summaries: Summaries,
    readonly target: Target,
    readonly fn: Func,
  ) {
    this.budget = new Budget(fn);
    this.liveness = new Liveness(fn, this, this.budget);
    this.loans = scratch.table(fn.valueCount);
    this.lenders = scratch.table(fn.valueCount);
    this.handOvers = scratch.table(fn.valueCount);
    this.findSoleStores();
    for (const block of fn.blocks) this.sort(block);
  }

  /** Undefined if the value does not borrow. */
  of({ id }: Operand): Loan | undefined {
    return id < 0 ? undefined : this.loans[id];
  }

  /** What a part of the value borrows from. */
  lenderOf(value: Operand): Lender {
    const loan = this.of(value);
    if (loan) return loan.lender;
    const lender = this.lenders[value.id] ?? { kind: "value", owner: value };
    this.lenders[value.id] = lender;
    return lender;
  }

  /** Whether anything borrows from this owner. */
  lends({ id }: Operand): boolean {
    return this.lenders[id] !== undefined;
  }

  /** The assignment to which the value gives its ownership, borrowing from then on. */
  handOverOf(value: Operand): Inst | undefined {
    return this.handOvers[value.id];
  }

  mayHold(value: Operand): boolean {
    return this.summaries.demands.mayHold(this.target, value);
  }

  isUsed(value: Operand): boolean {
    return value.op === "param" ? this.has(value, Demand.Used) : this.target.invocations[value.id] !== INERT;
  }

  has(value: Operand, demand: number): boolean {
    return this.summaries.demands.has(this.target, value, demand);
  }

  invocationOf(inst: Inst): Invocation {
    return this.target.invocations[inst.id];
  }

  /** Constants are marked already. */
  canMark(value: Operand): boolean {
    return this.mayHold(value) && value.op !== "cell" && value.op !== "closure";
  }

  /** Whether the instruction needs to own the operand. */
  consumes(inst: Inst, position: number): boolean {
    const invocation = this.invocationOf(inst);
    if (keepsOperand(inst, invocation, position)) return true;
    return invocation.callees.some((callee) => this.summaries.demands.takesOperand(callee, position));
  }

  consumesResult(): boolean {
    return this.summaries.demands.givesResult(this.target);
  }

  /** Whether a call through a value is to own its result, even if the function chosen at run time lends it. */
  claims(inst: Inst): boolean {
    const { anyClosure } = this.summaries.graph;
    return this.has(inst, Demand.Kept) && this.invocationOf(inst).callees.some(({ target }) => target === anyClosure);
  }

  /** Whether a closure only reads the operand that it captures, and is only called while this function runs. */
  onlyBorrows(closure: Inst, position: number): boolean {
    const { graph, demands } = this.summaries;
    const callee = { target: graph.named(closure.attr as string), first: 0, shift: 0 };
    return !this.has(closure, Demand.Outlives) && !demands.takesOperand(callee, position);
  }

  /** Whether a load or store names a private cell. */
  privateCell(access: Inst): Operand | undefined {
    const cell = access.op === "load" || access.op === "store" ? access.args[0] : undefined;
    return cell?.op === "cell" && !this.has(cell, Demand.Escapes) ? cell : undefined;
  }

  lenderOfLoad(load: Inst): Lender {
    return { kind: "place", load, places: this.summaries.places.of(this.target, load), cell: this.privateCell(load) };
  }

  /** The last load of a private cell owns the contents. */
  empties(load: Inst): boolean {
    const cell = load.op === "load" ? this.privateCell(load) : undefined;
    const { liveness } = this;
    return cell !== undefined && liveness.until(cell, liveness.blockOf[load.id]) <= liveness.indexOf[load.id];
  }

  private sort({ index, params, insts }: Block): void {
    for (const param of params) {
      if (this.canMark(param))
        this.define(param, this.has(param, Demand.Kept) ? undefined : index === 0 ? FIXED : UNKNOWN);
    }
    for (const inst of insts) {
      if (this.canMark(inst)) this.define(inst, this.loanOf(inst));
      else if (inst.op === "closure") for (const arg of inst.args) if (this.canMark(arg)) this.lenderOf(arg);
    }
  }

  private define(value: Operand, loan: Loan | undefined): void {
    const { liveness } = this;
    const store = loan ? undefined : this.handOvers[value.id];
    const isHandedOver = store && liveness.until(value, liveness.blockOf[store.id]) > liveness.indexOf[store.id];
    this.handOvers[value.id] = isHandedOver ? store : undefined;
    this.loans[value.id] = isHandedOver ? UNKNOWN : loan;
    this.hasUnknown ||= this.loans[value.id] === UNKNOWN;
  }

  /** Notes as candidates for a hand-over the values that nothing consumes but one assignment in their own block. */
  private findSoleStores(): void {
    const stores = this.handOvers;
    let hasAny = false;
    for (const block of this.fn.blocks) {
      for (const inst of block.insts) {
        const value = assignedBy(inst);
        if (!value || !this.canMark(value) || this.liveness.blockOf[value.id] !== block) continue;
        stores[value.id] = inst;
        hasAny = true;
      }
    }
    if (!hasAny) return;
    for (const { insts, exit } of this.fn.blocks) {
      for (const inst of insts) {
        inst.args.forEach(({ id }, i) => {
          const store = id < 0 ? undefined : stores[id];
          if (store && !(store === inst && i === inst.args.length - 1) && this.consumes(inst, i))
            stores[id] = undefined;
        });
      }
      if (exit.op === "return" && exit.value.id >= 0 && this.consumesResult()) stores[exit.value.id] = undefined;
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++)
          if (args[i].id >= 0 && this.has(target.params[i], Demand.Kept)) stores[args[i].id] = undefined;
      }
    }
  }

  private loanOf(inst: Inst): Loan | undefined {
    if (inst.op === "load" || inst.op === "get_global") {
      return this.empties(inst) ? undefined : { lender: this.lenderOfLoad(inst), depth: 0 };
    }
    const invocation = this.invocationOf(inst);
    const { graph, demands } = this.summaries;
    for (const { target } of invocation.callees) {
      if (!demands.givesResult(target) && !(target === graph.anyClosure && this.claims(inst))) return UNKNOWN;
    }
    if (inst.args.some((_, i) => i > 0 && invocation.has(i, Use.lends))) return UNKNOWN;
    if (inst.args.length === 0 || !invocation.has(0, Use.lends)) return undefined;
    if (this.consumes(inst, 0)) return UNKNOWN;
    const whole = inst.args[0];
    if (!this.canMark(whole)) return FIXED;
    return { lender: this.lenderOf(whole), depth: (this.of(whole)?.depth ?? 0) + 1 };
  }
}

/** The projections that lead from the lender to a borrowed value, outermost first. */
export function pathTo(value: Operand, { depth }: Loan): Inst[] {
  const path = new Array<Inst>(depth);
  for (let at = depth - 1, part = value; at >= 0; at--, part = part.args[0]) path[at] = part as Inst;
  return path;
}

/** Whether two instructions that read or write a part of one collection certainly mean the same part. */
export function sameKey(a: Inst, b: Inst): boolean {
  if (keyKind(a) === undefined || keyKind(a) !== keyKind(b)) return false;
  if (keyKind(a) === "field") return a.attr === b.attr;
  return sameOperand(a.args[1], b.args[1]);
}

/** Whether they certainly mean different parts. Negative indices count from the end, so they prove nothing. */
export function differentKeys(a: Inst, b: Inst): boolean {
  if (keyKind(a) !== keyKind(b) || sameKey(a, b)) return false;
  return keyKind(a) === "field" || (keyKind(a) === "index" && isOffset(a.args[1]) && isOffset(b.args[1]));
}

const ENTRY_METHODS: ReadonlySet<string> = new Set(["get", "getOrDefault", "set"]);

/** How the instruction names a part. A method names a map's entry only if the module has none that it may call instead. */
export function keyKind(inst: Inst): "field" | "index" | "entry" | undefined {
  const { op } = inst;
  if (inst.op === "method") return ENTRY_METHODS.has(inst.attr) && inst.args.length > 1 ? "entry" : undefined;
  if (op === "field" || op === "set_field") return "field";
  return op === "index" || op === "set_index" ? "index" : undefined;
}

function isOffset(key: Operand): boolean {
  return key.op === "const" && typeof key.attr === "number" && key.attr >= 0;
}
