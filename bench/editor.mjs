// Times the language server from an edit to that edit's diagnostics: in a 2,000-line file, beside parsing it in this
// process; and in a file that 199 open files import, beside the same file alone.
// usage: node bench/editor.mjs
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { startEditor } from "./editor-client.mjs";
import { generate } from "./workload.mjs";

const GOAL_MS = 50;
const GOAL_IN_PROJECT = 3;
const FILES = 200;
/** Long enough for the server to turn to the importers, so that the next edit finds it busy. */
const PAUSE_MS = 150;

function textOf(lines) {
  let units = 1;
  while (generate("shape", units).split("\n").length < lines) units++;
  return generate("shape", units);
}

async function median(count, work, pause = 0) {
  const times = [];
  for (let i = 0; i < count; i++) {
    if (pause > 0) await setTimeout(pause);
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  return times.sort((a, b) => a - b)[count >> 1];
}

async function oneFile() {
  const { parse } = await import(pathToFileURL(resolve("dist/index.js")).href);
  const text = textOf(2000);
  const editor = await startEditor();
  const edit = await editor.open("edited.shape", text);
  // The best round's median: the first warm up, and other work on the machine can only add time.
  let [editing, parsing] = [Infinity, Infinity];
  for (let round = 0; round < 7; round++) {
    editing = Math.min(editing, await median(20, edit));
    parsing = Math.min(parsing, await median(20, () => parse(text)));
  }
  await editor.stop();
  const ratio = (editing / parsing).toFixed(1);
  console.log(`2,000 lines, edit to diagnostics: ${editing.toFixed(1)} ms (goal ${GOAL_MS}), ${ratio}x parsing alone`);
  if (editing > GOAL_MS) process.exitCode = 1;
}

/** File n imports file n / 2, so all of them lead to the first, which is the one edited. */
async function leafOf(count, folder) {
  const body = textOf(200);
  const editor = await startEditor();
  const edits = [];
  for (let n = 0; n < count; n++) {
    const [path, text] = [join(folder, `m${n}.shape`), n === 0 ? body : `use m${n >> 1}\n${body}`];
    writeFileSync(path, text);
    edits.push(await editor.open(path, text));
  }
  await median(400, edits[0]);
  const time = await median(40, edits[0], PAUSE_MS);
  await editor.stop();
  return time;
}

await oneFile();
const folder = mkdtempSync(join(tmpdir(), "shapec-editor-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const [alone, inProject] = [await leafOf(1, folder), await leafOf(FILES, folder)];
const ratio = (inProject / alone).toFixed(1);
console.log(
  `a leaf of ${FILES} open files: ${inProject.toFixed(1)} ms, ${ratio}x that file alone (goal ${GOAL_IN_PROJECT})`,
);
if (inProject > GOAL_IN_PROJECT * alone) process.exitCode = 1;
