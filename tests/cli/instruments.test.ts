import { describe, expect, test } from "vitest";
import { fine, folder } from "./built-cli.ts";

const program = { "a.shape": "pub fn area() { let side = 6; side * 7 }\npub fn other(x) { x }\n" };

describe("watching the passes", () => {
  test("--list-passes needs no file", () => {
    const { stdout } = folder().shapec("--list-passes");
    expect(stdout).toMatch(/^check-purity +required +\w/m);
    expect(stdout).toMatch(/^inline +-O2 +\w/m);
  });

  test("--print-before and --print-after leave standard output to the result", () => {
    const flags = "--passes sccp --function area --print-before sccp --print-after sccp";
    const { stdout, stderr } = folder(program).shapec(`opt a.shape ${flags}`);
    expect(stdout).toBe("pub fn @area() {\nb0:\n  return 42\n}\n");
    expect(stderr).toMatch(/^\/\/ before sccp\n[^/]*mul 6, 7[^/]*\/\/ after sccp\n[^/]*return 42/);
    expect(stderr).not.toContain("other");
  });

  test("--print-changed shows only what changed", () => {
    const { stderr } = folder(program).shapec("opt a.shape --print-changed");
    expect(stderr).toMatch(/^--- @area before sccp\n\+\+\+ @area after sccp\n@@ /);
    expect(stderr).toContain("\n+  return 42\n");
    expect(stderr).not.toContain("other");
  });

  test("no fuel is no optimization", () => {
    const work = folder(program);
    expect(work.shapec("opt a.shape --fuel 0")).toEqual(work.shapec("opt a.shape -O0"));
  });

  test("--remarks point at the source", () => {
    const { stderr } = folder({ "a.shape": "fn twice(n) { n * 2 }\nprint(twice(4))" }).shapec("run a.shape --remarks");
    expect(stderr).toMatch(/^remark\[sccp\]: .*\n --> a.shape:2:7\n/m);
  });

  test("--time-passes and --trace cover phases and passes", () => {
    const work = folder(program);
    const { stderr } = work.shapec("opt a.shape --time-passes --trace t.json");
    const { traceEvents } = JSON.parse(work.read("t.json"));
    for (const name of ["parse", "lower", "sccp", "print"]) {
      expect(stderr).toMatch(new RegExp(`^ +[\\d.]+ +[\\d.]+ +\\d+  ${name}$`, "m"));
      expect(traceEvents).toContainEqual(expect.objectContaining({ name, ph: "X", dur: expect.any(Number) }));
    }
  });
});

describe("plugins", () => {
  test("a TypeScript plugin imports shapec and its own TypeScript files", () => {
    const work = folder({
      ...program,
      "words.ts": 'export enum Word { Seen = "seen" }',
      "p.ts": `import { type Plugin, warning } from "shapec";
import { Word } from "./words.js";
const plugin: Plugin = {
  name: "census",
  passes: [{ at: "check", pass: { name: "census", run(fn, { report }) { if (fn.name === "other") report(warning("census", Word.Seen, fn.span)); } } }],
};
export default plugin;`,
    });
    // The line is quoted only if the plugin's `warning` is the running compiler's own.
    expect(work.shapec("check a.shape --plugin p.ts").stderr).toMatch(
      /^warning\[census\]: seen\n.*\n.*\n2 \| pub fn other/,
    );
  });

  test("a depfile names what a plugin imports", () => {
    const work = folder({
      ...program,
      "name.cjs": 'module.exports = require("./inner.cjs");',
      "inner.cjs": 'module.exports = "p";',
      "steps.ts": "export const passes: never[] = [];",
      "p.ts":
        'import "shapec";\nimport name from "./name.cjs";\nimport { passes } from "./steps";\nexport default { name, passes };',
    });
    expect(work.shapec("opt a.shape -o a.sir --depfile a.d --plugin p.ts")).toEqual(fine(""));
    const [rule] = work.read("a.d").split("\n");
    expect(rule.match(/[\w.]+(?= |$)/g).sort()).toEqual(["a.shape", "inner.cjs", "name.cjs", "p.ts", "steps.ts"]);
  });

  test("--list-passes gives the lowest level that runs each pass", () => {
    expect(folder().shapec("opt --list-passes").stdout).toMatch(/^inline +-O2 [\s\S]*^dce +-O1 /m);
  });

  test("a JavaScript plugin rewrites the program", () => {
    const work = folder({
      "a.shape": 'print("before")',
      "p.mjs": `const run = (fn, { editor }) => {
  for (const inst of fn.blocks[0].insts) if (inst.attr === "print" && editor.rewrite()) inst.args = [editor.constant("after")];
};
export default { name: "p", passes: [{ at: "late", pass: { name: "reword", run } }] };`,
    });
    expect(work.shapec("run a.shape --plugin p.mjs")).toEqual(fine("after\n"));
    expect(work.shapec("opt --list-passes --plugin p.mjs").stdout).toContain("reword");
  });

  test("a pass that throws is named with its function, and no stack", () => {
    const pass = '{ name: "brittle", run(fn) { if (fn.name === "area") throw new Error("snapped") } }';
    const work = folder({
      ...program,
      "p.mjs": `export default { name: "p", passes: [{ at: "early", pass: ${pass} }] }`,
    });
    const { status, stderr } = work.shapec("opt a.shape --plugin p.mjs");
    expect(status).toBe(70);
    expect(stderr).toMatch(/^error: pass `brittle` of plugin `p` failed in function `area`: snapped\n[^\n]*\n$/);
  });

  test.each([
    ["absent.mjs", "no such file"],
    ["nameless.mjs", "no default export"],
    ["shapeless.mjs", "a `name` and a list of `passes`"],
    ["broken.ts", "broken.ts:2: "],
  ])("%s is refused", (name, words) => {
    const plugins = { "nameless.mjs": "", "shapeless.mjs": "export default {}", "broken.ts": "\nconst x: = 1" };
    const result = folder({ ...program, ...plugins }).shapec(`run a.shape --plugin ${name}`);
    expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  });
});
