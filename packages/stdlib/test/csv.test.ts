import fc from "fast-check";
import { expect, test } from "vitest";
import { newHost } from "../../runtime/test/sandbox.ts";
import { csvParse, csvStringify } from "../src/code.ts";

const cell = fc
  .array(fc.constantFrom(..."ab12,,;;\t\n\"'' =+-@.", "sep="), { maxLength: 4 })
  .map((parts) => parts.join(""));
const grid = fc
  .integer({ min: 1, max: 3 })
  .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { maxLength: 5 }));

test("what is written reads back, and starts no formula", () => {
  const property = fc.property(grid, fc.constantFrom(undefined, ";", "\t"), (rows, delimiter) => {
    const text = csvStringify(newHost(), rows, delimiter);
    expect(csvParse(newHost(), text, delimiter)).toEqual(rows);
    for (const field of rows.flat())
      expect(csvStringify(newHost(), [[field]])).not.toMatch(/^"?(?:\s*[=@]|\s*[+-](?![\d.,])|\t)/);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
