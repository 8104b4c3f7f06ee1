import { expect } from "vitest";
import { writeProgram } from "../../packages/backend-js/src/emit/program.ts";
import { run, toJson } from "../../packages/driver/src/index.ts";
import { compiled } from "../outcomes.ts";

export function observe(source, engine, optLevel) {
  const lines = [];
  const result = run(compiled(source, { optLevel, verifyEach: false }), { engine, print: (line) => lines.push(line) });
  return result._tag === "Left" ? { lines, failure: result.left } : { lines, value: toJson(result.right) };
}

/** What the interpreter does, once JavaScript has done just the same at -O0 and -O2. */
export function agreed(source) {
  const expected = observe(source, "interpreter", 0);
  for (const optLevel of [0, 2]) expect(observe(source, "js", optLevel)).toEqual(expected);
  return expected;
}

export function javascriptOf(source, optLevel = 0) {
  return writeProgram(compiled(source, { optLevel, verifyEach: false }).module, { head: "", tail: () => "" }).code;
}
