import { printModule } from "@shapec/ir";
import { expect, test } from "vitest";
import { PassCrash, PassManager, PipelineError } from "../src/index.ts";
import { moduleOf } from "./observe.ts";

const SOURCE = `sir 1
pub fn @six() {
b0:
  %0 = mul 2, 3
  return %0
}
fn @module.main() {
b0:
  return None
}
`;

function compile(options, text = SOURCE) {
  const manager = new PassManager(moduleOf(text), options);
  manager.analyze();
  manager.optimize();
  return manager;
}

const plugin = (...passes) => ({ plugins: [{ name: "mine", passes }] });

test("a misspelt pass lists the valid ones", () => {
  expect(() => compile({ passes: ["scpp"] })).toThrow(/no pass `scpp`.*, sccp, /);
});

test("required passes run whatever is asked for, and instruments hear what changed", () => {
  const heard = [];
  const afterPass = (pass, _module, changed) => heard.push([pass, changed?.map((fn) => fn.name)]);
  compile({ passes: ["dce", "sccp"], instruments: [{ afterPass }] });
  expect(heard.map(([pass]) => pass)).toEqual([
    "module-constants",
    "metadata",
    "will-fail",
    "check-purity",
    "check-cacheable",
    "dce",
    "sccp",
  ]);
  expect(heard.slice(-2)).toEqual([
    ["dce", undefined],
    ["sccp", ["six"]],
  ]);
});

test("a pass that throws is named, with its plugin and the function", () => {
  const pass = { name: "boom", run: () => JSON.parse("") };
  expect(() => compile(plugin({ at: "early", pass }))).toThrow(PassCrash);
  expect(() => compile(plugin({ at: "early", pass }))).toThrow(/pass `boom` of plugin `mine` failed in function `six`/);
});

test("a plugin that breaks the IR is caught at once", () => {
  const run = (fn, { editor }) => editor.rewrite() && fn.blocks[0].insts.splice(0);
  expect(() => compile(plugin({ at: "check", pass: { name: "cut", run } }))).toThrow(/`cut`.*invalid IR: in @six/);
});

test.each([
  [{ at: "check", pass: { name: "p", run() {} }, after: ["inline"] }, /must follow `inline`/],
  [{ at: "sometime", pass: { name: "p", run() {} } }, /one of check, start, early, round, late/],
  [{ at: "late", pass: { name: "gvn", run() {} } }, /two passes are named `gvn`/],
  [{ at: "late", pass: { name: "p" } }, /`run` or `runOnModule`/],
])("a plugin that cannot be placed is refused: %#", (step, message) => {
  expect(() => compile(plugin(step))).toThrow(PipelineError);
  expect(() => compile(plugin(step))).toThrow(message);
});

test("analyses are kept until what they describe changes", () => {
  const computed = [];
  const whole = { name: "whole", compute: () => computed.push("module") };
  const each = { name: "each", compute: (fn) => computed.push(fn.name) };
  const ask = (name) => ({ name, run: (fn, { analyses }) => [analyses.get(whole), analyses.of(each, fn)] });
  compile({
    ...plugin({ at: "early", pass: ask("a") }, { at: "early", pass: ask("b") }),
    passes: ["a", "b", "sccp", "b"],
  });
  expect(computed).toEqual(["module", "six", "module.main", "module", "six"]);
});

test("calls that come to nothing risk less and less, and a short loop is still folded", () => {
  const spinners = Array.from(
    { length: 40 },
    (_, i) => `fn @spin${i}(%0) {\nb0:\n  jump b1\nb1:\n  branch %0, b1, b1\n}\n`,
  );
  const calls = spinners.map((_, i) => `  %${i} = call @spin${i}(1)\n`).join("");
  const count =
    "fn @count(%n) {\nb0:\n  jump b1(0)\nb1(%i):\n  %0 = lt %i, %n\n  %1 = iadd %i, 1\n  branch %0, b1(%1), b2\nb2:\n  return %i\n}\n";
  const text = `sir 1\n${spinners.join("")}${count}fn @module.main() {\nb0:\n${calls}  %r = call @count(100)\n  return %r\n}\n`;
  const { module, remarks } = compile({ passes: ["sccp"], remarks: true }, text);
  const budgets = remarks.flatMap(({ message }) => message.match(/budget of (\d+) steps/)?.[1] ?? []).map(Number);
  expect(budgets[0]).toBe(1_000_000);
  expect(budgets.reduce((sum, steps) => sum + steps)).toBeLessThan(2_600_000);
  expect(printModule(module)).toContain("return 100");
});

test("endless calls use up one budget for the whole compilation, and simple folds still happen", () => {
  const spinners = Array.from(
    { length: 300 },
    (_, i) => `fn @spin${i}() noinline {\nb0:\n  jump b1\nb1:\n  jump b1\n}\n`,
  );
  const calls = spinners.map((_, i) => `  %${i} = call @spin${i}()\n`).join("");
  const text = `sir 1\n${spinners.join("")}fn @module.main() {\nb0:\n${calls}  %r = mul 6, 7\n  return %r\n}\n`;
  const { module, remarks } = compile({ passes: ["sccp"], remarks: true, foldBudgets: { total: 100_000 } }, text);
  const budgets = remarks.flatMap(({ message }) => message.match(/budget of (\d+) steps/)?.[1] ?? []).map(Number);
  expect(budgets).toHaveLength(300);
  expect(budgets.reduce((sum, steps) => sum + steps)).toBeLessThan(100_000 + 300 * 200);
  expect(printModule(module)).toContain("return 42");
});

test("a bottom-up pass takes callees first, and may have unchanged callers looked at again", () => {
  const text = `sir 1
pub fn @outer(%0) {
b0:
  %1 = call @inner(%0)
  return %1
}
pub fn @apart(%0) {
b0:
  return %0
}
pub fn @inner(%0) noinline {
b0:
  %1 = mul 2, 3
  %2 = add %0, %1
  return %2
}
fn @module.main() {
b0:
  return None
}
`;
  const visits = (tells) => {
    const seen = [];
    const run = (fn, { revisitCallers }) => {
      seen.push(fn.name);
      if (tells && fn.name === "inner") revisitCallers();
    };
    const pass = { name: "look", isBottomUp: true, run };
    compile({ ...plugin({ at: "start", pass }, { at: "early", pass }), optLevel: 1 }, text);
    return seen.filter((name) => name !== "module.main");
  };
  // Between the two runs, `sccp` changes only `inner`.
  expect(visits(false)).toEqual(["inner", "outer", "apart", "inner"]);
  expect(visits(true)).toEqual(["inner", "outer", "apart", "inner", "outer"]);
});
