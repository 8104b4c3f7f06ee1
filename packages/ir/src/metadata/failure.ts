/** How a failure reads where a constant is required: in `metadata()` and at `comptime` alike. */
import { type Diagnostic, error, help, type Note, note } from "../source/diagnostic.ts";
import { NO_SPAN, type Span } from "../source/span.ts";

export interface FailedEvaluation {
  /** `limit` when a budget ran out. */
  readonly code: string;
  readonly message: string;
  /** Each function in progress and how far it had come, innermost first. */
  readonly stack: readonly { readonly label: string; readonly span: Span }[];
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
  const notes = [...leading];
  const at = (span: Span): Span | undefined => (span === NO_SPAN ? undefined : span);
  for (let i = stack.length - 1; i > 0; i--) {
    if (i === stack.length - 1 - OUTERMOST_SHOWN && i > INNERMOST_SHOWN + 1) {
      notes.push(note(`... ${i - INNERMOST_SHOWN} more calls`));
      i = INNERMOST_SHOWN;
    }
    notes.push(note(`\`${stack[i].label}\` calls \`${stack[i - 1].label}\` here`, at(stack[i].span)));
  }
  if (stack.length > 0) {
    notes.push(note(`\`${stack[0].label}\` ${isLimit ? "was stopped" : "fails"} here`, at(stack[0].span)));
  }
  if (isLimit) notes.push(help("check that it ends, or raise the budget"));
  return error(isLimit ? "limit" : "const-eval", failure.message, site, notes);
}
