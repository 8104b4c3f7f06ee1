import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { at, folder, root } from "./support.ts";

const marked = (text, mark) => [...text.matchAll(new RegExp(`// ${mark}: (.*)`, "g"))].map((match) => match[1]);

describe("the examples do what their comments say", () => {
  const examples = at(join(root, "examples"));
  const names = readdirSync(examples.path, { recursive: true }).filter((name) => name.endsWith(".shape"));

  test.each(names)("%s", (name) => {
    const text = examples.read(name);
    for (const mode of ["--engine js -O2", "--engine interpreter -O0"]) {
      const { status, stdout, stderr } = examples.shapec(`run ${name} ${mode} --verify-each`);
      expect(stdout.split("\n").slice(0, -1)).toEqual(marked(text, "prints"));
      expect(stderr.match(/(?<=^warning\[)[\w-]+/gm) ?? []).toEqual(marked(text, "warns"));
      expect(status).toBe(0);
    }
  });
});

/** In a `console` block, each `$` line is a command and the lines after it are its output; `...` stands for any lines. */
describe.each(["README.md", "docs/cli.md"])("the sessions in %s", (page) => {
  const blocks = readFileSync(join(root, page), "utf8").match(/(?<=^```console\n)[\s\S]*?(?=^```)/gm);

  test.each(blocks.map((block) => [block.split("\n")[0], block]))("%s", (_, block) => {
    const work = folder();
    cpSync(join(root, "examples"), join(work.path, "examples"), { recursive: true });
    for (const step of block.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split("\n");
      const { stdout } = work.shell(`{ ${command.replaceAll("npm start --", "shapec")}\n} 2>&1`);
      const pattern = shown.map((line) =>
        line.trim() === "..." ? "(.*\\n)*" : `${line.replace(/[^\w ]/g, "\\$&")}\\n`,
      );
      expect(stdout).toMatch(new RegExp(`^${pattern.join("")}\\n*$`));
    }
  });
});
