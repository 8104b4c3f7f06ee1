import { MAIN, printFunction } from "@shapec/ir";
import { expect, test } from "vitest";
import { lowered } from "./lowered.ts";

const functionOf = (text, name = "f") => lowered(text).functions.get(name);
const opsOf = (fn) => fn.blocks.flatMap((block) => block.insts.map((inst) => inst.op));
const joinsOf = (fn) => fn.blocks.slice(1).flatMap((block) => block.params.map((param) => param.name));

test("a range loop counts, and carries only what changes", () => {
  const fn = functionOf("fn f(n: int, k: int) { var sum = 0; for i in 0..n { sum += i * k }; sum }");
  expect(opsOf(fn)).toEqual(["lt", "imul", "iadd", "iadd"]);
  expect(joinsOf(fn).sort()).toEqual(["i", "sum"]);
});

test("conditions branch without making a bool, and unused values make no parameter", () => {
  const fn = functionOf("fn f(a, b, c) { if !a && (b || c) { 1 } else { 2 }; 0 }");
  expect(opsOf(fn)).toEqual([]);
  expect(joinsOf(fn)).toEqual([]);
});

test.each([
  ["x: int, y: int", "idiv"],
  ["x: number, y: int", "fdiv"],
  ["x: number, y", "fdiv"],
  ["x, y", "div"],
])("(%s) divides with %s", (params, op) => {
  expect(opsOf(functionOf(`fn f(${params}) { x / y }`))).toEqual([op]);
});

test("a literal of constants is one constant", () => {
  expect(printFunction(functionOf('fn f() { [{ a: 1, b: [2.5, "c"] }, Ok(None)] }'))).not.toContain("%");
});

test("only what a function names becomes a global", () => {
  const module = lowered("let read = 1\nvar written = 2\nvar own = 3\nfn f(own) { written = read + own }");
  expect([...module.globals.values()].map(({ name, mutable }) => [name, mutable])).toEqual([
    ["read", false],
    ["written", true],
  ]);
});

test("only what a closure changes becomes a cell", () => {
  const fn = functionOf("fn f(x) { var read = x; var changed = x; read = 1; || { changed = read } }");
  expect(fn.blocks[0].insts.filter((inst) => inst.op === "cell").map((inst) => inst.name)).toEqual(["changed"]);
});

test("a method of a known struct is called directly", () => {
  const declarations = "type P { x: int }\nextend P { method m() { 1 } }\n";
  expect(opsOf(functionOf(`${declarations}fn f(p: P) { p.m() }`))).toEqual(["call"]);
  expect(opsOf(functionOf(`${declarations}fn f(p) { p.m() }`))).toEqual(["method"]);
});

test("an export that writes through a parameter takes plain values", () => {
  const { functions } = lowered("pub fn grow(xs) { xs.push(1) }\nlet a = []\ngrow(a)");
  expect([...functions.values()].filter((fn) => fn.exported).map((fn) => fn.name)).toEqual(["grow"]);
  expect(printFunction(functions.get("grow"))).toContain(".as_cell");
  expect(opsOf(functions.get(MAIN))).toEqual(["array", "cell", "call", "load"]);
});
