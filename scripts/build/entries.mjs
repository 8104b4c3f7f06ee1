// The files of dist/ that stand beside the compiler. To add one, add a row.

import { chmodSync, copyFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../root.mjs";
import { bundle } from "./bundle.mjs";
import { sharedCompiler } from "./shared-compiler.mjs";

/**
 * A name that ends in `.mjs` makes an ES module. A bundle of the driver holds all that it imports, so one that needs the
 * compiler should load dist/compiler.js, as `launch/load.ts` does. Any other borrows the compiler's packages from there.
 */
const ENTRIES = {
  "cli.js": "driver/src/launch/cli.ts",
  "engine-thread.js": "driver/src/launch/engine-thread.ts",
  "format.js": "format/src/index.ts",
  "lsp.js": "lsp/src/server/serve.ts",
  "lsp-analyst.js": "lsp/src/thread.ts",
  "plugin-hooks.mjs": "driver/src/node/plugins/hooks.ts",
};

export async function writeEntries(folder) {
  const write = ([name, entry]) =>
    bundle(entry, join(folder, name), {
      format: name.endsWith(".mjs") ? "esm" : "cjs",
      plugins: entry.startsWith("driver/") ? [] : [sharedCompiler],
    });
  await Promise.all(Object.entries(ENTRIES).map(write));
  // The language server describes built-ins from it.
  copyFileSync(join(root, "docs/reference.md"), join(folder, "reference.md"));
  chmodSync(join(folder, "cli.js"), 0o755);
}
