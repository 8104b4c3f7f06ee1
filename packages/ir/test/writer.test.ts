import fc from "fast-check";
import { expect, test } from "vitest";
import { TextWriter } from "../src/index.ts";

const piece = fc.oneof(
  fc.string({ maxLength: 400, size: "max" }),
  fc.string({ unit: "binary" }),
  fc.constantFrom("é", "\ud83d", ""),
  fc.nat(2 ** 31 - 1),
  fc.nat(11),
);

test("a writer gives just what it was given, and then starts afresh", () => {
  const writer = new TextWriter();
  const property = fc.property(fc.array(piece, { maxLength: 60, size: "max" }), (pieces) => {
    for (const each of pieces) {
      if (typeof each === "number") writer.writeIndex(each);
      else writer.write(each);
    }
    expect(writer.length).toBe(pieces.join("").length);
    expect(writer.take()).toBe(pieces.join(""));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
