/**
 * What branches prove. Inside `if i < n`, `i` is below the top of `n`'s range; inside `if x != None`, `x` is not None.
 * A guard holds in every block that its branch edge dominates, because a value never changes once it is defined.
 * An operation that would have failed on None is a guard for what follows it.
 */
import { type Block, Dominators, ERR, type Func, OK, type Operand } from "@shapec/ir";
import { type Fact, hasResultLayouts, isOnly, K, restrict } from "./fact.ts";

type Relation = "lt" | "le" | "gt" | "ge" | "eq" | "ne";

interface Guard {
  readonly block: number;
  /** The instruction of that block after which it holds, or -1. */
  readonly position: number;
  narrow(fact: Fact, read: (operand: Operand) => Fact): Fact;
}

/** How many of a value's guards one use looks at. A long chain of tests would otherwise cost quadratic time. */
const MAX_TRIED = 8;

const NEGATED: Record<Relation, Relation> = { lt: "ge", le: "gt", gt: "le", ge: "lt", eq: "ne", ne: "eq" };
const MIRRORED: Record<Relation, Relation> = { lt: "gt", le: "ge", gt: "lt", ge: "le", eq: "eq", ne: "ne" };

/** The operations that fail on None, with the number of leading operands for which they do. */
const REFUSING_NONE: ReadonlyMap<string, number> = new Map([
  ..."field set_field index set_index push add sub mul div".split(" ").map((op) => [op, 1] as const),
  ..."iadd isub imul idiv rem fadd fsub fmul fdiv lt le gt ge flt fle fgt fge".split(" ").map((op) => [op, 2] as const),
]);

export class Guards {
  /** By value, in the order of blocks. */
  private readonly byValue: (Guard[] | undefined)[];
  /** By value, the latest tests that found it less than another. */
  private readonly upperBounds = new Map<Operand, { block: number; bound: Operand }[]>();
  private readonly dominators: Dominators;

  constructor(fn: Func) {
    this.byValue = new Array(fn.valueCount);
    this.dominators = new Dominators(fn);
    const entries = fn.blocks.map(() => 0);
    for (const block of fn.blocks) {
      const { exit } = fn.blocks[this.dominators.parent[block.index]];
      if (entries[block.index] === 1 && exit.op === "branch") {
        this.learn(exit.value, exit.edges[0].target === block, block.index);
      }
      block.insts.forEach(({ op, args }, position) => {
        for (let i = 0; i < (REFUSING_NONE.get(op) ?? 0); i++) this.learnNotNone(args[i], block.index, position);
      });
      for (const { target } of block.exit.edges) entries[target.index]++;
    }
  }

  narrow(fact: Fact, value: Operand, { index }: Block, position: number, read: (operand: Operand) => Fact): Fact {
    const guards = this.byValue[value.id];
    if (!guards) return fact;
    let end = 0;
    for (let high = guards.length; end < high; ) {
      const middle = (end + high) >> 1;
      const guard = guards[middle];
      if (guard.block < index || (guard.block === index && guard.position < position)) end = middle + 1;
      else high = middle;
    }
    let narrowed = fact;
    for (let i = Math.max(0, end - MAX_TRIED); i < end; i++) {
      if (this.dominators.dominates(guards[i].block, index)) narrowed = guards[i].narrow(narrowed, read);
    }
    return narrowed;
  }

  /** The values that this one is known to be less than. */
  boundsOf(value: Operand, { index }: Block): Operand[] {
    const bounds = this.upperBounds.get(value) ?? [];
    return bounds.filter(({ block }) => this.dominators.dominates(block, index)).map(({ bound }) => bound);
  }

  private add(value: Operand, guard: Guard): void {
    if (value.op === "const") return;
    const guards = this.byValue[value.id];
    if (guards) guards.push(guard);
    else this.byValue[value.id] = [guard];
  }

  private learnNotNone(value: Operand, block: number, position: number): void {
    if (value.op === "const" || REFUSING_NONE.get(value.op) === 2) return;
    const last = this.byValue[value.id]?.at(-1);
    if (last?.narrow === withoutNone && this.dominators.dominates(last.block, block)) return;
    this.add(value, { block, position, narrow: withoutNone });
  }

  private learn(condition: Operand, outcome: boolean, block: number): void {
    const add = (value: Operand, narrow: Guard["narrow"]): void => this.add(value, { block, position: -1, narrow });
    let test = condition;
    let holds = outcome;
    for (; test.op === "not" || test.op === "truthy"; test = test.args[0]) holds = holds === (test.op === "truthy");
    const [a, b] = test.args;
    const relation = relationOf(test);
    if (relation) {
      const proved = holds ? relation : NEGATED[relation];
      if (proved === "lt") {
        this.upperBounds.set(a, [...(this.upperBounds.get(a) ?? []).slice(-MAX_TRIED), { block, bound: b }]);
      }
      add(a, (fact, read) => compared(fact, proved, read(b)));
      add(b, (fact, read) => compared(fact, MIRRORED[proved], read(a)));
    } else if (test.op === "is_none") add(a, (fact) => restrict(fact, holds ? K.None : ~K.None));
    else if (test.op === "is") {
      const layout = test.attr;
      if (holds) add(a, (fact) => restrict(fact, K.Record, layout));
    } else if (test.op === "builtin" && test.attr === ".is_failure") {
      if (holds) add(a, (fact) => restrict(fact, K.None | K.Record, ERR));
      else add(a, (fact) => restrict(fact, ~K.None, hasResultLayouts(fact) ? OK : fact.layout));
    } else if (holds) add(test, withoutNone);
  }
}

function withoutNone(fact: Fact): Fact {
  return fact.kinds & K.None ? restrict(fact, ~K.None) : fact;
}

function relationOf({ op }: Operand): Relation | undefined {
  const name = op.length === 3 && op[0] === "f" ? op.slice(1) : op;
  return Object.hasOwn(NEGATED, name) ? (name as Relation) : undefined;
}

/** Only a comparison with a small int says anything about a range: a `number` may be NaN, or beyond every int. */
function compared(fact: Fact, relation: Relation, other: Fact): Fact {
  if (other.kinds === 0) return restrict(fact, 0);
  const isOrder = relation !== "eq" && relation !== "ne";
  const kinds = isOrder || (relation === "ne" && other.kinds === K.None) ? fact.kinds & ~K.None : fact.kinds;
  if (!(kinds & K.Int) || !isOnly(other, isOrder ? K.Int | K.None : K.Int)) return restrict(fact, kinds);
  let { low, high } = fact;
  if (relation === "ne") {
    if (other.low === other.high && low === other.low) low++;
    if (other.low === other.high && high === other.low) high--;
  } else {
    if (relation[0] !== "g") high = Math.min(high, relation === "lt" ? other.high - 1 : other.high);
    if (relation[0] !== "l") low = Math.max(low, relation === "gt" ? other.low + 1 : other.low);
  }
  return {
    kinds: low > high ? kinds & ~K.Int : kinds,
    low,
    high,
    heap: fact.heap,
    layout: fact.layout,
    bare: fact.bare,
  };
}
