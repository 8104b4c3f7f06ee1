import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./root.mjs";

/** Runs a tool of the tests, with this process's arguments, against the compiler's source. */
export async function runBundled(entry) {
  const folder = mkdtempSync(join(tmpdir(), "shapec-tool-"));
  const outfile = join(folder, "tool.cjs");
  try {
    await build({
      absWorkingDir: root,
      entryPoints: [entry],
      tsconfig: "tsconfig.base.json",
      outfile,
      bundle: true,
      platform: "node",
      target: "node20",
      // Some libraries have a `main` that loads its parts in a way that no bundler can follow.
      mainFields: ["module", "main"],
      external: ["typescript"],
      // The JavaScript engine finds its runtime and its thread's code from its own location.
      define: {
        "import.meta.url": JSON.stringify(pathToFileURL(join(root, "packages/driver/src/engines/thread.ts")).href),
      },
      logLevel: "error",
    });
    // Nearly all that a compilation allocates dies young.
    const args = ["--max-semi-space-size=64", outfile, ...process.argv.slice(2)];
    process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
