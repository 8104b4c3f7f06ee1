// Times examples/sweep.shape with one thread and with all, by the clock on the wall. The machine must be idle.
// usage: threads.mjs
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const RUNS = 5;
const STEPS = "400000";

const [cli, source] = ["../dist/cli.js", "../examples/sweep.shape"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const folder = mkdtempSync(join(tmpdir(), "shapec-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

function measure(threads) {
  const built = join(folder, `${threads}.mjs`);
  execFileSync(process.execPath, [cli, "build", source, "-o", built, "--threads", `${threads}`]);
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const output = execFileSync(process.execPath, [built, STEPS], { encoding: "utf8" });
    return { output, milliseconds: performance.now() - start };
  });
  return runs.sort((a, b) => a.milliseconds - b.milliseconds)[0];
}

const cores = availableParallelism();
const [alone, together] = [measure(1), measure(cores)];
if (alone.output !== together.output)
  throw new Error(`one thread printed ${alone.output}, but all printed ${together.output}`);
console.log(`1 thread: ${alone.milliseconds.toFixed(0)} ms; ${cores} threads: ${together.milliseconds.toFixed(0)} ms`);
console.log(`speed-up: ${(alone.milliseconds / together.milliseconds).toFixed(2)}`);
