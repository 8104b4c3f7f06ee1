/**
 * The branches that constants settle, so that a call is not charged with an effect which they rule out.
 *
 *   const DEBUG = false      fn solve(x, verbose = false) { if verbose || DEBUG { print(x) }; x }      solve(1)
 *
 * The constants are the module's, and those that a direct call passes. A module constant that is not set yet fails when
 * it is read, so its value may be assumed wherever the read ends.
 */
import {
  appended,
  type Block,
  type Const,
  type Func,
  type Inst,
  literalSize,
  type Module,
  OPS,
  type Operand,
  paramsOf,
  printConstant,
  sameConstant,
  type Value,
} from "@shapec/ir";
import { Effect, isTruthy } from "@shapec/runtime";
import type { PassContext } from "../../api/pass.ts";
import { callGraph } from "../call-graph.ts";
import { type Folder, localFolder } from "../constants/folder.ts";
import { type ConstantFact, VARYING } from "../constants/lattice.ts";
import { ModuleValues } from "../constants/module-values.ts";
import { ConstantRules } from "../constants/rules.ts";
import { contents } from "../contents.ts";
import { Solution } from "../dataflow.ts";
import { effects } from "../effects/effects.ts";
import { IMPURE } from "../effects/summary.ts";

/** The constant arguments of a call, where they may settle a branch. */
export interface Known {
  readonly key: string;
  readonly args: readonly (Const | undefined)[];
}

/** Verdicts rest on these, so no flag changes them. */
const BUDGETS = { steps: 100_000, depth: 200, size: 100_000 };
const MAX_ARGUMENT = 32;
const MAX_HANDOVERS = 16;

export class Settled {
  private readonly solutions = new Map<Func, Map<string, Solution<ConstantFact> | undefined>>();
  private readonly deciding = new Map<Func, ReadonlySet<Operand>>();
  private values: ModuleValues | undefined = undefined;
  private calls: Map<string, Inst[]> | undefined = undefined;

  constructor(private readonly context: PassContext) {}

  /** Undefined if the condition can go either way. */
  decide(condition: Operand, fn: Func, known: Known | undefined): boolean | undefined {
    const value = this.valueOf(condition, fn, known);
    return value && isTruthy(value.attr);
  }

  passedBy(call: Inst, callee: Func, fn: Func, known: Known | undefined): Known | undefined {
    if (!this.mayMatter(callee)) return undefined;
    const deciding = this.decidingIn(callee, 0);
    // A constant that is computed from the caller's own could be another at each level of a recursion.
    const isSteady = (arg: Operand): boolean => callee !== fn || arg.op === "const" || arg.op === "param";
    return knownOf(
      paramsOf(callee).map((param, i) =>
        deciding.has(param) && isSteady(call.args[i]) ? this.valueOf(call.args[i], fn, known) : undefined,
      ),
    );
  }

  /** The defaults of a private function that none of its calls overrides. `omitted` is what a call passes for each. */
  defaultsOf(fn: Func, omitted: readonly (Const | undefined)[]): Known | undefined {
    if (!omitted.some(Boolean)) return undefined;
    const { module, analyses } = this.context;
    const node = analyses.get(callGraph).nodes.get(fn.name);
    if (!node || node.isRoot || node.isTaken) return undefined;
    if (!this.calls) {
      this.calls = new Map(Array.from(module.functions.keys(), (name) => [name, []]));
      for (const caller of module.functions.values())
        for (const call of analyses.of(contents, caller).calls) this.calls.get(call.attr)?.push(call);
    }
    const calls = this.calls.get(fn.name) ?? [];
    const keeps = (arg: Operand, param: Operand, value: Value): boolean =>
      arg === param || (arg.op === "const" && sameConstant(arg.attr, value));
    return knownOf(
      paramsOf(fn).map((param, i) => {
        const value = omitted[i];
        return value && calls.every(({ args }) => keeps(args[i], param, value.attr)) ? value : undefined;
      }),
    );
  }

