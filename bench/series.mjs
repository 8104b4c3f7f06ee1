// Times three indicators on a million prices, beside hand-written loops over a Float64Array.
// usage: series.mjs [--stdlib DIR] [--runs N] [--dist DIR]     --stdlib times upstream's finance library instead of ours
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const text = { type: "string" };
const { values } = parseArgs({ options: { stdlib: text, dist: text, runs: { ...text, default: "61" } } });
const cli = join(values.dist ?? fileURLToPath(new URL("../dist", import.meta.url)), "cli.js");
const folder = mkdtempSync(join(tmpdir(), "shapec-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const COUNT = 1_000_000;

const UPSTREAM = `
from std::finance::indicators::moving_averages use { sma, ema }
from std::finance::indicators::volatility use { bollinger_bands }`;

const OURS = `
from std::core::utils::rolling use { rolling_mean, rolling_std, linear_recurrence }
fn sma(prices, period) { rolling_mean(prices, period) }
fn ema(prices, period) {
    let weight = 2.0 / (period + 1)
    linear_recurrence(prices * weight, 1.0 - weight, prices[0])
}
fn bollinger_bands(prices, period) {
    let middle = rolling_mean(prices, period)
    let spread = rolling_std(prices, period)
    let high = middle + 2.0 * spread
    let low = middle - 2.0 * spread
    return { upper: high, middle: middle, lower: low, bandwidth: (high - low) / middle }
}`;

const PROGRAM = `${values.stdlib ? UPSTREAM : OURS}
fn history() {
    let mut all = []
    for i in 0..${COUNT} { all.push(100.0 + 10.0 * sin(i / 50.0)) }
    all
}
let prices = history()
pub fn time_sma(period: int, at: int) -> number { sma(prices, period)[at] }
pub fn time_ema(period: int, at: int) -> number { ema(prices, period)[at] }
pub fn time_bollinger_bands(period: int, at: int) -> number {
    let bands = bollinger_bands(prices, period)
    bands.upper[at] + bands.middle[at] + bands.lower[at] + bands.bandwidth[at]
}
`;

const prices = Float64Array.from({ length: COUNT }, (_, i) => 100 + 10 * Math.sin(i / 50));

// The twins keep running totals, as one would by hand. That is the fastest way, though it drifts.
const twins = {
  sma(period, at) {
    const out = new Float64Array(prices.length);
    for (let i = 0, sum = 0; i < prices.length; i++) {
      sum += prices[i];
      if (i >= period) sum -= prices[i - period];
      out[i] = i >= period - 1 ? sum / period : Number.NaN;
    }
    return out[at];
  },
  ema(period, at) {
    const out = new Float64Array(prices.length);
    const weight = 2 / (period + 1);
    for (let i = 0, mean = prices[0]; i < prices.length; i++) {
      mean = mean * (1 - weight) + prices[i] * weight;
      out[i] = mean;
    }
    return out[at];
  },
  bollinger_bands(period, at) {
    const [upper, middle, lower, width] = [0, 1, 2, 3].map(() => new Float64Array(prices.length));
    for (let i = 0, sum = 0, squares = 0; i < prices.length; i++) {
      sum += prices[i];
      squares += prices[i] * prices[i];
      if (i >= period) {
        sum -= prices[i - period];
        squares -= prices[i - period] * prices[i - period];
      }
      const mean = i >= period - 1 ? sum / period : Number.NaN;
      const spread = Math.sqrt(Math.max(0, squares / period - mean * mean));
      middle[i] = mean;
      upper[i] = mean + 2 * spread;
      lower[i] = mean - 2 * spread;
      width[i] = (upper[i] - lower[i]) / mean;
    }
    return upper[at] + middle[at] + lower[at] + width[at];
  },
};

const [source, output] = ["series.shape", "series.mjs"].map((name) => join(folder, name));
writeFileSync(source, PROGRAM);
const library = values.stdlib ? ["--stdlib", values.stdlib] : [];
execFileSync(process.execPath, [cli, "build", source, "-o", output, ...library], { stdio: "inherit" });
const built = await import(pathToFileURL(output));

function timed(indicator) {
  const start = process.cpuUsage();
  const result = indicator(20, COUNT - 1);
  const { user, system } = process.cpuUsage(start);
  return { result, time: (user + system) / 1000 };
}

const median = (runs) => runs.map(({ time }) => time).sort((a, b) => a - b)[runs.length >> 1];
const row = (name, ...cells) => console.log(name.padEnd(18) + cells.map((cell) => cell.padStart(10)).join(""));

row("A million prices", "ms", "twin ms", "ratio");
for (const [name, twin] of Object.entries(twins)) {
  const [ours, theirs] = [[], []];
  for (let run = 0; run < Number(values.runs); run++) {
    ours.push(timed(built[`time_${name}`]));
    theirs.push(timed(twin));
  }
  if (!(Math.abs(ours[0].result - theirs[0].result) < 1e-4)) throw new Error(`the results of ${name} differ`);
  row(name, median(ours).toFixed(1), median(theirs).toFixed(1), (median(ours) / median(theirs)).toFixed(2));
}
