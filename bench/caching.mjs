// Times built programs that need a cache beside twins with a hand-written Map, and a second run with --cache-dir.
// usage: caching.mjs [--runs N] [NAME...]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "shapec-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const CACHED = "annotation cached() { metadata() { { pure: true, cacheable: true } } }\n";

const PROGRAMS = {
  "int keys": {
    shape: `@cached fn steps(n: int) -> int {
  if n == 1 { 0 } else if n % 2 == 0 { 1 + steps(n / 2) } else { 1 + steps(3 * n + 1) }
}
var longest = 0
for n in 1..1000000 { let count = steps(n); if count > longest { longest = count } }
print(longest)`,
    twin: `const known = new Map();
function steps(n) {
  let count = known.get(n);
  if (count === undefined) known.set(n, (count = n === 1 ? 0 : 1 + steps(n % 2 === 0 ? n / 2 : 3 * n + 1)));
  return count;
}
let longest = 0;
for (let n = 1; n < 1000000; n++) longest = Math.max(longest, steps(n));
console.log(longest);`,
  },
  knapsack: {
    shape: `@cached fn best(i: int, room: int) -> int {
  if i == 0 { return 0 }
  let weight = 500 + i * 4001 % 2503
  let without = best(i - 1, room)
  if weight > room { return without }
  let within = weight + i + best(i - 1, room - weight)
  if without > within { without } else { within }
}
print(best(80, 40000))`,
    twin: `const known = new Map();
function best(i, room) {
  const key = i * 65536 + room;
  let value = known.get(key);
  if (value !== undefined) return value;
  const weight = 500 + ((i * 4001) % 2503);
  value = i === 0 ? 0 : best(i - 1, room);
  if (i > 0 && weight <= room) value = Math.max(value, weight + i + best(i - 1, room - weight));
  known.set(key, value);
  return value;
}
console.log(best(80, 40000));`,
  },
  "string keys": {
    shape: `@cached fn score(word: string) -> int {
  var total = word.len()
  for round in 0..2000 { total = (total * 31 + round) % 1000003 }
  total
}
var sum = 0
for i in 0..5000000 { sum += score(f"word-{i * 7919 % 5000}") }
print(sum)`,
    twin: `const known = new Map();
function score(word) {
  let total = known.get(word);
  if (total !== undefined) return total;
  total = word.length;
  for (let round = 0; round < 2000; round++) total = (total * 31 + round) % 1000003;
  known.set(word, total);
  return total;
}
let sum = 0;
for (let i = 0; i < 5000000; i++) sum += score(\`word-\${(i * 7919) % 5000}\`);
console.log(sum);`,
  },
};

const SWEEP = `@cached fn simulate(seed: int) -> int {
  var state = seed
  for i in 0..20000000 { state = (state * 31 + i) % 1000003 }
  state
}
for seed in 0..10 { print(simulate(seed)) }`;

// Processor time of the whole process varies less than the clock does on a busy machine, but includes V8's compiling
// on other threads. So both ratios are given.
const meter = write(
  "meter.cjs",
  `if (require("node:worker_threads").isMainThread) process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  require("node:fs").writeSync(2, String((user + system) / 1000));
});`,
);

function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function timed(...args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--require", meter, ...args], { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr}`);
  return { stdout, milliseconds: Math.round(Number(stderr)), elapsed: performance.now() - start };
}

function row(name, ours, other) {
  if (ours.stdout !== other.stdout) throw new Error(`${name} printed ${ours.stdout}, not ${other.stdout}`);
  const ratios = ["milliseconds", "elapsed"].map((key) => (ours[key] / other[key]).toFixed(2));
  console.log(`| ${name} | ${ours.milliseconds} | ${other.milliseconds} | ${ratios.join(" | ")} |`);
}

const isChosen = (name) => positionals.length === 0 || positionals.includes(name);
const fastest = (runs) => runs.reduce((a, b) => (b.milliseconds < a.milliseconds ? b : a));

console.log(
  "| Program | Cached, ms | Twin with a Map, ms | Ratio | By the clock |\n| --- | ---: | ---: | ---: | ---: |",
);
for (const [name, { shape, twin }] of Object.entries(PROGRAMS).filter(([name]) => isChosen(name))) {
  const files = [join(folder, "built.mjs"), write("twin.mjs", twin)];
  timed(cli, "build", write("program.shape", CACHED + shape), "-o", files[0]);
  const rounds = Array.from({ length: Number(values.runs) }, () => files.map((file) => timed(file)));
  row(name, ...files.map((_, i) => fastest(rounds.map((round) => round[i]))));
}
if (isChosen("sweep")) {
  console.log(
    "\n| Program | Second run, ms | First run, ms | Ratio | By the clock |\n| --- | ---: | ---: | ---: | ---: |",
  );
  const run = () => timed(cli, "run", write("sweep.shape", CACHED + SWEEP), "--cache-dir", join(folder, "results"));
  const first = run();
  row("sweep", run(), first);
}
