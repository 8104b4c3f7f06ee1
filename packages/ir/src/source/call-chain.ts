import { type Note, note } from "./diagnostic.ts";
import { NO_SPAN, type Span } from "./span.ts";

/** A function, and how far it had come: the failing operation, or the call of the frame before it. */
export interface StackFrame {
  readonly label: string;
  readonly span: Span;
}

/** A note at the place that the frame had come to, if any source text stands behind it. */
export function frameNote(message: string, { span }: StackFrame): Note {
  return note(message, span === NO_SPAN ? undefined : span);
}

/** A note for each of a chain of calls. Of a long chain, only the `first` and the `last` so many have one. */
export function callChainNotes(calls: number, first: number, last: number, noteOf: (call: number) => Note): Note[] {
  const hidden = calls - first - last;
  const notes: Note[] = [];
  for (let call = 0; call < calls; call++) {
    if (call === first && hidden > 1) {
      notes.push(note(`... ${hidden} more calls`));
      call += hidden;
    }
    notes.push(noteOf(call));
  }
  return notes;
}
