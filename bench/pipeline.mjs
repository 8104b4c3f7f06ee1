// Times the compiler on a generated project of realistic modules, beside esbuild on the same project in JavaScript; on a
// program of ints, beside LLVM on the same program in C; and on a small file, beside `node -e 0`.
// usage: node bench/pipeline.mjs
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { generateProject } from "./project.mjs";
import { generate } from "./workload.mjs";

const CLI = resolve("dist/cli.js");
const ESBUILD = resolve("node_modules/.bin/esbuild");
const ROUNDS = 3;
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

/** Writes the files into a new folder, and gives ways to use it. */
function folderOf(name, files) {
  const cwd = join(root, name);
  mkdirSync(cwd);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, file), text);
  const shape = Object.entries(files).filter(([file]) => file.endsWith(".shape"));
  const output = (...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });
  return { cwd, output, lines: shape.reduce((sum, [, text]) => sum + text.split("\n").length - 1, 0) };
}

const shapec = (...args) => [process.execPath, CLI, ...args];
const OPT = shapec("opt", "main.shape", "-O2", "-o", "out.sir");

/** Races `opt` with the other commands, checks its output, and shows where its time goes. */
function measure(title, { cwd, output, lines }, others) {
  const [time, ...times] = race([OPT, ...others.values()], cwd, ROUNDS);
  if (output(CLI, "run", "out.sir", "-O0") !== output("main.mjs")) throw new Error("the optimized program is wrong");
  console.log(`\n${title}, ${lines} lines: opt ${time.toFixed(0)} ms`);
  [...others.keys()].forEach((name, i) => {
    console.log(`  ${name} ${times[i].toFixed(0)} ms; opt takes ${(time / times[i]).toFixed(2)}x that`);
  });
  console.log(spawnSync(OPT[0], [...OPT.slice(1), "--time-passes"], { cwd, encoding: "utf8" }).stderr.trimEnd());
}

const esbuild = isInstalled(ESBUILD)
  ? [["esbuild", [ESBUILD, "main.mjs", "--bundle", "--minify", "--outfile=min.mjs"]]]
  : [];

for (const modules of [16, 800]) {
  const commands = [
    ["check", shapec("check", "main.shape")],
    ["build", shapec("build", "main.shape", "-o", "out.mjs")],
  ];
  measure(
    `${modules} modules`,
    folderOf(`project${modules}`, generateProject(modules)),
    new Map([...commands, ...esbuild]),
  );
}

const front = `clang${llvmSuffix} -O0 -Xclang -disable-O0-optnone -emit-llvm -c main.c -o -`;
const llvm = ["LLVM", ["sh", "-c", `${front} | opt${llvmSuffix} '-passes=${LLVM_PASSES}' -S -o out.ll`]];
const ints = Object.fromEntries(
  ["shape", "c", "mjs"].map((language) => [`main.${language}`, generate(language, 3300)]),
);
measure("ints only", folderOf("ints", ints), new Map([...(llvmSuffix === undefined ? [] : [llvm]), ...esbuild]));

const small = resolve("examples/indicators.shape");
const [bare, ...starts] = race(
  [
    ["-e", "0"],
    [CLI, "run", small],
    [CLI, "metadata", small],
    [CLI, "check", small],
    [CLI, "build", small, "-o", "small.mjs"],
  ].map((args) => [process.execPath, ...args]),
  root,
  21,
);
const [run, metadata, check, build] = starts.map((time) => `${(time / bare).toFixed(2)}x`);
console.log(
  `\none small file beside node -e 0 (${bare.toFixed(0)} ms): run ${run}, metadata ${metadata}, check ${check}, build ${build}`,
);
