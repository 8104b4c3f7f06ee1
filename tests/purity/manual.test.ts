import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyzed } from "../outcomes.ts";

const blocksOf = (page) =>
  readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8").match(/(?<=^```shape\n)[\s\S]*?(?=^```)/gm);

test.each(blocksOf("warnings.md"))("warnings.md warns where it says: %#", (text) => {
  const marked = text
    .split("\n")
    .flatMap((line, i) => line.match(/(?<=warns: ).*/)?.map((code) => [i + 1, code]) ?? []);
  expect(analyzed(text, { findMistakes: true }).diagnostics.map(({ line, code }) => [line, code])).toEqual(marked);
});

test("metadata.md gives the verdicts that it says", () => {
  const text = blocksOf("metadata.md").find((block) => block.includes("// refuted"));
  const verdicts = Array.from(analyzed(text).passes.facts.purity.values(), ({ verdict }) => verdict);
  expect(verdicts).toEqual(text.match(/(?<=\/\/ )\w+/g));
});
