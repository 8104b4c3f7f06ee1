/** What each instruction gives, from what is known of its operands. */
import {
  type Block,
  type Const,
  FALSE,
  type Func,
  type Inst,
  type Module,
  OPS,
  type Operand,
  Sources,
  type Value,
} from "@shapec/ir";
import { isTruthy } from "@shapec/runtime";
import type { FunctionAnalysis, PassContext } from "../../api/pass.ts";
import { evidentKinds } from "../behaviour.ts";
import { type Domain, Solution } from "../dataflow.ts";
import { type Folder, localFolder, type Refusal } from "./folder.ts";
import { addsLength, aggregate, type ConstantFact, casesOf, factLattice, type ShapeCase, VARYING } from "./lattice.ts";
import { isStructural, runOnShape } from "./structure.ts";

/** What the optimizer knows beyond one function. */
export interface CallOracle {
  isWorthRunning(inst: Inst): boolean;
  resultOf(callee: string): ConstantFact;
}

/** How far up a chain of single predecessors the test of a variant is looked for. */
const MAX_TEST_DISTANCE = 4;

const NO_FACTS: readonly ConstantFact[] = [];

export class ConstantRules implements Domain<ConstantFact> {
  readonly anything = VARYING;
  readonly join = factLattice.join;
  /** The instructions that could not be folded when their operands were last all constant. */
  refusals: Map<Inst, Refusal> | undefined = undefined;
  /** The instructions whose fact says what they give if they end, but which were not shown to end without effect. */
  unproven: Set<Inst> | undefined = undefined;
  private counters: ReadonlySet<Operand> | undefined = undefined;
  private incoming: Sources | undefined = undefined;

  constructor(
    private readonly module: Module,
    private readonly folder: Folder,
    private readonly calls: CallOracle | undefined,
  ) {}

  ofConstant(value: Const): ConstantFact {
    return value;
  }

  mayTake({ exit }: Block, isFirst: boolean, solution: Solution<ConstantFact>): boolean {
    const fact = solution.of(exit.value);
    return fact.op !== "const" || isTruthy(fact.attr) === isFirst;
  }

  /** An array that grows round a loop would take a turn for each length that it passes. */
  widen(old: ConstantFact, joined: ConstantFact): ConstantFact {
    return addsLength(old, joined) ? VARYING : joined;
  }

  transfer(inst: Inst, block: Block, solution: Solution<ConstantFact>): ConstantFact {
    const { args } = inst;
    switch (inst.op) {
      case "get_global": {
        const global = this.module.globals.get(inst.attr);
        return global?.initial && !global.mutable ? global.initial : VARYING;
      }
      case "set_global":
      case "cell":
      case "load":
      case "store":
      case "opaque":
        return VARYING;
    }
    let known = 0;
    while (known < args.length && solution.of(args[known]).op === "const") known++;
    if (known === args.length && this.isOfFirstTurn(inst, block, solution.fn)) return VARYING;
    if (known === args.length && (this.calls ? this.calls.isWorthRunning(inst) : inst.op !== "call")) {
      const values = args.map((arg) => (solution.of(arg) as Const).attr);
      const result = this.folder.fold(inst, values);
      if (result.op === "const") return result;
      this.refusals = (this.refusals ?? new Map()).set(inst, result);
    }
    if (inst.op === "call") {
      const fact = this.calls?.resultOf(inst.attr) ?? VARYING;
      if (fact !== VARYING) this.unproven = (this.unproven ?? new Set()).add(inst);
      return fact;
    }
    if (inst.op === "is_none" && evidentKinds(args[0])?.includes("none") === false) return FALSE;
    if (inst.op === "record" || inst.op === "array") {
      return aggregate(inst.attr ?? args.length, factsOf(args, solution));
    }
    return args.length > 0 && solution.of(args[0]) !== VARYING && isStructural(inst)
      ? this.structural(inst, block, solution)
      : VARYING;
  }

  /**
   * What reads a loop's counter has constant operands only until the loop has gone round, so to run it is wasted. The
   * loop's own test is the exception: it may show that there is no turn at all.
   */
  private isOfFirstTurn(inst: Inst, block: Block, fn: Func): boolean {
    for (const arg of inst.args) {
      if (arg.op !== "param" || (inst === block.exit.value && block.params.includes(arg))) continue;
      this.counters ??= countersOf(fn);
      if (this.counters.has(arg)) return true;
    }
    return false;
  }

  private structural(inst: Inst, block: Block, solution: Solution<ConstantFact>): ConstantFact {
    const { args } = inst;
    // Most are reads at an index that is not known.
    if (args.length > (OPS[inst.op].updates ? 2 : 1) && solution.of(args[1]).op !== "const") return VARYING;
    const cases = casesOf(solution.of(args[0]));
    if (!cases) return VARYING;
    const rest =
      args.length === 2 ? [solution.of(args[1])] : args.length > 2 ? factsOf(args.slice(1), solution) : NO_FACTS;
    let fact: ConstantFact | undefined;
    for (const { shape, parts } of cases.length > 1 ? this.narrow(cases, inst.args[0], block, solution.fn) : cases) {
      const result = runOnShape(inst, shape, parts, rest, this.folder);
      if (!result) return VARYING;
      const found = result.op === "built" ? aggregate(result.shape, result.parts) : result;
      fact = fact ? factLattice.join(fact, found) : found;
    }
    return fact ?? VARYING;
  }

  /** The cases that are left in a match arm, so that each variant's payload is tracked apart. */
  private narrow(cases: readonly ShapeCase[], value: Operand, block: Block, fn: Func): readonly ShapeCase[] {
    this.incoming ??= new Sources(fn);
    let left = cases;
    for (
      let at = block, distance = 0;
      distance < MAX_TEST_DISTANCE && at.index > 0 && !this.incoming.isJoin(at);
      distance++
    ) {
      const { from, edge } = this.incoming.of(at)[0];
      const { op, value: test, edges } = from.exit;
      if (op === "branch" && test.op === "is" && test.args[0] === value) {
        left = left.filter(({ shape }) => (shape === test.attr) === (edge === edges[0]));
      }
      at = from;
    }
    return left;
  }
}

/** The parameters that go up by one at each turn of their loop. */
function countersOf({ blocks }: Func): Set<Operand> {
  const counters = new Set<Operand>();
  for (const { index, exit } of blocks) {
    for (const { target, args } of exit.edges) {
      for (let i = 0; target.index <= index && i < args.length; i++) {
        const next = args[i];
        if (OPS[next.op].operator === "add" && next.args[0] === target.params[i] && next.args[1].attr === 1)
          counters.add(next.args[0]);
      }
    }
  }
  return counters;
}

function factsOf(operands: readonly Operand[], solution: Solution<ConstantFact>): ConstantFact[] {
  return operands.map((operand) => solution.of(operand));
}

/** The value of each operand that is constant. */
export function constantsOf(operands: readonly Operand[], solution: Solution<ConstantFact>): (Value | undefined)[] {
  return operands.map((operand) => {
    const fact = solution.of(operand);
    return fact.op === "const" ? fact.attr : undefined;
  });
}

interface Solved {
  readonly solution: Solution<ConstantFact>;
  readonly refusals: ReadonlyMap<Inst, Refusal> | undefined;
}

/** What one function and the module's constants settle, with no call followed. */
export const localConstants: FunctionAnalysis<Solved> = {
  name: "local-constants",
  compute(fn: Func, { module, analyses }: PassContext): Solved {
    const rules = new ConstantRules(module, analyses.get(localFolder), undefined);
    const solution = new Solution(fn, rules);
    return { solution, refusals: rules.refusals };
  },
};
