import { Char, Float, UNIT } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { equals } from "../src/values/equality.ts";
import { keyOf } from "../src/values/keys.ts";
import { withNewField } from "../src/values/records.ts";
import { newHost, struct, variant } from "./sandbox.ts";

const host = newHost();
const scalar = fc.constantFrom(1, 11, new Float(1), new Float(1.5), "1", "1,", new Char("1"), "", null, true, UNIT);

const { value } = fc.letrec((tie) => {
  const parts = fc.array(tie("value"), { maxLength: 2 });
  const fields = fc.dictionary(fc.constantFrom("x", "y", 'x","$y'), tie("value"), { maxKeys: 2 });
  return {
    value: fc.oneof(
      { maxDepth: 2 },
      scalar,
      parts,
      fields.map((each) => struct("", each)),
      tie("value").map((x) => struct("P", { x })),
      parts.map((payload) => variant("P", `V${payload.length}`, ...payload)),
    ),
  };
});

test("two values have the same key just when they are equal", () => {
  const values = fc.sample(value, { seed: 1, numRuns: 700 });
  const keys = values.map((each) => keyOf(host, each));
  const wrong = values.flatMap((a, i) => values.filter((b, k) => (keys[i] === keys[k]) !== equals(host, a, b)));
  expect(wrong).toEqual([]);
  expect(keyOf(host, struct("", { x: 1, y: 2 }))).toBe(keyOf(host, struct("", { y: 2, x: new Float(1) })));
});

test("a dictionary that has grown has a new key", () => {
  let object = struct("", {});
  const keys = new Set();
  for (let i = 0; i < 20; i++) {
    object = withNewField(host, object, `k${i}`, 0);
    keys.add(keyOf(host, object));
  }
  expect(keys.size).toBe(20);
});
