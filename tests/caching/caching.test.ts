import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, run } from "../../packages/driver/src/index.ts";
import { cli, folder } from "../cli/built-cli.ts";

const CACHED = "annotation cached() { metadata() { { pure: true, cacheable: true } } }\n";

/** What a program prints, and its first cache's counts. */
function observe(source, options = {}, path = undefined) {
  const compiled = compile(CACHED + source, { path });
  if (compiled._tag === "Left") throw new Error(compiled.left[0].message);
  const seen = { lines: [], warnings: [], stats: undefined };
  const result = run(compiled.right, {
    print: (line) => seen.lines.push(line),
    onCacheStats: (stats) => Object.assign(seen, { stats: stats[0] }),
    onCacheWarning: (message) => seen.warnings.push(message),
    ...options,
  });
  if (result._tag === "Left") throw new Error(result.left.message);
  return seen;
}

describe.each(["js", "interpreter"])("in the %s engine", (engine) => {
  const FIB =
    "@cached fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }\nfor n in 20..21 { print(fib(n)) }";

  test("a cache counts its hits and misses, and is right under any budget", () => {
    const stats = { name: "fib", hits: 18, misses: 21, evictions: 0, stoodAside: 0 };
    expect(observe(FIB, { engine })).toMatchObject({ lines: ["6765"], stats });
    expect(observe(FIB, { engine, cacheSize: 0 })).toMatchObject({ lines: ["6765"], stats: { hits: 0, bytes: 0 } });
  });

  test("changing a result or an argument afterwards changes no later call", () => {
    const source = `
@cached fn doubled(xs) { xs.map(|x| x * 2.0) }
var xs = [1.0]
for i in 0..2 { var ys = doubled(xs)\n ys.push(0.5)\n print(ys) }
xs[0] = 3.0
print(doubled(xs))`;
    expect(observe(source, { engine }).lines).toEqual(["[2.0, 0.5]", "[2.0, 0.5]", "[6.0]"]);
  });
});

test("a cache that was asked for and cannot be had is a warning at every level", () => {
  const source = "annotation wish() { metadata() { { cacheable: true } } }\n@wish fn area(r) { r * r }";
  for (const optLevel of [0, 2]) {
    expect(compile(source, { optLevel }).right.warnings).toMatchObject([
      { code: "uncached", line: 2, message: expect.stringContaining("it is not marked pure") },
    ]);
  }
});

test("wrong options are refused", () => {
  expect(() => observe("1", { cacheSize: -1 })).toThrow("`cacheSize` must be a number of MiB");
  expect(folder({ "a.shape": "1" }).shapec("run a.shape --cache-size lots").status).toBe(2);
});

