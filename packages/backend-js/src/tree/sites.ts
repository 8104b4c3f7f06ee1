/** Where in the Shape program each piece of JavaScript comes from. Failures are located by this, and so is the source map. */
import type { InlinedCall, SourceFile, Span } from "@shapec/ir";

/** Instructions and exits are sites themselves. */
export interface Site {
  readonly span: Span;
  readonly inlinedAt: InlinedCall | undefined;
}

/** What neighbouring sites have in common. */
export interface Origin {
  /** Of the function that holds them. */
  readonly label: string;
  readonly file: SourceFile;
  readonly inlinedAt: InlinedCall | undefined;
}

/**
 * From each line and column on, both counted from 1, the text stands for a span of an origin's file, or for nothing. They
 * are in the order of the text. It copies what it needs of a site while that is in the processor's cache.
 */
export class SiteList {
  /** The lists by site have room to spare. */
  count = 0;
  lines: Int32Array = new Int32Array(16);
  columns: Int32Array = new Int32Array(16);
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** Twice the number of the site's origin, and 1 more if a call stack can point there. */
  private owners: Int32Array = new Int32Array(16);
  private readonly origins: (Origin | undefined)[] = [undefined];

  /** Of two at one place, the later one counts. */
  add(line: number, column: number, site: Site | undefined, label: string): void {
    const last = this.count - 1;
    const at = last >= 0 && this.lines[last] === line && this.columns[last] === column ? last : this.count++;
    if (at === this.lines.length) this.grow();
    this.lines[at] = line;
    this.columns[at] = column;
    this.starts[at] = site?.span.start ?? 0;
    this.ends[at] = site?.span.end ?? 0;
    this.owners[at] = site ? 2 * this.numberOfOrigin(site, label) : 0;
  }

  /** Notes that the text of the latest site calls something, or may fail. */
  noteCall(): void {
    if (this.count > 0) this.owners[this.count - 1] |= 1;
  }

  mayBeOnStack(at: number): boolean {
    return (this.owners[at] & 1) !== 0;
  }

  originAt(at: number): Origin | undefined {
    return this.origins[this.owners[at] >> 1];
  }

  private numberOfOrigin({ span: { file }, inlinedAt }: Site, label: string): number {
    const { origins } = this;
    const latest = origins[origins.length - 1];
    if (latest?.file !== file || latest.inlinedAt !== inlinedAt || latest.label !== label)
      origins.push({ label, file, inlinedAt });
    return origins.length - 1;
  }

  private grow(): void {
    for (const field of ["lines", "columns", "starts", "ends", "owners"] as const) {
      const grown = new Int32Array(2 * this[field].length);
      grown.set(this[field]);
      this[field] = grown;
    }
  }
}
