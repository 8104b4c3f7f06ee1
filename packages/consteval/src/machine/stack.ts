/** The Shape call stack of a failure, as both engines report it. */
import {
  callChainNotes,
  type Diagnostic,
  error,
  frameNote,
  help,
  type InlinedCall,
  NO_SPAN,
  type Span,
  type StackFrame,
} from "@shapec/ir";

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

export function failureToDiagnostic(failure: {
  readonly code: string;
  readonly message: string;
  readonly stack: readonly StackFrame[];
}): Diagnostic {
  const { code, message, stack } = failure;
  const notes = callChainNotes(stack.length - 1, INNERMOST_SHOWN, OUTERMOST_SHOWN, (call) =>
    frameNote(`in \`${stack[call].label}\`, called from here`, stack[call + 1]),
  );
  if (message === STACK_OVERFLOW.message) notes.push(help("check that the recursion ends, or write it as a loop"));
  return error(code, message, stack.find(({ span }) => span !== NO_SPAN)?.span ?? NO_SPAN, notes);
}
