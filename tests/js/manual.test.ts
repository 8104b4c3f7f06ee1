import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, root } from "../cli/built-cli.ts";

test.each([
  ["docs/javascript.md", "stats.shape"],
  ["docs/caching.md", "sweep.shape"],
])("the session in %s prints what it shows", (page, name) => {
  const block = (language) => readFileSync(join(root, page), "utf8").split(`\`\`\`${language}\n`)[1].split("```")[0];
  const { shell } = folder({ [name]: block("shape") });
  for (const step of block("console").split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.split("\n");
    expect(shell(`{ ${command}\n} 2>&1`).stdout).toBe(shown.join("\n"));
  }
});
