// Times built programs that read a large CSV or JSON file and add up a column, beside the same job in plain JavaScript
// with the same parser. Each also runs on a quarter of the data, to show that its time grows linearly.
// usage: data.mjs [--runs N] [--scale FRACTION]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const options = { runs: { type: "string", default: "3" }, scale: { type: "string", default: "1" } };
const { values } = parseArgs({ options });
const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const papaparse = JSON.stringify(createRequire(import.meta.url).resolve("papaparse"));
const folder = mkdtempSync(join(tmpdir(), "shapec-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const trade = (i) => ({
  id: i,
  day: `2024-${String(1 + (i % 12)).padStart(2, "0")}-${String(1 + (i % 28)).padStart(2, "0")}`,
  symbol: `S${(i * 7919) % 5003}`,
  price: 100 + ((i * 31) % 9973) / 4,
  size: 1 + (i % 500),
  venue: i % 3 === 0 ? "North, upper" : "South",
});
const csvText = (count) => {
  const line = (i) => Object.values(trade(i)).map((field) => (`${field}`.includes(",") ? `"${field}"` : field));
  return `${Object.keys(trade(0))}\n${Array.from({ length: count }, (_, i) => line(i)).join("\n")}\n`;
};

const JOBS = [
  {
    name: "CSV rows",
    count: 1_000_000,
    text: csvText,
    shape: `from std::core::csv use { read_file }
      let rows = read_file("data")?
      let mut total = 0.0
      for i in 1..rows.length { total = total + to_number(rows[i][3]) }
      print(total.toFixed(2))`,
    plain: `const rows = require(${papaparse}).parse(text, { delimiter: ",", skipEmptyLines: true }).data;
      for (let i = 1; i < rows.length; i++) total += Number(rows[i][3]);`,
  },
  {
    name: "CSV records",
    count: 1_000_000,
    text: csvText,
    shape: `from std::core::csv use { parse_records }
      from std::core::file use { read_text }
      let mut total = 0.0
      for row in parse_records(read_text("data")?) { total = total + to_number(row["price"]) }
      print(total.toFixed(2))`,
    plain: `const rows = require(${papaparse}).parse(text, { delimiter: ",", skipEmptyLines: true, header: true }).data;
      for (const row of rows) total += Number(row.price);`,
  },
  {
    name: "JSON",
    count: 550_000,
    text: (count) => JSON.stringify(Array.from({ length: count }, (_, i) => trade(i))),
    shape: `from std::core::json use { parse }
      from std::core::file use { read_text }
      let mut total = 0.0
      for row in parse(read_text("data")?)? { total = total + row["price"] }
      print(total.toFixed(2))`,
    plain: "for (const row of JSON.parse(text)) total += row.price;",
  },
];

// Processor time, from just before the program loads, varies less than the clock does on a busy machine.
writeFileSync(
  join(folder, "meter.cjs"),
  `const start = process.cpuUsage();
process.on("exit", () => {
  const { user, system } = process.cpuUsage(start);
  require("node:fs").writeSync(2, String((user + system) / 1000));
});`,
);

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr}`);
  return { stdout, stderr };
}

/** The best times of the built program and the plain one. They take turns, so that noise falls on both alike. */
function measure(job, count) {
  writeFileSync(join(folder, "data"), job.text(Math.round(count)));
  const best = [Infinity, Infinity];
  for (let run = 0; run < Number(values.runs); run++) {
    const results = ["built.mjs", "plain.cjs"].map((file) => node("--require", "./meter.cjs", file));
    if (results[0].stdout !== results[1].stdout) throw new Error(`the outputs of ${job.name} differ`);
    for (const [i, { stderr }] of results.entries()) best[i] = Math.min(best[i], Number(stderr));
  }
  return best;
}

function row(name, ...cells) {
  console.log(name.padEnd(14) + cells.map((cell) => cell.padStart(15)).join(""));
}

row("", "MB", "Shape ms", "plain ms", "Shape/plain", "whole/quarter");
for (const job of JOBS) {
  const read = 'const text = require("node:fs").readFileSync("data", "utf8");\nlet total = 0;';
  writeFileSync(join(folder, "plain.cjs"), `${read}\n${job.plain}\nconsole.log(total.toFixed(2));`);
  writeFileSync(join(folder, "main.shape"), job.shape);
  node(cli, "build", "main.shape", "-o", "built.mjs");
  const [quarter] = measure(job, (job.count * Number(values.scale)) / 4);
  const [built, plain] = measure(job, job.count * Number(values.scale));
  const megabytes = statSync(join(folder, "data")).size / 1e6;
  const times = [megabytes, built, plain].map((figure) => figure.toFixed(0));
  row(job.name, ...times, (built / plain).toFixed(2), (built / quarter).toFixed(1));
}
