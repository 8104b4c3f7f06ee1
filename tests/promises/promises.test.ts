// What a release has promised may grow but never shrink. The lists in released/ gain lines at a release, and lose none.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folder, root } from "../cli/built-cli.ts";
import { publicDeclarations } from "./declarations.ts";

const released = (name) =>
  readFileSync(new URL(`released/${name}`, import.meta.url), "utf8")
    .trim()
    .split("\n");

test("every released declaration is still there", () => {
  const today = new Set(publicDeclarations(root));
  expect(released("declarations.txt").filter((line) => !today.has(line))).toEqual([]);
});

test("--help lists every released command with its flags", () => {
  const { shapec } = folder();
  const commands = shapec("--help").stdout;
  for (const line of released("flags.txt")) {
    const [command, ...flags] = line.split(" ");
    expect(commands).toContain(`\n  ${command} `);
    expect(shapec([command, "--help"]).stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags));
  }
});
