import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folder } from "./built-cli.ts";

/** A plugin that does this at each `lt`. */
const atLess = (change: string): string => `export default { name: "p", passes: [{ at: "start", pass: { name: "wrong",
  run(fn, { editor }) { for (const inst of fn.blocks.flatMap((block) => block.insts)) if (inst.op === "lt") { ${change} } } } }] };`;
const swapTo = (op: string): string =>
  atLess(`editor.rewrite(() => editor.replace(inst, editor.before(inst).insert("${op}", [...inst.args])))`);

const VICTIM = `fn fine(a, b) { print("fine"); a < b }
fn unused(xs) { xs.map(|x| x + 1) }
fn tight(a, b, note) { if note != "" { print(note) }; a < b }
print(fine(1, 2))
print([tight(3, 3, "tight"), fine(4, 2)])
`;
const FILES = { "a.shape": VICTIM, "loose.mjs": swapTo("le") };

describe("bisect", () => {
  test("names the rewrite, its place and its diff", () => {
    const { shapec } = folder(FILES);
    expect(shapec("bisect a.shape").status).toBe(0);
    const { status, stdout } = shapec("bisect a.shape --plugin loose.mjs");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^rewrite 2 of \d+, by pass `wrong` in `tight`.*\n {2}--> a.shape:3:55/);
    expect(stdout).toMatch(/\n- .* = lt %0, %1\n(-.*\n)?\+ .* = le %0, %1/);
  });

  test("finds a rewrite that loops, and one that throws", () => {
    const { shapec } = folder({
      "a.shape": "let mut n = 5\nwhile n < 3 { n = n * 1 }\nprint(n)",
      "loops.mjs": swapTo("ne"),
      "throws.mjs": atLess('editor.rewrite(() => { throw new Error("oops") })'),
    });
    expect(shapec("bisect a.shape --plugin loops.mjs -O1 --timeout 1").stdout).toContain("does not end within 1 s");
    expect(shapec("bisect a.shape --plugin throws.mjs").stdout).toMatch(/rewrite 1 .*`wrong`[\s\S]*oops/);
  });

  test("each run has the same clock, random numbers and input", () => {
    const program = `use std::core::io\nuse std::core::random\nuse std::core::time
print([DateTime.now(), random::random(), time::millis()])\ntime::sleep(60000)
io::write(io::stdout(), "direct")\nprint(len(io::read_line()) < 3)`;
    const { shapec } = folder({ ...FILES, "a.shape": program });
    expect(shapec("bisect a.shape", { input: "ab\n" }).stdout).toMatch(/^the program does the same/);
    expect(shapec("bisect a.shape --plugin loose.mjs", { input: "ab\n" }).status).toBe(1);
  });

  test.each(['file::write_text("b", "x")', 'io::open("b", "w")', 'io::mkdir("b")'])("%s needs leave", (call) => {
    const { shapec, path } = folder({ "a.shape": `use std::core::file\nuse std::core::io\nprint(${call} == 1)` });
    const { status, stderr } = shapec("bisect a.shape");
    expect([status, readdirSync(path)]).toEqual([2, ["a.shape"]]);
    expect(stderr).toMatch(/a.shape:3: .*--allow-write/);
    shapec("bisect a.shape --allow-write");
    expect(readdirSync(path)).toContain("b");
  });

  test("a program that never ends, or never does the same, is refused", () => {
    const grows = 'use std::core::file\nfile::append("n", "x")?\nprint(file::read_text("n"))';
    const { shapec } = folder({ "loops.shape": "while true {}", "grows.shape": grows });
    expect(shapec("bisect loops.shape --timeout 0.1").stderr).toContain("even unoptimized, the program does not end");
    expect(shapec("bisect grows.shape --allow-write").stderr).toContain("does not do the same twice");
  });
});

describe("reduce", () => {
  test.each(["a.shape", "a.sir"])("shrinks %s, and the fault stays", (name) => {
    const { shapec, read } = folder(FILES);
    shapec("opt a.shape -O0 -o a.sir");
    expect(shapec(`reduce ${name} --plugin loose.mjs -o small-${name}`).status).toBe(0);
    expect(read(`small-${name}`).length).toBeLessThan(read(name).length / 3);
    expect(shapec(`bisect small-${name} --plugin loose.mjs`).status).toBe(1);
  });

  test.each(['grep -q "x + 1" "$1"', 'grep -q "x + 1" b.shape', 'cat | grep -q "x + 1"', 'grep -q "x + 1"'])(
    "--while %s",
    (command) => {
      const { shapec, read } = folder(FILES);
      expect(shapec(["reduce", "a.shape", "-o", "b.shape", "--while", command]).status).toBe(0);
      expect(read("b.shape").trim()).toBe("x + 1");
    },
  );

  test("it leaves every file alone when it cannot start", () => {
    const { shapec, read } = folder({ ...FILES, "a.shape": `use lib\n${VICTIM}`, "lib.shape": "", "old.shape": "old" });
    for (const output of ["a.shape", "lib.shape", "loose.mjs"]) {
      for (const more of ["", " --while true"])
        expect(shapec(`reduce a.shape --plugin loose.mjs -o ${output}${more}`).stderr).toContain("would overwrite");
    }
    expect(shapec("reduce a.shape -o old.shape").stderr).toContain("nothing to keep");
    expect(shapec("reduce a.shape -o old.shape --while false").stderr).toContain("exits with status 1");
    expect(shapec(["reduce", "a.shape", "-o", "old.shape", "--while", "sleep 9;", "--timeout", "0.1"]).status).toBe(2);
    for (const more of ["", " --while true -o a.shape/x", " --while true -o ."])
      expect(shapec(`reduce a.shape${more}`).status).toBe(2);
    expect(read("old.shape")).toBe("old");
  });
});

describe("bench", () => {
  test("the passes' changes in size add up to that of the level", () => {
    const { shapec } = folder({ ...FILES, "idle.mjs": atLess("") });
    const { passes, levels, withoutPlugins } = JSON.parse(
      shapec("bench a.shape --runs 2 --format json --plugin idle.mjs").stdout,
    );
    const change = passes.reduce((sum, { sizeChange }) => sum + sizeChange, 0);
    expect([change < 0, levels[0].instructions + change]).toEqual([true, levels[2].instructions]);
    expect(withoutPlugins.instructions).toBe(levels[2].instructions);
    expect(shapec("bench a.shape --runs 1 --plugin idle.mjs").stdout).toMatch(
      /wrong \(plugin\)[\s\S]*-O2 without plugins/,
    );
  });

  test("a program that fails, or is compiled wrongly, has no figures", () => {
    const { shapec } = folder({ ...FILES, "fails.shape": "[0].map(|x| 1 / x)" });
    expect(shapec("bench fails.shape")).toMatchObject({ status: 1, stdout: "" });
    expect(shapec("bench a.shape --plugin loose.mjs").stderr).toContain("shapec bisect");
    expect(shapec("bench a.shape --runs 0").status).toBe(2);
  });
});
