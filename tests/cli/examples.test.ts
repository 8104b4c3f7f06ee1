import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { at, fine, folder, root } from "./built-cli.ts";

const marked = (text, mark) => [...text.matchAll(new RegExp(`// ${mark}: (.*)`, "g"))].map((match) => match[1]);

describe("the examples do what their comments say", () => {
  const examples = at(join(root, "examples"));
  const names = readdirSync(examples.path, { recursive: true }).filter((name) => name.endsWith(".shape"));

  test.each(names)("%s", (name) => {
    const text = examples.read(name);
    const lowest = text.includes("// Without the optimizer") ? "-O2" : "-O0";
    for (const mode of ["--engine js -O2", `--engine interpreter ${lowest}`]) {
      const { status, stdout, stderr } = examples.shapec(`run ${name} ${mode} --verify-each`);
      expect(stdout.split("\n").slice(0, -1)).toEqual(marked(text, "prints"));
      expect(stderr.match(/(?<=^warning\[)[\w-]+/gm) ?? []).toEqual(marked(text, "warns"));
      expect(status).toBe(0);
    }
  });
});

const firstBlock = (page, language) =>
  readFileSync(join(root, page), "utf8").split(`\`\`\`${language}\n`)[1].split("```")[0];

test("the IR in docs/ir.md runs, and prints back unchanged", () => {
  const text = firstBlock("docs/ir.md", "sir");
  const work = folder({ "total.sir": text });
  for (const mode of ["--engine js -O2", "--engine interpreter -O0"]) {
    expect(work.shapec(`run total.sir ${mode}`)).toEqual(fine("42\n"));
  }
  expect(work.shapec("opt total.sir -O0")).toEqual(fine(text));
});

test("the walk-through in docs/plugins.md shows the example's files, and what its commands print", () => {
  const page = readFileSync(join(root, "docs/plugins.md"), "utf8");
  const examples = at(join(root, "examples/plugins"));
  for (const name of ["idempotent.ts", "idempotent.test.ts"]) expect(page).toContain(examples.read(name));
  const work = folder({
    "idempotent.shape": firstBlock("docs/plugins.md", "shape"),
    "idempotent.ts": examples.read("idempotent.ts"),
  });
  for (const step of firstBlock("docs/plugins.md", "console").split("$ npx shapec ").slice(1)) {
    const [command, ...shown] = step.split("\n");
    expect(work.shapec(command)).toEqual(fine(shown.join("\n")));
  }
});

test("the example plugin warns at the call of a deprecated function", () => {
  const command = "check deprecated.shape --plugin deprecated.ts --format json";
  const { status, stdout } = at(join(root, "examples/plugins")).shapec(command);
  expect(JSON.parse(stdout)).toMatchObject([
    {
      code: "deprecated",
      message: "`average` is deprecated: use `midpoint`, which cannot overflow",
      line: 11,
      notes: [{ line: 9 }],
    },
  ]);
  expect(status).toBe(0);
});
