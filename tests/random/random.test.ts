import fc from "fast-check";
import { expect, test } from "vitest";
import { compare } from "./compare.ts";
import { Reference } from "./expectation.ts";
import { programs } from "./generator/programs.ts";
import { shrink, trySeed } from "./search.ts";

const PLAN = { options: { optLevel: 2 }, engine: "js", cacheSize: 1, checks: "optimized", marks: "js", repeats: false };

test("random programs do what they mean, however they are compiled and run", () => {
  const seeds = Array.from({ length: 100 }, (_, i) => i + 1);
  const kinds = seeds.map((seed) => {
    const verdict = trySeed(seed);
    if (verdict.kind === "different") expect.fail(`seed ${seed}\n${shrink(seed, verdict)}`);
    return verdict.kind;
  });
  expect(kinds.filter((kind) => kind === "finished").length).toBeGreaterThan(0.4 * seeds.length);
}, 180_000);

test.each([
  ["let mut a = [1]; let b = a; a.push(2); [a, b]", "finished", "value [[1, 2], [1]]"],
  ["let mut n = 1; let old = || n; n = 2; old()", "finished", "value 1"],
  ["let mut n = 1; let read = || n; let bump = || { n += 1 }; bump(); read()", "finished", "value 2"],
  ['fn m(x) { "free" }\n[{ m: || "field" }.m(), { k: 1 }.m()]', "finished", "value [field, free]"],
  ["[140737488355327 + 1, 1 << 50, -7 / 2]", "finished", "value [140737488355328.0, 1125899906842624, -3]"],
  ["print(1); 1.0 / 0.0", "failed", "1"],
  ["print(1); sqrt(-1.0) < 1.0", "undecided", "1"],
  ["print(1); loop { }", "slow", "1"],
])("the reference on %s", (text, ending, line) => {
  expect(new Reference(text).topLevel()).toMatchObject({ ending, lines: [line] });
});

test.each(["js", "built"])("a pass that loses a call is caught with the engine %s", (engine) => {
  const run = (fn, { editor }) => {
    for (const { insts } of fn.blocks) for (const inst of insts) if (inst.op === "call") editor.remove(inst);
  };
  const plugins = [{ name: "wrong", passes: [{ at: "early", pass: { name: "lose-calls", run } }] }];
  const text = 'fn say() { print("said") }\nsay();\n0';
  const plan = { ...PLAN, engine, checks: "neither" };
  expect(compare(text, plan).kind).toBe("finished");
  expect(compare(text, { ...plan, options: { plugins } })).toMatchObject({ stage: `--engine ${engine}` });
});

test("a program shrinks to little more than what is looked for, and stays well-formed", () => {
  const property = fc.property(programs(), (text) => !text.includes(".forEach("));
  const [shrunk] = fc.check(property, { seed: 1 }).counterexample as [string];
  expect(shrunk.split("\n").length).toBeLessThan(10);
  expect(compare(shrunk, PLAN).kind).not.toBe("different");
});
