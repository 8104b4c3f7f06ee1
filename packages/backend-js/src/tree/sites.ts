/** Where in the Shape program each piece of JavaScript comes from. Failures are located by this, and so is the source map. */
import type { InlinedCall, Span } from "@shapec/ir";

/** Instructions and exits are sites themselves. */
export interface Site {
  readonly span: Span;
  readonly inlinedAt: InlinedCall | undefined;
}

/** From each line and column on, both counted from 1, the text stands for a site. They are in the order of the text. */
export class SiteList {
  readonly lines: number[] = [];
  readonly columns: number[] = [];
  readonly sites: (Site | undefined)[] = [];
  /** Of the function that holds each. */
  readonly labels: string[] = [];

  /** Of two at one place, the later one counts. */
  add(line: number, column: number, site: Site | undefined, label: string): void {
    const last = this.lines.length - 1;
    const at = last >= 0 && this.lines[last] === line && this.columns[last] === column ? last : last + 1;
    this.lines[at] = line;
    this.columns[at] = column;
    this.sites[at] = site;
    this.labels[at] = label;
  }
}
