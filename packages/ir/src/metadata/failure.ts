/** How a failure reads where a constant is required: in `metadata()` and at `comptime` alike. */
import { callChainNotes, frameNote, type StackFrame } from "../source/call-chain.ts";
import { type Diagnostic, error, help, type Note } from "../source/diagnostic.ts";
import type { Span } from "../source/span.ts";

export interface FailedEvaluation {
  /** `limit` when a budget ran out. */
  readonly code: string;
  readonly message: string;
  /** Each function in progress and how far it had come, innermost first. */
  readonly stack: readonly StackFrame[];
}

/**
 * How many required evaluations may run out of budget before the rest are skipped. The compilation has failed by then,
 * and each further one would take a whole budget to say so again.
 */
export const MAX_EXHAUSTED = 10;

const OUTERMOST_SHOWN = 6;
const INNERMOST_SHOWN = 6;

/** An error at `site`, which required the constant, with notes that lead from there to the failing operation. */
export function requiredConstantError(
  failure: FailedEvaluation,
  site: Span,
  leading: readonly Note[] = [],
): Diagnostic {
  const { stack } = failure;
  const isLimit = failure.code === "limit";
  const outermost = stack.length - 1;
  const calls = callChainNotes(outermost, OUTERMOST_SHOWN, INNERMOST_SHOWN, (call) => {
    const caller = stack[outermost - call];
    return frameNote(`\`${caller.label}\` calls \`${stack[outermost - call - 1].label}\` here`, caller);
  });
  const notes = [...leading, ...calls];
  if (stack.length > 0)
    notes.push(frameNote(`\`${stack[0].label}\` ${isLimit ? "was stopped" : "fails"} here`, stack[0]));
  if (isLimit) notes.push(help("check that it ends, or raise the budget"));
  return error(isLimit ? "limit" : "const-eval", failure.message, site, notes);
}
