/** Sorts the values of one function into those that own what they refer to and those that borrow it. */
import { type Block, type Func, filled, type Inst, type Operand, sameOperand } from "@shapec/ir";
import { Demand, type Demands } from "./demand.ts";
import { INERT, type Invocation, type Invocations, type Target } from "./invocations.ts";
import { Budget, Liveness } from "./liveness.ts";
import type { PlaceSet, Places } from "./places.ts";
import { assignedBy, givesUnmarkable, hasUse, keepsOperand } from "./uses.ts";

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

export class Loans {
  readonly budget: Budget;
  readonly liveness: Liveness;
  /** The values that borrow, in order of definition. */
  readonly borrowers = new Map<Operand, Loan>();
  /** Values that give their ownership to this assignment, and borrow from then on. */
  readonly handedOver = new Map<Operand, Inst>();
  private readonly unmarkable: number[];

  constructor(
    readonly summaries: Summaries,
    readonly target: Target,
    readonly fn: Func,
  ) {
    this.budget = new Budget(fn);
    const scalars = summaries.graph.knowledge?.scalarsIn(fn) ?? filled(fn.valueCount, 0);
    this.liveness = new Liveness(
      fn,
      (value) => (value.op === "param" ? this.has(value, Demand.Used) : target.invocations[value.id] !== INERT),
      scalars,
      this.budget,
    );
    this.unmarkable = scalars.slice();
    const soleStores = this.findSoleStores();
    for (const block of fn.blocks) this.sort(block, soleStores);
  }

  has(value: Operand, demand: number): boolean {
    return this.summaries.demands.has(this.target, value, demand);
  }

  invocationOf(inst: Inst): Invocation {
    return this.target.invocations[inst.id];
  }

  /** Constants are marked already. */
  canMark(value: Operand): boolean {
    return value.id >= 0 && this.unmarkable[value.id] === 0;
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

  private sort({ index, params, insts }: Block, soleStores: ReadonlyMap<Operand, Inst>): void {
    for (const param of params) {
      if (!this.canMark(param)) continue;
      this.define(
        param,
        this.has(param, Demand.Kept) ? undefined : index === 0 ? FIXED : UNKNOWN,
        soleStores.get(param),
      );
    }
    for (const inst of insts) {
      if (!this.canMark(inst)) continue;
      if (givesUnmarkable(inst, this.invocationOf(inst))) this.unmarkable[inst.id] = 1;
      else this.define(inst, this.loanOf(inst), soleStores.get(inst));
    }
  }

  private define(value: Operand, loan: Loan | undefined, store: Inst | undefined): void {
    const { liveness } = this;
    if (loan) {
      this.borrowers.set(value, loan);
    } else if (store && liveness.until(value, liveness.blockOf[store.id]) > liveness.indexOf[store.id]) {
      this.borrowers.set(value, UNKNOWN);
      this.handedOver.set(value, store);
    }
  }

  /** The values that nothing consumes but one assignment in their own block. */
  private findSoleStores(): Map<Operand, Inst> {
    const stores = new Map<Operand, Inst>();
    for (const block of this.fn.blocks) {
      for (const inst of block.insts) {
        const value = assignedBy(inst);
        if (value && this.canMark(value) && this.liveness.blockOf[value.id] === block) stores.set(value, inst);
      }
    }
    if (stores.size === 0) return stores;
    for (const { insts, exit } of this.fn.blocks) {
      for (const inst of insts) {
        inst.args.forEach((arg, i) => {
          const isTheOne = stores.get(arg) === inst && i === inst.args.length - 1;
          if (!isTheOne && stores.has(arg) && this.consumes(inst, i)) stores.delete(arg);
        });
      }
      if (exit.op === "return" && this.consumesResult()) stores.delete(exit.value);
      for (const { target, args } of exit.edges) {
        for (let i = 0; i < args.length; i++) if (this.has(target.params[i], Demand.Kept)) stores.delete(args[i]);
      }
    }
    return stores;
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
    if (inst.args.some((_, i) => i > 0 && hasUse(invocation, i, "lends"))) return UNKNOWN;
    if (inst.args.length === 0 || !hasUse(invocation, 0, "lends")) return undefined;
    if (this.consumes(inst, 0)) return UNKNOWN;
    const whole = inst.args[0];
    if (!this.canMark(whole)) return FIXED;
    const loan = this.borrowers.get(whole);
    return { lender: loan?.lender ?? { kind: "value", owner: whole }, depth: (loan?.depth ?? 0) + 1 };
  }
}

/** The projections that lead from the lender to a borrowed value, outermost first. */
export function pathTo(value: Operand, { depth }: Loan): Inst[] {
  const path: Inst[] = [];
  for (let part = value; path.length < depth; part = part.args[0]) path.push(part as Inst);
  return path.reverse();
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
