import { expect, test } from "vitest";
import * as api from "../../packages/driver/src/index.ts";

const { compile, parse, run, toJson } = api;

test("the API exports just what it promises", () => {
  const core = ["compile", "emit", "factsToJson", "optimize", "parse", "printModule", "run", "shapePlugin", "toJson"];
  const forPlugins = [
    "callGraph contents dominators edgesInto effects evaluator loops predecessors useCounts",
    "MAIN OPS edgeTaken evidentFunction evidentKind functionsIn resolve sameOperand shortText",
    "copyInst newInst error help note warning testPass",
    "Sketch estimateTurns layoutOf ranges",
  ].flatMap((names) => names.split(" "));
  expect(Object.keys(api).sort()).toEqual([...core, ...forPlugins].sort());
});

test("parse gives a tree, or every syntax error", () => {
  expect(parse("\ufefflet a = 1\r\nfn f() {}").right.items.map((item) => item.kind)).toEqual(["let", "function"]);
  expect(parse("let = 1\nlet b = 2\nlet = 3").left).toMatchObject([
    { code: "syntax", line: 1 },
    { code: "syntax", line: 3 },
  ]);
});

test("compile names the text by its path, and keeps warnings apart from errors", () => {
  expect(compile("nothing", { path: "x.shape" }).left).toMatchObject([{ severity: "error", file: "x.shape" }]);
  expect(compile("pub fn f() { 1 / 0 }").right.warnings).toMatchObject([{ code: "will-fail" }]);
});

test.each(["js", "interpreter"])("%s runs a compilation afresh each time", (engine) => {
  const compiled = compile(
    "let mut log = []\nfn note(x) { log.push(x) }\nnote(1)\nprint(log)\nlet r = { log: log }\nr",
  ).right;
  const lines = [];
  const once = () => toJson(run(compiled, { engine, print: (line) => lines.push(line) }).right);
  expect([once(), once()]).toEqual([{ log: [1] }, { log: [1] }]);
  expect(lines).toEqual(["[1]", "[1]"]);
});

test("a run-time error is a value", () => {
  expect(run(compile("fn f(n) { 1 / n }\nf(0)").right).left).toMatchObject({ code: "runtime", line: 1, column: 11 });
});

test("printed IR compiles again", () => {
  const text = api.printModule(compile("fn f(n) { n + 1 }\nf(41)", { optLevel: 0 }).right.module);
  expect(toJson(run(compile(text, { path: "x.sir" }).right).right)).toBe(42);
});
