// Counts the bytes that each phase of a build allocates, for each line of a generated project. Unlike time, that hardly
// varies between runs. Each figure comes from a fresh process, as a command's would: code that is not yet optimized allocates more.
// usage: node bench/allocation.mjs [MODULES]
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { generateProject } from "./project.mjs";

const [modules = "400", stage] = process.argv.slice(2);
const files = Object.fromEntries(
  Object.entries(generateProject(Number(modules))).filter(([name]) => name.endsWith(".shape")),
);

/** What the heap gained, with all that was collected meanwhile. */
function bytesAllocatedBy(work) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  work();
  const gained = getHeapStatistics().used_heap_size - before;
  const freed = ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  return profiler.stop().statistics.reduce((sum, collection) => sum + freed(collection), gained);
}

function succeeded(result) {
  if (result._tag === "Left") throw new Error(result.left[0].message);
  return result.right;
}

/** Each does all that the one before does, and one phase more. */
const STAGES = {
  parse: ({ parse }) => Object.values(files).map((text) => succeeded(parse(text))),
  "lower and check": ({ compile }) =>
    succeeded(compile(files["main.shape"], { path: "main.shape", files, optLevel: 0 })),
  passes: ({ compile }) => succeeded(compile(files["main.shape"], { path: "main.shape", files })),
  emit: (api) => succeeded(api.emit(STAGES.passes(api))),
};

if (stage) {
  const api = await import(pathToFileURL(resolve("dist/index.js")));
  console.log(bytesAllocatedBy(() => STAGES[stage](api)));
} else {
  const lines = Object.values(files).reduce((sum, text) => sum + text.split("\n").length - 1, 0);
  const show = (name, bytes) => console.log(`  ${name.padEnd(16)} ${(bytes / lines / 1000).toFixed(1).padStart(5)}`);
  console.log(`${modules} modules, ${lines} lines: kB allocated for each line`);
  let earlier = 0;
  for (const name of Object.keys(STAGES)) {
    const bytes = Number(
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), modules, name], { encoding: "utf8" }),
    );
    show(name, bytes - earlier);
    earlier = bytes;
  }
  show("in all", earlier);
}
