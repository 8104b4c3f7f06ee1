// Runs the benchmarks in turn, from the project's root and after a build.
// usage: run.mjs [programs|pipeline|allocation|editor|caching|series|threads|builtins|data|cliffs]...     by default, all but the last three, which are slow
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const USUAL = ["programs", "pipeline", "allocation", "editor", "caching", "series", "threads"];
const ALL = [...USUAL, "builtins", "data", "cliffs"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = chosen.find((name) => !ALL.includes(name));
if (unknown) {
  console.error(`there is no benchmark "${unknown}"; the benchmarks are ${ALL.join(", ")}`);
  process.exit(2);
}
for (const name of chosen) {
  console.log(`\n== ${name}\n`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
