import { expect, test } from "vitest";
import { describe, invoke, opDefinition, share, toJson } from "../src/index.ts";
import {
  builtin,
  callBuiltin,
  callMethod,
  mapOf,
  method,
  newHost,
  OverBudget,
  object,
  op,
  outcome,
} from "./sandbox.ts";

function nested(levels, wrap) {
  let value = [];
  for (let i = 0; i < levels; i++) value = wrap(value);
  return value;
}

const huge = {
  repeat: (host) => callMethod(host, "repeat", ["x", 2e9]),
  padding: (host) => callMethod(host, "padEnd", ["x", 2e9]),
  split: (host) => callMethod(host, "split", [",".repeat(1e8), ","]),
  range: (host) => callBuiltin(host, "range", [0, 1e12]),
  spread: (host) => callBuiltin(host, ".spread", [[], builtin(".range", 0, 1e12, false)]),
  store: (host) => invoke(opDefinition("set_index"), host, [[], 1e12, 0]),
  doubling: (host) => {
    for (let text = "x"; ; ) text = invoke(opDefinition("add"), host, [text, text]);
  },
};

test.each(Object.keys(huge))("%s stops at the budget, or else at a clear limit", (name) => {
  expect(() => huge[name](newHost({ budget: 1000 }))).toThrow(OverBudget);
  expect(outcome(() => huge[name](newHost()))).toMatch(/^limit: an? (string|array) cannot hold more than/);
});

test("walking a value that repeats its parts is charged for each visit", () => {
  const tree = nested(45, (part) => [part, part]);
  expect(() => invoke(opDefinition("eq"), newHost({ budget: 1e4 }), [tree, tree])).toThrow(OverBudget);
  expect(() => invoke(opDefinition("format"), newHost({ budget: 1e4 }), [tree])).toThrow(OverBudget);
  expect(() => callMethod(newHost({ budget: 1e4 }), "has", [mapOf(), tree])).toThrow(OverBudget);
  expect(describe(tree).length).toBeLessThan(3000);
  expect(toJson(tree)).toHaveLength(2);
});

test("appending to a long string costs only what is appended", () => {
  const host = newHost();
  invoke(opDefinition("add"), host, ["x".repeat(1e5), "ab"]);
  expect(host.spent).toBe(2);
});

test("depth costs no stack", () => {
  const deep = () => nested(50_000, (part) => [part]);
  expect(op("eq", deep(), deep())).toBe(true);
  expect(op("eq", deep(), [deep()])).toBe(false);
  expect(method(mapOf([deep(), "found"]), "get", deep())).toBe("found");
  expect(op("format", deep())).toContain("max depth reached");
  expect(JSON.stringify(toJson(deep()))).toContain("max depth reached");
});

test("adding keys to an object takes linear time, and leaves its copies alone", () => {
  const host = newHost();
  const add = (target, key) => invoke(opDefinition("set_index"), host, [target, key, key]);
  let grown = object({});
  for (let i = 0; i < 2000; i++) grown = add(grown, `k${i}`);
  expect(host.spent).toBeLessThan(3000);
  const changed = op("set_index", share(grown), "k0", "new");
  const [left, right] = [add(changed, "left"), add(grown, "right")];
  expect([grown, left, right].map((each) => builtin("keys", each).slice(1999))).toEqual([
    ["k1999"],
    ["k1999", "left"],
    ["k1999", "right"],
  ]);
  expect([op("index", grown, "k0"), op("index", left, "k0")]).toEqual(["k0", "new"]);
});
