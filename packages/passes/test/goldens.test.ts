// Each folder of goldens/ is named after a pass. `npx vitest run goldens -u` refreshes the expected files for review.
import { readdirSync, readFileSync } from "node:fs";
import { printModule } from "@shapec/ir";
import { expect, test } from "vitest";
import { testPass } from "../../driver/src/plugins/test-pass.ts";
import { listPasses, PassManager } from "../src/index.ts";
import { moduleOf, observe } from "./observe.ts";

const root = new URL("goldens/", import.meta.url);
const fixtures = readdirSync(root).flatMap((pass) =>
  readdirSync(new URL(pass, root))
    .filter((file) => file.endsWith(".sir"))
    .map((file) => ({ pass, name: `${pass}/${file.slice(0, -4)}` })),
);
const textOf = (name) => readFileSync(new URL(`${name}.sir`, root), "utf8");
const read = (name) => moduleOf(textOf(name));

test.each(fixtures)("$name", async ({ pass, name }) => {
  const text = textOf(name);
  // It throws if behaviour has changed, so refreshing a golden cannot hide a wrong result.
  const report = testPass(pass, text, { after: /^\/\/ after: (.*)/m.exec(text)?.[1].split(", ") });
  const [before, after] = report.split(/^\/\/ .*\n/m).slice(1);
  expect(after).not.toBe(before);
  await expect(report).toMatchFileSnapshot(`goldens/${name}.golden`);
});

test.each(fixtures)("$name behaves the same through the whole pipeline, with any amount of fuel", ({ name }) => {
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

test("every pass that rewrites has a golden", () => {
  const optional = listPasses().filter(({ name, required }) => !required && !name.startsWith("explain-"));
  expect(readdirSync(root).sort()).toEqual(optional.map(({ name }) => name).sort());
});
