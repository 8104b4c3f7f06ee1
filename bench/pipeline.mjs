// Times `shapec opt -O2` on a generated program at two sizes, by phase and by pass, beside LLVM and esbuild doing the
// nearest job on the same program in C and JavaScript. Also times start-up beside `node -e 0`.
// usage: node bench/pipeline.mjs
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { generate } from "./workload.mjs";

const CLI = resolve("dist/cli.js");
const ESBUILD = resolve("node_modules/.bin/esbuild");
const ROUNDS = 5;
const LLVM_PASSES =
  "function(mem2reg),ipsccp,cgscc(inline,function-attrs,function(sccp,gvn,simplifycfg,adce)),globaldce";

const root = mkdtempSync(join(tmpdir(), "shapec-pipeline-"));
process.on("exit", () => rmSync(root, { recursive: true }));

const isInstalled = (command) => spawnSync(command, ["--version"]).status === 0;
const llvmSuffix = ["-16", "-17", "-18", "-19", ""].find(
  (suffix) => isInstalled(`clang${suffix}`) && isInstalled(`opt${suffix}`),
);

/** The median time of each command, in ms. They take turns, so that a busy moment hits them all. */
function race(commands, cwd, rounds) {
  const samples = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    commands.forEach(([command, ...args], i) => {
      const started = performance.now();
      execFileSync(command, args, { cwd, stdio: "ignore" });
      samples[i].push(performance.now() - started);
    });
  }
  return samples.map((times) => times.sort((a, b) => a - b)[rounds >> 1]);
}

for (const units of [330, 3300]) {
  const cwd = join(root, `${units}`);
  mkdirSync(cwd);
  for (const language of ["shape", "c", "mjs"]) writeFileSync(join(cwd, `main.${language}`), generate(language, units));
  const ours = [process.execPath, CLI, "opt", "main.shape", "-O2", "-o", "out.sir"];
  const peers = new Map();
  if (llvmSuffix !== undefined) {
    const front = `clang${llvmSuffix} -O0 -Xclang -disable-O0-optnone -emit-llvm -c main.c -o -`;
    peers.set("LLVM", ["sh", "-c", `${front} | opt${llvmSuffix} '-passes=${LLVM_PASSES}' -S -o out.ll`]);
  }
  if (isInstalled(ESBUILD)) peers.set("esbuild", [ESBUILD, "main.mjs", "--minify", "--outfile=out.mjs"]);
  const [time, ...peerTimes] = race([ours, ...peers.values()], cwd, ROUNDS);

  const output = (...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });
  if (output(CLI, "run", "out.sir", "-O0") !== output("main.mjs")) throw new Error("the optimized program is wrong");
  const lines = readFileSync(join(cwd, "main.shape"), "utf8").split("\n").length;
  const ratios = [...peers.keys()].map((name, i) => `, ${(time / peerTimes[i]).toFixed(2)}x ${name}`).join("");
  console.log(`\n${lines} lines: ${time.toFixed(0)} ms${ratios}`);
  console.log(spawnSync(ours[0], [...ours.slice(1), "--time-passes"], { cwd, encoding: "utf8" }).stderr.trimEnd());
}

const small = resolve("examples/indicators.shape");
const [bare, ...starts] = race(
  [
    ["-e", "0"],
    [CLI, "run", small],
    [CLI, "metadata", small],
  ].map((args) => [process.execPath, ...args]),
  root,
  21,
);
const [run, metadata] = starts.map((time) => `${(time / bare).toFixed(2)}x`);
console.log(`\nstart-up beside node -e 0 (${bare.toFixed(0)} ms): run ${run}, metadata ${metadata}`);
