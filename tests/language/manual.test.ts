import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { faults, output } from "../outcomes.ts";

const programs = ["language", "annotations"].flatMap((page) => {
  const text = readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), "utf8");
  return [...text.matchAll(/^```shape\n([\s\S]*?)^```/gm)].map(([, program]) => [
    page,
    program.split("\n")[0],
    program,
  ]);
});

test.each(programs)("in %s.md, `%s` is portable and prints what it says", (_page, _line, program) => {
  expect(faults(program, { portable: true })).toEqual([]);
  expect(output(program)).toEqual([...program.matchAll(/\/\/ prints: (.*)/g)].map((match) => match[1]));
});
