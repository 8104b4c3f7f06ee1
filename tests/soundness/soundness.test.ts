import { constant, MAIN } from "@shapec/ir";
import { expect, test, vi } from "vitest";
import { evaluator } from "../../packages/passes/src/analyses/evaluator.ts";
import { analyzed } from "../outcomes.ts";
import { AUDITORS } from "./auditors/index.ts";
import { Breach, CheckedMachine } from "./check.ts";

/** These describe the text of a module, and claim nothing of a run. */
const STRUCTURAL = ["contents", "call-graph", "dominators", "edges-into", "loops", "predecessors", "use-counts"];
/** These run the interpreter itself. */
const EVALUATORS = ["folder", "local-folder", "evaluator"];

const files = import.meta.glob("../../packages/passes/src/analyses/**/*.ts", { eager: true });
const exported = Object.values(files).flatMap((file) => Object.values(file));
const analyses = exported.filter((each) => typeof each?.name === "string" && typeof each.compute === "function");

test("an analysis declares just the facts that it reads", () => {
  const { workspace } = analyzed("fn twice(f, x: int) { f(f(x)) }\nprint(twice(|x| x + 1, 1))").passes;
  const { module, facts } = workspace;
  // It has what an analysis of a module reads of its subject, and what one of a function does.
  const subject = { ...module, ...module.functions.get("twice") };
  for (const analysis of analyses) {
    const read = new Set();
    const watched = new Proxy({}, { get: (_, name) => read.add(name) && facts[name] });
    analysis.compute(subject, Object.create(workspace, { facts: { value: watched } }));
    expect([...read], analysis.name).toEqual(analysis.dependsOn ?? []);
  }
});

test("every analysis has an auditor", () => {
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

const GROWN_AFTER_A_LOOP = `type Bag { items: Array<int> }
fn grown() {
  let mut bag = Bag { items: [0] }
  for i in 0..2 { bag = Bag { items: [i, i] } }
  bag.items = bag.items + [7]
  bag
}
print(grown())`;

test("it is no breach that a part is updated in place before it is written back", () => {
  const { module } = analyzed(GROWN_AFTER_A_LOOP).passes;
  for (const marks of ["js", "interpreter"] as const)
    expect(new CheckedMachine(module, { marks, print() {} }).call(MAIN, []).kind).toBe("value");
});

test("nor that a parameter which nothing reads is given what has been updated since", () => {
  const source = `let one = [0]
    var xs = [one[0]]
    var old = xs
    if [1, 2] * 2.0 == [1, 2] * 2.0 { xs.push(1) } else { old[0] = 5 }
    print("done")`;
  const { module } = analyzed(source).passes;
  expect(new CheckedMachine(module, { marks: "interpreter", print() {} }).call(MAIN, []).kind).toBe("value");
});

test("a false claim about a loop's result is a breach", () => {
  const { module } = analyzed(GROWN_AFTER_A_LOOP).passes;
  const { compute } = evaluator;
  const spy = vi.spyOn(evaluator, "compute").mockImplementation((...given) => {
    const real = compute(...given);
    const regionsOf: typeof real.regionsOf = (fn) => {
      const found = real.regionsOf(fn);
      const results = [...(found?.solved.values() ?? [])].flatMap((loop) => loop.results);
      if (found) found.literalOf = (value) => (results.includes(value) ? constant([7]) : undefined);
      return found;
    };
    return Object.create(real, { regionsOf: { value: regionsOf } });
  });
  const machine = new CheckedMachine(module, { print() {} });
  spy.mockRestore();
  expect(() => machine.call(MAIN, [])).toThrow(/regions analysis is unsound.*\nclaim: %\d+ is \[7\]/);
});
