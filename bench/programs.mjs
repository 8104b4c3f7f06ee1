// Times each program of bench/programs, built at -O0 and -O2, beside its twin in hand-written JavaScript.
// With --staged it takes bench/staged instead: interpreters of constant programs, whose twins are specialized by hand.
// usage: programs.mjs [--runs N] [--dist DIR] [--staged] [NAME...]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const options = { runs: { type: "string", default: "3" }, dist: { type: "string" }, staged: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const programs = fileURLToPath(new URL(values.staged ? "staged" : "programs", import.meta.url));
const cli = join(values.dist ?? fileURLToPath(new URL("../dist", import.meta.url)), "cli.js");
const folder = mkdtempSync(join(tmpdir(), "shapec-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

// Processor time, from just before the program loads, varies less than the clock does on a busy machine.
const meter = join(folder, "meter.cjs");
writeFileSync(
  meter,
  `const start = process.cpuUsage();
process.on("exit", () => {
  const { user, system } = process.cpuUsage(start);
  require("node:fs").writeSync(2, JSON.stringify([(user + system) / 1000, process.resourceUsage().maxRSS / 1024]));
});`,
);

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr}`);
  return { stdout, stderr };
}

/** The least time and peak memory of the -O0 build, the -O2 build and the twin. They take turns, so that noise falls on all alike. */
function measure(name) {
  const built = ["-O0", "-O2"].map((level) => {
    const file = join(folder, `${name}${level}.mjs`);
    node(cli, "build", join(programs, `${name}.shape`), level, "-o", file);
    return file;
  });
  const files = [...built, join(programs, `${name}.mjs`)];
  const best = files.map(() => [Infinity, Infinity]);
  for (let run = 0; run < Number(values.runs); run++) {
    const results = files.map((file) => node("--require", meter, file));
    const outputs = results.map(({ stdout }) => stdout);
    if (new Set(outputs).size > 1) throw new Error(`the outputs of ${name} differ:\n${outputs.join("\n")}`);
    for (const [i, { stderr }] of results.entries())
      best[i] = JSON.parse(stderr).map((figure, at) => Math.min(best[i][at], figure));
  }
  return best;
}

function row(name, ...cells) {
  console.log(name.padEnd(22) + cells.map((cell) => cell.padStart(10)).join(""));
}

function report(title, names) {
  if (names.length === 0) return;
  row(title, "-O0 ms", "-O2 ms", "twin ms", "-O2/twin", "-O2 MiB", "twin MiB");
  let logs = 0;
  for (const name of names) {
    const figures = measure(name);
    const times = figures.map(([time]) => time);
    const ratio = times[1] / times[2];
    logs += Math.log(ratio);
    row(
      name,
      ...times.map((time) => time.toFixed(0)),
      ratio.toFixed(2),
      ...figures.slice(1).map(([, memory]) => memory.toFixed(0)),
    );
  }
  row("geometric mean", "", "", "", `${Math.exp(logs / names.length).toFixed(2)}\n`.padStart(11));
}

const all = readdirSync(programs).flatMap((file) => (file.endsWith(".shape") ? [file.slice(0, -".shape".length)] : []));
const chosen = positionals.length > 0 ? positionals : all;
const pays = (name) => readFileSync(join(programs, `${name}.shape`), "utf8").startsWith("// Metadata pays");
const [won, same] = [chosen.filter(pays), chosen.filter((name) => !pays(name))];
report("The same work", same);
report("Folded or cached", won);
