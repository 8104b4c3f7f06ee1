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
  lines: Int32Array = new Int32Array(16);
  columns: Int32Array = new Int32Array(16);
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** One for each site. The other lists have room to spare. */
  readonly origins: (Origin | undefined)[] = [];
  private latest: Origin | undefined = undefined;

  /** Of two at one place, the later one counts. */
  add(line: number, column: number, site: Site | undefined, label: string): void {
    const last = this.origins.length - 1;
    const at = last >= 0 && this.lines[last] === line && this.columns[last] === column ? last : last + 1;
    if (at === this.lines.length) this.grow();
    this.lines[at] = line;
    this.columns[at] = column;
    this.starts[at] = site?.span.start ?? 0;
    this.ends[at] = site?.span.end ?? 0;
    this.origins[at] = site && this.originOf(site, label);
  }

  private originOf({ span: { file }, inlinedAt }: Site, label: string): Origin {
    const { latest } = this;
    if (latest?.file === file && latest.inlinedAt === inlinedAt && latest.label === label) return latest;
    this.latest = { label, file, inlinedAt };
    return this.latest;
  }

  private grow(): void {
    for (const field of ["lines", "columns", "starts", "ends"] as const) {
      const grown = new Int32Array(4 * this[field].length);
      grown.set(this[field]);
      this[field] = grown;
    }
  }
}
