/** Runs instructions on constants with the machine, within budgets for each and for the whole compilation. */
import { Machine, type Outcome } from "@shapec/consteval";
import {
  Closure,
  type Const,
  constant,
  type Func,
  type Inst,
  literalSize,
  type Module,
  printConstant,
  type Value,
} from "@shapec/ir";
import type { Analysis, FoldBudgets, PassContext } from "../../api/pass.ts";

export const DEFAULT_FOLD_BUDGETS: Required<FoldBudgets> = {
  steps: 1_000_000,
  depth: 2_000,
  size: 1_000_000,
  result: 1_024,
  total: 20_000_000,
  code: 600,
};

export interface Refusal {
  readonly op: "refusal";
  /** Whether the instruction fails at run time too. Otherwise nothing is known. */
  readonly fails: boolean;
  readonly reason: string;
}

/** Every attempt may take this many steps, so endless calls never starve simple ones, and the sum stays linear. */
const FREE_STEPS = 200;

/** The share of the steps that may still be lost which one attempt may risk. */
const STAKE = 0.6;
/** When they are all lost, an attempt still gets this share of the total, which is enough for a short loop. */
const LAST_STAKE = 1 / 20_000;

/** A brief attempt gets one in so many of the steps of a full one. */
const BRIEF = 200;

/** The elements and characters that may be allocated for each step, or for each part of a result or an operand. */
const SIZE_PER_UNIT = 16;

export class Folder {
  private readonly machine: Machine;
  /** The machine reads these afresh for each attempt. */
  private readonly allowed: { steps: number; depth: number; size: number };
  private remaining: number;
  /** The steps that may still be lost. Each loss lowers the next stake, so all of them together cost little. */
  private losable: number;
  /** By callee, then by arguments. */
  private readonly refused = new Map<string, Map<string, Refusal>>();

  constructor(
    readonly module: Module,
    private readonly budgets: FoldBudgets,
  ) {
    this.allowed = { steps: budgets.steps, depth: budgets.depth, size: budgets.size };
    this.machine = new Machine(module, { budgets: this.allowed });
    this.remaining = budgets.total;
    // Without calls nothing runs for long, and what is constant must not depend on what was tried before.
    this.losable = budgets.depth === 0 ? Infinity : budgets.steps / STAKE;
  }

  /** A brief attempt that fails says nothing about a full one. */
  fold(inst: Inst, args: readonly Value[], isBrief = false): Const | Refusal {
    const earlier = inst.op === "call" ? this.refused.get(inst.attr) : undefined;
    const repeated = earlier?.get(keyOf(args));
    if (repeated) return repeated;
    const outcome = this.run(inst, args, isBrief ? BRIEF : backoff(earlier?.size ?? 0));
    const result = this.judge(outcome);
    if (result.op === "const" || outcome.steps <= FREE_STEPS) return result;
    this.losable = Math.max(0, this.losable - outcome.steps);
    if (inst.op === "call" && !isBrief) this.refused.set(inst.attr, (earlier ?? new Map()).set(keyOf(args), result));
    return result;
  }

  /** For a part of a region, whose result need have no literal. The function belongs to no module. */
  attempt(code: Inst | Func, args: readonly Value[]): Outcome {
    const outcome = this.run(code, args, 1, true);
    if (outcome.kind !== "value" || literalSize(outcome.value, this.budgets.result) === Infinity)
      this.losable = Math.max(0, this.losable - outcome.steps);
    return outcome;
  }

  run(code: Inst | Func, args: readonly Value[], divisor = 1, mayBeLarge = false): Outcome {
    const { allowed, budgets } = this;
    const stake = Math.max(this.losable * STAKE, budgets.total * LAST_STAKE);
    const share = Math.floor(Math.min(budgets.steps, this.remaining / 8, stake) / divisor);
    allowed.steps = Math.max(share, Math.min(budgets.steps, FREE_STEPS));
    const units = mayBeLarge || runsFunctions(code as Inst, args) ? allowed.steps : budgets.result + lengthOf(args);
    allowed.size = Math.min(budgets.size, units * SIZE_PER_UNIT);
    const outcome = "op" in code ? this.machine.evaluate(code, args) : this.machine.call(code, args);
    if (outcome.steps > FREE_STEPS) this.remaining = Math.max(0, this.remaining - outcome.steps);
    return outcome;
  }

  forget(fn: Func): void {
    this.machine.invalidate(fn);
  }

  private judge(outcome: Outcome): Const | Refusal {
    if (outcome.kind !== "value") {
      return {
        op: "refusal",
        fails: outcome.kind === "failure" && outcome.code !== "unsupported",
        reason: outcome.message,
      };
    }
    const { value } = outcome;
    if (literalSize(value, this.budgets.result) < Infinity) return constant(value);
    return { op: "refusal", fails: false, reason: `its result is no literal of at most ${this.budgets.result} parts` };
  }
}

/** A function that keeps running out gets less each time, which leaves the total to the others. */
function backoff(failures: number): number {
  return 8 ** Math.min(failures, 2);
}

/** Anything else makes little besides its result, and one that is too large to keep is not worth making. */
function runsFunctions({ op }: Inst, args: readonly Value[]): boolean {
  return op === "call" || args.some((arg) => arg instanceof Closure);
}

function lengthOf(args: readonly Value[]): number {
  let length = 0;
  for (const arg of args) if (typeof arg === "string" || Array.isArray(arg)) length += arg.length;
  return length;
}

function keyOf(args: readonly Value[]): string {
  // Large arguments share one key: that can only make the folder give up sooner.
  return literalSize([...args], 64) < Infinity ? printConstant([...args]) : "";
}

function folderAnalysis(name: string, budgetsOf: (context: PassContext) => FoldBudgets): Analysis<Folder> {
  return {
    name,
    compute: (module, context) => new Folder(module, budgetsOf(context)),
    update: (folder, fn) => folder.forget(fn),
  };
}

export const folder = folderAnalysis("folder", ({ settings }) => settings.foldBudgets);

/** Runs operators and built-ins but no function. Facts and warnings rest on it, so no flag changes its budgets. */
export const localFolder = folderAnalysis("local-folder", () => ({
  ...DEFAULT_FOLD_BUDGETS,
  steps: 100_000,
  depth: 0,
}));
