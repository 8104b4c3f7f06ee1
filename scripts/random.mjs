// Compares what random programs do, across levels, pass orders and engines, with what they mean.
// usage: random.mjs [COUNT] [SEED] [--jobs N] [--seconds N] [--differences N]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./root.mjs";

const folder = mkdtempSync(join(tmpdir(), "shapec-random-"));
const outfile = join(folder, "random.cjs");
try {
  await build({
    absWorkingDir: root,
    entryPoints: ["tests/random/main.ts"],
    tsconfig: "tsconfig.base.json",
    outfile,
    bundle: true,
    platform: "node",
    target: "node20",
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
