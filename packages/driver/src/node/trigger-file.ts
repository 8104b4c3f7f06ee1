import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** A file of no other use than to be changed, for a watcher that nothing but a file can wake. */
export class TriggerFile {
  readonly path: string;
  private readonly folder: string;
  private touches = 0;

  constructor() {
    const { tmpdir }: typeof import("node:os") = createRequire(import.meta.url)("node:os");
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), "shapec-watch-")));
    this.path = join(this.folder, "trigger");
    this.touch();
    process.once("exit", this.remove);
  }

  touch(): void {
    writeFileSync(this.path, String(this.touches++));
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    rmSync(this.folder, { recursive: true, force: true });
  };
}
