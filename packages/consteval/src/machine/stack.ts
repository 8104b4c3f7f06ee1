/** The Shape call stack of a failure, as both engines report it. */
import { type Diagnostic, error, help, type InlinedCall, NO_SPAN, type Note, note, type Span } from "@shapec/ir";

/** A function, and how far it had come: the failing operation, or the call of the frame before it. */
export interface StackFrame {
  readonly label: string;
  readonly span: Span;
}

export const MAX_CALL_DEPTH = 100_000;

export const STACK_OVERFLOW = { code: "runtime", message: "stack overflow: calls are nested too deeply" } as const;

const INNERMOST_SHOWN = 10;
const OUTERMOST_SHOWN = 4;

/** The frames that an instruction or exit of the function stands for, innermost first: one, and one per inlined call. */
export function framesAt(
  label: string,
  site: { readonly span: Span; readonly inlinedAt: InlinedCall | undefined },
): StackFrame[] {
  const frames: StackFrame[] = [];
  let span = site.span;
  for (let call = site.inlinedAt; call; call = call.inlinedAt) {
    frames.push({ label: call.callee, span });
    span = call.span;
  }
  frames.push({ label, span });
  return frames;
}

/** One note for each call that leads to the innermost frame. The middle of a long chain is left out. */
export function callNotes(stack: readonly StackFrame[]): Note[] {
  const calls = stack.length - 1;
  const hidden = calls - INNERMOST_SHOWN - OUTERMOST_SHOWN;
  const notes: Note[] = [];
  for (let i = 0; i < calls; i++) {
    if (i === INNERMOST_SHOWN && hidden > 1) {
      notes.push(note(`... ${hidden} more calls`));
      i += hidden;
    }
    const { span } = stack[i + 1];
    notes.push(note(`in \`${stack[i].label}\`, called from here`, span === NO_SPAN ? undefined : span));
  }
  return notes;
}

export function failureToDiagnostic(failure: {
  readonly code: string;
  readonly message: string;
  readonly stack: readonly StackFrame[];
}): Diagnostic {
  const { code, message, stack } = failure;
  const notes = callNotes(stack);
  if (message === STACK_OVERFLOW.message) notes.push(help("check that the recursion ends, or write it as a loop"));
  return error(code, message, stack.find(({ span }) => span !== NO_SPAN)?.span ?? NO_SPAN, notes);
}
