// Each folder of goldens/ is named after a pass. `npx vitest run goldens -u` refreshes the expected files for review.
import { readdirSync, readFileSync } from "node:fs";
import { printModule } from "@shapec/ir";
import { expect, test } from "vitest";
import { listPasses, PassManager } from "../src/index.ts";
import { moduleOf, observe } from "./observe.ts";

const root = new URL("goldens/", import.meta.url);
const fixtures = readdirSync(root).flatMap((pass) =>
  readdirSync(new URL(pass, root))
    .filter((file) => file.endsWith(".sir"))
    .map((file) => ({ pass, name: `${pass}/${file.slice(0, -4)}` })),
);
const read = (name) => moduleOf(readFileSync(new URL(`${name}.sir`, root), "utf8"));

test.each(fixtures)("$name", async ({ pass, name }) => {
  const expected = observe(read(name));
  const module = read(name);
  const before = printModule(module);
  const manager = new PassManager(module, { passes: [pass], verifyEach: true });
  // The required passes would do this one's work on a fixture that is already folded.
  if (pass !== "propagate-globals") manager.analyze();
  manager.optimize();

  // Behaviour first, so that refreshing a golden cannot hide a changed result.
  expect(observe(module)).toEqual(expected);
  expect(printModule(module)).not.toBe(before);
  const report = `// before\n${before}\n// after ${pass}\n${printModule(module)}\n// both\n${expected.join("\n")}\n`;
  await expect(report).toMatchFileSnapshot(`goldens/${name}.golden`);
});

test.each(fixtures)("$name behaves the same with any amount of fuel", ({ name }) => {
  const run = (options) => {
    const module = read(name);
    const manager = new PassManager(module, { ...options, verifyEach: true });
    manager.analyze();
    manager.optimize();
    return { text: printModule(module), behaviour: observe(module) };
  };
  const plain = run({ optLevel: 0 });
  const full = run({});
  expect(run({ fuel: 0 }).text).toBe(plain.text);
  for (let fuel = 1, text = ""; text !== full.text; fuel++) {
    const partial = run({ fuel });
    expect(partial.behaviour).toEqual(plain.behaviour);
    text = partial.text;
  }
});

test("every optional pass has a golden", () => {
  const optional = listPasses().filter(({ required }) => !required);
  expect(readdirSync(root).sort()).toEqual(optional.map(({ name }) => name).sort());
});
