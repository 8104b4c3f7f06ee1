import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folder, root } from "./built-cli.ts";

const PAGES = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const FENCE = /^```(\w*)(?: title="(.+)")?\n([\s\S]*?)^```/gm;
const read = (page) => readFileSync(join(root, page), "utf8");

/**
 * A page is followed from top to bottom in one folder. A block with a title is saved as that file. In a `console` block,
 * each `$` line is a command and the lines after it are its output, where `...` stands for any lines.
 */
test.each([
  "README.md",
  "docs/cli.md",
  "docs/data.md",
  "docs/projects.md",
  "docs/testing.md",
  "docs/tutorial.md",
  "docs/workbench.md",
])("the commands in %s", (page) => {
  const work = folder();
  cpSync(join(root, "examples"), join(work.path, "examples"), { recursive: true });
  mkdirSync(join(work.path, "node_modules"));
  symlinkSync(join(root, "node_modules/typescript"), join(work.path, "node_modules/typescript"));
  const prelude = 'npx() { "$NODE" "node_modules/typescript/bin/$@"; }';
  let commands = 0;
  for (const [, language, title, text] of read(page).matchAll(FENCE)) {
    if (title) writeFileSync(join(work.path, title), text);
    for (const step of language === "console" ? text.split(/^\$ /m).slice(1) : []) {
      const [command, ...shown] = step.trimEnd().split("\n");
      const { stdout } = work.shell(`${prelude}\n{ ${command.replace(/npm start --|npx shapec/g, "shapec")}\n} 2>&1`);
      const lines = shown.map((line) => (line.trim() === "..." ? "(.*\\n)*" : `${line.replace(/[^\w ]/g, "\\$&")}\\n`));
      expect(stdout, command).toMatch(new RegExp(`^${lines.join("")}\\n*$`));
      commands++;
    }
  }
  expect(commands).toBeGreaterThan(0);
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const prose = (page) => read(page).replace(FENCE, "");
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const anchorsOf = (page) => [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
  const broken = PAGES.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      // The manual is also read in an installed package, which has no sources.
      const isShipped = /^(?:docs|examples|README|LICENSE)/.test(target);
      const isFine = isShipped && existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return isFine ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
