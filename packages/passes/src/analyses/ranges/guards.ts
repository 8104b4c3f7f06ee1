/** The branches that say something of each value, and what they say in the blocks that they lead to. */
import { appended, type Block, type Dominators, type Func, filled, OPS, type Operand, RELATIONS } from "@shapec/ir";
import type { Solution } from "../dataflow.ts";
import { EMPTY_LIST, FALSE, FULL_LIST, LIST, NONE, type RangeFact, RECORD, TRUE } from "./lattice.ts";
import { assume } from "./tests.ts";

/** For one value. Each use of it looks at them all. */
const MAX_GUARDS = 12;

export class Guards {
  /** By value id: the blocks that branch on it, or on a test of it. */
  private readonly branches: (Block[] | undefined)[];
  /** By block index: how many edges lead there. */
  private readonly entries: number[];

  constructor(
    fn: Func,
    private readonly dominators: Dominators,
  ) {
    this.branches = new Array(fn.valueCount);
    this.entries = filled(fn.blocks.length, 0);
    for (const block of fn.blocks) {
      const { op, value, edges } = block.exit;
      for (const { target } of edges) this.entries[target.index]++;
      if (op !== "branch") continue;
      if (!OPS[value.op].tests && !isArrayTest(value)) this.add(value, block);
      else for (const arg of value.args) this.add(arg, block);
    }
  }

  /** What is known of the value within the block. */
  at(value: Operand, block: Block, solution: Solution<RangeFact>): RangeFact {
    let fact = solution.of(value);
    const branches = value.id < 0 ? undefined : this.branches[value.id];
    if (!branches) return fact;
    for (const branch of branches) {
      const truthy = this.outcome(branch, block);
      if (truthy !== undefined) fact = learn(fact, value, branch.exit.value, truthy, solution);
    }
    return fact;
  }

  /** The same on one of the block's edges. */
  along(value: Operand, block: Block, edge: number, solution: Solution<RangeFact>): RangeFact {
    const fact = this.at(value, block, solution);
    const isTested = value.id >= 0 && this.branches[value.id]?.includes(block);
    return isTested ? learn(fact, value, block.exit.value, edge === 0, solution) : fact;
  }

  /** Whether `index < count(list)` has been tested on the way to the block. */
  isBelowCount(index: Operand, list: Operand, block: Block): boolean {
    for (const branch of this.branches[index.id] ?? []) {
      const { op, args } = branch.exit.value;
      if (op !== "lt" || args[0] !== index || args[1].op !== "count" || args[1].args[0] !== list) continue;
      if (this.outcome(branch, block)) return true;
    }
    return false;
  }

  private add({ id }: Operand, block: Block): void {
    if (id >= 0 && (this.branches[id]?.length ?? 0) < MAX_GUARDS)
      this.branches[id] = appended(this.branches[id], block);
  }

  /** Which way the branch went, if every path to the block takes one of its edges. */
  private outcome({ exit: { edges } }: Block, { index }: Block): boolean | undefined {
    for (let i = 0; i < 2; i++) {
      const arm = edges[i].target.index;
      if (this.entries[arm] === 1 && this.dominators.dominates(arm, index)) return i === 0;
    }
    return undefined;
  }
}

export function isArrayTest({ op, attr, args }: Operand): boolean {
  return op === "builtin" && (attr === "isArray" || attr === "is_array") && args.length === 1;
}

function learn(
  fact: RangeFact,
  value: Operand,
  test: Operand,
  truthy: boolean,
  solution: Solution<RangeFact>,
): RangeFact {
  if (test === value || test.op === "truthy" || test.op === "not")
    return fact.narrowed(
      truthy === (test === value || test.op === "truthy") ? ~(NONE | FALSE | EMPTY_LIST) : ~(TRUE | FULL_LIST),
    );
  const { relation, typed } = OPS[test.op];
  if (relation) {
    const isLeft = test.args[0] === value;
    const other = solution.of(test.args[isLeft ? 1 : 0]);
    return assume(fact, isLeft ? relation : RELATIONS[relation].mirrored, typed !== undefined, other, truthy);
  }
  if (test.op === "is") return truthy ? fact.narrowed(RECORD) : fact;
  const kinds = test.op === "is_none" ? NONE : LIST;
  return fact.narrowed(truthy ? kinds : ~kinds);
}
