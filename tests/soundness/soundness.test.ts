import { MAIN } from "@shapec/ir";
import { expect, test } from "vitest";
import { analyzed } from "../outcomes.ts";
import { AUDITORS } from "./auditors/index.ts";
import { Breach, CheckedMachine } from "./check.ts";

/** These describe the text of a module, and claim nothing of a run. */
const STRUCTURAL = ["contents", "call-graph", "dominators", "loops", "predecessors", "use-counts"];
/** These run the interpreter itself. */
const EVALUATORS = ["folder", "local-folder", "evaluator"];

test("every analysis has an auditor", () => {
  const files = import.meta.glob("../../packages/passes/src/analyses/**/*.ts", { eager: true });
  const exported = Object.values(files).flatMap((file) => Object.values(file));
  const analyses = exported.filter((each) => typeof each?.name === "string" && typeof each.compute === "function");
  expect(analyses.length).toBeGreaterThan(5);
  const covered = AUDITORS.flatMap(({ covers }) => covers);
  const left = analyses.filter(
    (each) => !covered.includes(each) && ![...STRUCTURAL, ...EVALUATORS].includes(each.name),
  );
  expect(left.map(({ name }) => name)).toEqual([]);
});

test("a breach names the analysis, the instruction, the claim and the value", () => {
  const { module } = analyzed("fn run(o) { o.go() }\nfor i in 0..1 { run({ go: || i }) }").passes;
  module.fieldNames.clear();
  const machine = new CheckedMachine(module, { print() {} });
  expect(() => machine.call(MAIN, [])).toThrow(Breach);
  expect(() => machine.call(MAIN, [])).toThrow(
    /callable-fields analysis is unsound in @run, at `.*method.*go.*`\nclaim: no field `go` holds a function\nbut: +the value is \{ go:/,
  );
});
