/**
 * Where in the Shape program each piece of JavaScript comes from. Text is put together with markers in it, which are
 * taken out at the end, when their positions are known. Failures are located by these, and so is the source map.
 */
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

/** `quote` escapes control characters, so no string of the user's holds this one. */
const MARK = "\u0001";

/** Starts text that stands for nothing in the source. */
export const NO_SITE = MARK + MARK;

export class Sites {
  private readonly sites: Site[] = [];

  mark(label: string, span: Span, inlinedAt?: InlinedCall): string {
    return `${MARK}${this.sites.push({ label, span, inlinedAt }) - 1}${MARK}`;
  }

  resolve(marked: string): { code: string; located: Located[] } {
    const pieces = marked.split(MARK);
    const located: Located[] = [];
    let line = 1;
    let column = 1;
    for (let i = 1; i < pieces.length; i += 2) {
      const text = pieces[i - 1];
      let start = 0;
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
        start = end + 1;
        line++;
      }
      if (text === "") located.pop();
      column = (start > 0 ? 1 : column) + text.length - start;
      located.push({ line, column, site: pieces[i] === "" ? undefined : this.sites[Number(pieces[i])] });
      pieces[i] = "";
    }
    return { code: pieces.join(""), located };
  }
}
