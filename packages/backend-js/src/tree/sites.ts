/** Where in the Shape program each piece of JavaScript comes from. Failures are located by this, and so is the source map. */
import type { InlinedCall, Span } from "@shapec/ir";

export interface Site {
  /** Of the function that holds it. */
  readonly label: string;
  readonly span: Span;
  readonly inlinedAt: InlinedCall | undefined;
}

/** The text from this line and column on, both counted from 1, stands for the site. */
export interface Located {
  readonly line: number;
  readonly column: number;
  readonly site: Site | undefined;
}