  private mayMatter(fn: Func): boolean {
    return (this.context.analyses.get(effects).ofFunction(fn.name) & (IMPURE | Effect.Unknown)) !== 0;
  }

  private valueOf(operand: Operand, fn: Func, known: Known | undefined): Const | undefined {
    const fact = operand.op === "const" ? operand : this.solutionOf(fn, known)?.of(operand);
    return fact?.op === "const" ? fact : undefined;
  }

  private solutionOf(fn: Func, known: Known | undefined): Solution<ConstantFact> | undefined {
    const solutions = this.solutions.get(fn) ?? new Map<string, Solution<ConstantFact> | undefined>();
    const key = known?.key ?? "";
    if (!solutions.has(key)) {
      const isWorthwhile = known || this.context.analyses.of(contents, fn).has("get_global");
      this.solutions.set(fn, solutions.set(key, isWorthwhile ? this.solve(fn, known) : undefined));
    }
    return solutions.get(key);
  }

  private solve(fn: Func, known: Known | undefined): Solution<ConstantFact> {
    const { module, analyses } = this.context;
    this.values ??= new ModuleValues(module, BUDGETS);
    const rules = new DecidingRules(module, analyses.get(localFolder), this.decidingIn(fn, 0), this.values);
    return new Solution<ConstantFact>(
      fn,
      rules,
      known?.args.map((arg) => arg ?? VARYING),
    );
  }

  /** The values that the function's branches, and those of its callees, are computed from. */
  private decidingIn(fn: Func, depth: number): ReadonlySet<Operand> {
    const earlier = this.deciding.get(fn);
    if (earlier) return earlier;
    const found = new Set<Operand>();
    this.deciding.set(fn, found);
    const passed = new Map<Operand, Operand[]>();
    for (const { exit } of fn.blocks)
      for (const { target, args } of exit.edges)
        for (const [i, arg] of args.entries())
          passed.set(target.params[i], appended(passed.get(target.params[i]), arg));
    const add = (root: Operand): void => {
      const pending = [root];
      for (let value = pending.pop(); value; value = pending.pop()) {
        if (
          value.op === "const" ||
          found.has(value) ||
          value.op === "call" ||
          (OPS[value.op].stateful && value.op !== "get_global")
        )
          continue;
        found.add(value);
        for (const source of passed.get(value) ?? value.args) pending.push(source);
      }
    };
    for (const { exit } of fn.blocks) if (exit.op === "branch") add(exit.value);
    for (const { attr, args } of depth < MAX_HANDOVERS ? this.context.analyses.of(contents, fn).calls : []) {
      const callee = this.context.module.functions.get(attr) as Func;
      if (!this.mayMatter(callee)) continue;
      const theirs = this.decidingIn(callee, depth + 1);
      for (const [i, param] of paramsOf(callee).entries()) if (theirs.has(param)) add(args[i]);
    }
    return found;
  }
}

class DecidingRules extends ConstantRules {
  constructor(
    module: Module,
    folder: Folder,
    private readonly deciding: ReadonlySet<Operand>,
    private readonly values: ModuleValues,
  ) {
    super(module, folder, undefined);
  }

  override transfer(inst: Inst, block: Block, solution: Solution<ConstantFact>): ConstantFact {
    if (!this.deciding.has(inst)) return VARYING;
    return inst.op === "get_global" ? (this.values.of(inst.attr) ?? VARYING) : super.transfer(inst, block, solution);
  }
}

function knownOf(given: readonly (Const | undefined)[]): Known | undefined {
  const args = given.map((arg) => (arg && literalSize(arg.attr, MAX_ARGUMENT) < Infinity ? arg : undefined));
  return args.some(Boolean) ? { args, key: args.map((arg) => arg && printConstant(arg.attr)).join() } : undefined;
}
