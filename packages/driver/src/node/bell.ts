import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** A file of no other use than to be changed, for a watcher that nothing but a file can wake. */
export class Bell {
  readonly path: string;
  private readonly folder: string;
  private rings = 0;

  constructor() {
    const { tmpdir }: typeof import("node:os") = createRequire(import.meta.url)("node:os");
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), "shapec-watch-")));
    this.path = join(this.folder, "bell");
    this.ring();
    process.once("exit", this.remove);
  }

  ring(): void {
    writeFileSync(this.path, String(this.rings++));
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    rmSync(this.folder, { recursive: true, force: true });
  };
}
