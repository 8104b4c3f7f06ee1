import type { StackFrame, Value } from "@shapec/ir";
import type { FailureCode } from "@shapec/runtime";

/** What one evaluation may use. All are counts, so the same program always stops at the same place. */
export interface Budgets {
  /** Instructions run, elements that built-ins visit, and a share of those that they allocate. */
  readonly steps: number;
  /** Calls in progress at once. */
  readonly depth: number;
  /** Elements and characters allocated. */
  readonly size: number;
}

export const DEFAULT_BUDGETS: Budgets = { steps: 10_000_000, depth: 10_000, size: 10_000_000 };

interface Finished {
  readonly kind: "value";
  readonly value: Value;
  readonly steps: number;
}

export interface Stopped {
  /**
   * `failure`: the program's own, which would also happen at run time. `limit`: a budget ran out.
   * `effect`: going on needs something that only a running program has.
   */
  readonly kind: "failure" | "limit" | "effect";
  readonly code: FailureCode;
  readonly message: string;
  /** Innermost first. */
  readonly stack: readonly StackFrame[];
  readonly steps: number;
}

export type Outcome = Finished | Stopped;

/** Thrown to end an evaluation. It is no `Failure`, so the program cannot swallow it in a `drop`. */
export class Halt {
  constructor(
    readonly kind: Stopped["kind"],
    readonly code: FailureCode,
    readonly message: string,
  ) {}
}

export function needsEffect(what: string): Halt {
  return new Halt("effect", "unsupported", `${what} needs a running program`);
}

export function overBudget(budget: keyof Budgets, budgets: Budgets): Halt {
  const unit = { steps: "steps", depth: "nested calls", size: "allocated elements" }[budget];
  return new Halt("limit", "limit", `evaluation exceeded its budget of ${budgets[budget]} ${unit}`);
}
