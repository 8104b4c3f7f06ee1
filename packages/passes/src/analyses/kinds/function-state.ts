/** The slots of one version of a function. Reading one makes the running task depend on it. */
import { type Block, type Const, type Edge, type Func, filled, type Inst, type Operand } from "@shapec/ir";
import type { RuleContext } from "./context.ts";
import type { Fact } from "./fact.ts";
import type { Guards } from "./guards.ts";
import type { FunctionKinds } from "./plan.ts";
import { type HeapClass, type KindSolver, KindVar, WideningDelay } from "./solver.ts";

const REACHED = 4;

function bitOf({ exit }: Block, edge: Edge): number {
  return exit.edges[0] === edge ? 1 : 2;
}

export class FunctionState implements FunctionKinds {
  readonly result = new KindVar();
  readonly plans: (RuleContext | undefined)[];
  /** The instructions that may run a function. */
  readonly callers = new Set<RuleContext>();
  /** By block index: a bit for each edge that is taken, and `REACHED`. */
  private readonly states: number[];
  private readonly slots: (KindVar | undefined)[];
  private readonly read = (operand: Operand): Fact => this.of(operand);

  constructor(
    readonly fn: Func,
    readonly guards: Guards,
    private readonly whole: { readonly solver: KindSolver; constantOf(constant: Const): Fact },
  ) {
    this.slots = new Array(fn.valueCount);
    this.plans = new Array(fn.valueCount);
    this.states = filled(fn.blocks.length, 0);
  }

  slot({ id, op }: Operand): KindVar {
    this.slots[id] ??= new KindVar(op === "param" ? WideningDelay.Merge : WideningDelay.Result);
    return this.slots[id];
  }

  of(operand: Operand): Fact {
    return operand.op === "const" ? this.whole.constantOf(operand) : this.whole.solver.read(this.slot(operand));
  }

  factOf(id: number): Fact | undefined {
    return this.slots[id];
  }

  kindsOf(id: number): number {
    return this.slots[id]?.kinds ?? 0;
  }

  at(operand: Operand, block: Block, position = block.insts.length): Fact {
    const fact = this.of(operand);
    if (operand.op === "const" || !this.guards.has(operand)) return fact;
    return this.guards.narrow(this.watched(fact), operand, block, position, this.read);
  }

  /** Whether nothing rules out the edge at this position of the block's branch. */
  mayTake(block: Block, position: number): boolean {
    if (this.at(block.exit.value, block).kinds === 0) return false;
    const proofs = this.guards.proofs[block.index]?.[position] ?? [];
    return proofs.every(({ value, narrow }) => narrow(this.watched(this.at(value, block)), this.read).kinds !== 0);
  }

  /** The running task will look at the layouts or the targets too. */
  watched(fact: Fact): Fact {
    if (fact.heap) this.whole.solver.read(fact.heap as HeapClass);
    return fact;
  }

  forgetTasks(): void {
    this.result.readers = undefined;
    for (const slot of this.slots) if (slot) slot.readers = undefined;
  }

  planOf({ id }: Inst): RuleContext | undefined {
    return this.plans[id];
  }

  reaches({ index }: Block): boolean {
    return this.states[index] !== 0;
  }

  reach({ index }: Block): void {
    this.states[index] |= REACHED;
  }

  takes(from: Block, edge: Edge): boolean {
    return (this.states[from.index] & bitOf(from, edge)) !== 0;
  }

  take(from: Block, edge: Edge): void {
    this.states[from.index] |= bitOf(from, edge);
  }
}
