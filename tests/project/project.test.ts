import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyze } from "../../packages/driver/src/compile/pipeline.ts";
import { disk } from "../../packages/driver/src/node/disk.ts";
import { DerivedCache } from "../../packages/driver/src/project/derived.ts";
import { Project } from "../../packages/driver/src/project/project.ts";
import { at, fine, folder } from "../cli/built-cli.ts";

const APP = {
  "shape.toml": '[project]\nentry = "src/main.shape"\n',
  "src/main.shape": "from tools::twice use { twice }\nprint(twice())",
  "src/tools/twice.shape": "from base use { base }\npub fn twice() { 2 * base() }",
  "src/base.shape": "pub fn base() { 21 }",
};
const codesOf = ({ stdout }) => JSON.parse(stdout).map(({ file, line, code }) => `${file}:${line} ${code}`);

describe("finding a project's files", () => {
  test("the entry's siblings can be imported, also from a file that is checked alone", () => {
    const work = folder(APP);
    expect(work.shapec("run src/main.shape")).toEqual(fine("42\n"));
    expect(work.shapec("check src/tools/twice.shape")).toEqual(fine(""));
  });

  test("a module at the root comes before the entry's sibling", () => {
    expect(folder({ ...APP, "base.shape": "pub fn base() { 5 }" }).shapec("run")).toEqual(fine("10\n"));
  });

  test("without a path, or with the project's folder, a command takes the project", () => {
    const work = folder({ ...APP, "extra.shape": "missing" });
    const inside = at(join(work.path, "src/tools"));
    expect(inside.shapec("run")).toEqual(fine("42\n"));
    expect(inside.shapec("run ../..")).toEqual(fine("42\n"));
    expect(codesOf(inside.shapec("check --format json"))).toEqual(["../../extra.shape:1 undefined-name"]);
  });

  test.each([
    [{}, "no shape.toml is here or above"],
    [{ "shape.toml": "" }, "give shape.toml an entry"],
    [{ "shape.toml": "[project]\nentry = 3" }, "shape.toml:2: `entry` must be a path"],
    [{ "shape.toml": '[project]\nentry = ""' }, "shape.toml:2: `entry` must be a path"],
    [{ "shape.toml": '[project]\nentry = "gone.shape"' }, "cannot read gone.shape"],
  ])("%j has nothing to run", (files, said) => {
    expect(folder(files).shapec("run")).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(said) });
  });

  test("the manifest can name the library's folder, and the flag comes first", () => {
    const work = folder({
      "app/shape.toml": '[project]\nstdlib = "../one"',
      "app/main.shape": "from std::extra use { n }\nprint(n())",
      "one/extra.shape": "pub fn n() { 1 }",
      "two/extra.shape": "pub fn n() { 2 }",
    });
    expect(work.shapec("run app/main.shape")).toEqual(fine("1\n"));
    expect(work.shapec("run app/main.shape --stdlib two")).toEqual(fine("2\n"));
  });
});

describe("silencing", () => {
  const TEXT = `pub fn a() { 1 / 0 } // allow(will-fail)
pub fn b() { 1 / 0 }
// allow(impure, will-fail): on purpose
pub fn c() { 1 / 0 }
pub fn d() { 1 / 0 } // allow(impure)
missing // allow(undefined-name)`;

  test("a comment silences warnings of its codes on one line, and no error", () => {
    expect(codesOf(folder({ "a.shape": TEXT }).shapec("check a.shape --format json"))).toEqual([
      "a.shape:2 will-fail",
      "a.shape:5 will-fail",
      "a.shape:6 undefined-name",
    ]);
  });

  test("the manifest silences a code everywhere", () => {
    const work = folder({ "a.shape": TEXT, "shape.toml": '[warnings]\nallow = ["will-fail", "undefined-name"]' });
    expect(codesOf(work.shapec("check --format json"))).toEqual(["a.shape:6 undefined-name"]);
  });
});

test("a folder is checked from the roots of its imports, and still every file is checked", () => {
  const counter = `export default { name: "count", passes: [{ at: "check",
    pass: { name: "count", runOnModule() { console.error("analyzed"); } } }] };`;
  const { stdout, stderr } = folder({
    "count.mjs": counter,
    "a.shape": "pub fn a() { 1 / 0 }",
    "b.shape": "use a",
    "c.shape": "use b",
    "ring1.shape": "use ring2",
    "ring2.shape": "use ring1",
  }).shapec("check . --format json --plugin count.mjs");
  expect(codesOf({ stdout })).toEqual(["a.shape:1 will-fail", "ring2.shape:1 import-cycle"]);
  expect(stderr.match(/analyzed/g)).toHaveLength(2);
});

test("only results that read a changed file go stale, and unchanged files keep their trees", () => {
  const { path } = folder({ "a.shape": "use lib", "b.shape": "use later", "lib.shape": "pub fn f() { 1 }" });
  const project = new Project(disk);
  const results = new DerivedCache(project);
  const get = (name) =>
    results.get(name, () => {
      const file = join(path, name);
      const { sources, lowered } = analyze({ path: file, content: project.text(file).content }, { project });
      return { reads: [...sources.consulted.keys()], tree: lowered.tree };
    });
  let [a, b] = [get("a.shape"), get("b.shape")];
  const recomputedAfter = (change) => {
    change();
    results.refresh();
    const [oldA, oldB] = [a, b];
    [a, b] = [get("a.shape"), get("b.shape")];
    expect(a.tree).toBe(oldA.tree);
    return [a !== oldA, b !== oldB];
  };
  expect(recomputedAfter(() => utimesSync(join(path, "lib.shape"), 1, 1))).toEqual([false, false]);
  expect(recomputedAfter(() => writeFileSync(join(path, "lib.shape"), "pub fn f() { 22 }"))).toEqual([true, false]);
  expect(recomputedAfter(() => writeFileSync(join(path, "later.shape"), ""))).toEqual([false, true]);
  expect(recomputedAfter(() => rmSync(join(path, "lib.shape")))).toEqual([true, false]);
  expect(recomputedAfter(() => writeFileSync(join(path, "shape.toml"), ""))).toEqual([true, true]);
});