describe("a folder of results", () => {
  /** `churn(0)` is 0, and takes too long to fold and long enough to store. */
  const CHURN = `pub fn churn(x: int) -> int { var s = x\n var power = 1
 for i in 0..3000000 { power = power * 31 % 1009\n if power == 0 { s += 1 } }\n s }\n`;
  const MAIN = `from lib use { churn }
var scale = 1
scale += 1
let factor = scale * 1.0
@cached fn costly(x: int) { [churn(0) + x + 100, factor / 4.0] }
for x in 1..3 { print(costly(x)) }`;
  const LINES = ["[101, 0.5]", "[102, 0.5]"];

  function project() {
    const place = folder({ "lib.shape": CHURN, "main.shape": CACHED + MAIN });
    const cacheDir = join(place.path, "results");
    const again = (source = MAIN, options = {}) =>
      observe(source, { cacheDir, ...options }, join(place.path, "main.shape"));
    const entries = () => readdirSync(cacheDir).map((name) => join(cacheDir, name));
    return { ...place, cacheDir, again, entries };
  }

  test("serves both engines and built modules", () => {
    const { again, shell } = project();
    expect(again()).toMatchObject({ lines: LINES, stats: { loaded: 0, stored: 2 } });
    for (const engine of ["js", "interpreter"])
      expect(again(MAIN, { engine })).toMatchObject({ lines: LINES, stats: { loaded: 2, stored: 0 } });
    const built =
      'shapec build main.shape -o out.mjs --cache-dir kept --cache-stats && "$NODE" out.mjs && "$NODE" out.mjs';
    const { stdout, stderr } = shell(built);
    expect(stdout).toBe(`${[...LINES, ...LINES].join("\n")}\n`);
    expect(stderr).toMatch(/0 read, 2 written\n.*2 read, 0 written\n$/);
  });

  test("recomputes after an edit of what a result depends on, and only then", () => {
    const { again, path } = project();
    const outcome = (source) => (({ lines, stats }) => [lines.at(-1), stats.loaded])(again(source));
    again();
    expect(outcome(`// A comment.\nfn other() { 1 }\n${MAIN.replaceAll("costly", "dear")}`)).toEqual([LINES[1], 2]);
    expect(outcome(MAIN.replace("1..3", "2..4"))).toEqual(["[103, 0.5]", 1]);
    expect(outcome(MAIN.replace("100", "200"))).toEqual(["[202, 0.5]", 0]);
    expect(outcome(MAIN.replace("+= 1", "+= 3"))).toEqual(["[102, 1.0]", 0]);
    writeFileSync(join(path, "lib.shape"), CHURN.replace("\n s }", "\n s + 5 }"));
    expect(outcome(MAIN)).toEqual(["[107, 0.5]", 0]);
  });

  test("follows a method that only printing calls", () => {
    const { again } = project();
    const source = (text) => `from lib use { churn }
type Tag { n: int }
impl Display for Tag { method display() { "${text}" } }
@cached fn label(n: int) { f"{[Tag { n: n }, Tag { n: 0 }][churn(0)]}" }
for n in 1..2 { print(label(n)) }`;
    expect(again(source("old"))).toMatchObject({ lines: ["old"], stats: { stored: 1 } });
    expect(again(source("new")).lines).toEqual(["new"]);
  });

  test("takes neither what is cheap nor a function", () => {
    const { again } = project();
    expect(again("@cached fn cheap(x) { x + 1 }\nfor x in 0..1000 { print(cheap(x)) }").stats.stored).toBe(0);
    const maker = "from lib use { churn }\n@cached fn make(x) { let n = churn(0) + x\n [|y| y + n] }";
    expect(again(`${maker}\nfor x in 1..2 { print(make(x)[0](2)) }`)).toMatchObject({
      lines: ["3"],
      stats: { stored: 0 },
    });
  });

  test("keeps a sweep of cheap calls in a few files, and finds them in any order", () => {
    const { again, entries } = project();
    const sweep = (order: string): string => `@cached fn trial(x: int) { var s = x
 for i in 0..100000 { s = (s * 31 + i) % 1009 }\n range(20).map(|k| s * 0.5 + k) }
print(range(800).map(|x| trial(${order}).sum()).sum())`;
    const cold = again(sweep("x"), { engine: "js" });
    expect(cold.stats.stored).toBeGreaterThan(400);
    expect(entries().length).toBeLessThan(cold.stats.stored / 4);
    const warm = again(sweep("x"), { engine: "js" });
    expect(warm).toMatchObject({ lines: cold.lines, stats: { loaded: cold.stats.stored, evictions: 0 } });
    const backward = again(sweep("799 - x"), { engine: "js" });
    expect([backward.lines, backward.stats.loaded > 200]).toEqual([cold.lines, true]);
  });

  test("outlives entries that are cut short or altered", () => {
    const { again, entries } = project();
    again();
    const [first, second] = entries();
    truncateSync(first, statSync(first).size - 5);
    writeFileSync(second, readFileSync(second, "utf8").replace("f0.5", "f0.7"));
    const warnings = [expect.stringContaining("damaged entry")];
    expect(again()).toMatchObject({ lines: LINES, warnings, stats: { loaded: 0, stored: 2 } });
    expect(again()).toMatchObject({ lines: LINES, warnings: [], stats: { loaded: 2 } });
  });

  test("that cannot be written is one warning", () => {
    const { again, path } = project();
    const warnings = [expect.stringContaining("not a directory")];
    expect(again(MAIN, { cacheDir: join(path, "lib.shape/results") })).toMatchObject({ lines: LINES, warnings });
  });

  test("keeps to its size, and deletes only its own files", () => {
    const { again, entries, cacheDir } = project();
    mkdirSync(cacheDir);
    writeFileSync(join(cacheDir, "notes.result"), "mine");
    expect(again(MAIN.replace("1..3", "1..6"), { cacheDirSize: 0.01 }).stats.stored).toBe(5);
    expect(entries().length).toBeLessThanOrEqual(3);
    expect(entries()).toContain(join(cacheDir, "notes.result"));
  });

  test("is whole after a run is killed as it writes, and after two runs at once", async () => {
    const { path, entries, shapec } = project();
    const command = [cli, "run", "main.shape", "--cache-dir", "results"];
    const start = async (...flags) =>
      (await once(spawn(process.execPath, [...flags, ...command], { cwd: path }), "close"))[0];
    const halfWrite = `const fs = require("node:fs"), write = fs.writeFileSync;
fs.writeFileSync = (path, text) => { write(path, text.slice(0, 70)); process.kill(process.pid, "SIGKILL") };`;
    writeFileSync(join(path, "killed.cjs"), halfWrite);
    expect(await start("--require", "./killed.cjs")).toBe(null);
    expect(entries()).toEqual([expect.stringMatching(/\.partial$/)]);
    expect(await Promise.all([start(), start()])).toEqual([0, 0]);
    expect(shapec([...command.slice(1), "--cache-stats"])).toMatchObject({
      stdout: `${LINES.join("\n")}\n`,
      stderr: expect.stringMatching(/^cache of `costly`: 0 hits, 2 misses, .* 2 read, 0 written\n$/),
    });
  });
});
