import { Machine } from "@shapec/consteval";
import { MAIN, type Module, printModule, verifyModule } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomModule } from "./random-ir.ts";

class Modules extends fc.Arbitrary<Module> {
  generate = (random: fc.Random) => new fc.Value(randomModule(random), undefined);
  canShrinkWithoutContext = (_value: unknown): _value is Module => false;
  shrink = () => fc.Stream.nil<fc.Value<Module>>();
}

function observe(module: Module, inPlace: boolean) {
  const output: string[] = [];
  const budgets = { steps: 100_000, depth: 100, size: 1_000_000 };
  const { kind } = new Machine(module, { print: (line) => output.push(line), inPlace, budgets }).call(MAIN, []);
  return { kind, output };
}

test("updating in place is invisible in random IR", { timeout: 60_000 }, () => {
  const modules = fc.sample(new Modules(), { seed: 1, numRuns: 1500 });
  let finished = 0;
  for (const module of modules) {
    const text = printModule(module);
    expect(verifyModule(module), text).toEqual([]);
    const expected = observe(module, false);
    if (expected.kind === "limit") continue;
    if (expected.kind === "value") finished++;
    expect(observe(module, true), text).toEqual(expected);
    expect(printModule(module), "constants are unchanged").toBe(text);
  }
  expect(finished).toBeGreaterThan(modules.length * 0.9);
});
