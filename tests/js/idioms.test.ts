/** The quick ways to do decimals, bits, chars, keys, sorting and queues give what the general ones do. */
import { Char, Decimal, Float } from "@shapec/ir";
import * as code from "@shapec/runtime/code";
import fc from "fast-check";
import { expect, test } from "vitest";
import { agreed, javascriptOf } from "./engines.ts";

const host = { work() {}, allocate() {} };
const SEEDED = { seed: 1, numRuns: 2000 };

test("decimals in doubles are those in bigints", () => {
  const near = (limit) => fc.bigInt(-3n, 3n).map((step) => limit + step);
  const units = fc.oneof(
    fc.bigInt(-2000n, 2000n),
    fc.bigInt(-(2n ** 54n), 2n ** 54n),
    near(2n ** 53n),
    near(-(2n ** 53n)),
    near(94906265n),
  );
  const decimals = fc
    .tuple(units, fc.oneof(fc.nat(4), fc.nat(28)))
    .map(([digits, scale]) => new Decimal(digits, scale));
  const inBigint = (value) => Object.assign(new Decimal(0, value.scale), { digits: value.units });
  const outcome = (operate, a, b) => {
    try {
      const result = operate(a, b);
      return result instanceof Decimal ? [result.digits, result.scale] : Math.sign(result) + 0;
    } catch ({ message }) {
      return message;
    }
  };
  const operations = [
    code.addDecimals,
    code.subtractDecimals,
    code.multiplyDecimals,
    code.divideDecimals,
    code.remainderOfDecimals,
    code.compareDecimals,
  ];
  const property = fc.property(decimals, decimals, (a, b) => {
    fc.pre(b.digits !== 0);
    for (const operate of operations)
      expect(outcome(operate, a, b)).toEqual(outcome(operate, inBigint(a), inBigint(b)));
    expect(code.truncateToInt(a)).toBe(code.truncateToInt(inBigint(a)));
    expect(code.toFloat(a)).toBe(Number(`${a.units}e-${a.scale}`));
  });
  fc.assert(property, SEEDED);
});

test("two values have one key just when they are equal", () => {
  const edges = [511, 512, -512, -513, 8192, 2097151, 2097152, -2097153, 2 ** 45, -(2 ** 45)];
  const ints = fc.oneof(fc.integer({ min: -1, max: 1 }), fc.constantFrom(...edges));
  const parts = fc.oneof(
    ints,
    ints.map((n) => new Float(n)),
    fc.constantFrom("a", new Char("a"), "true", true, null, "x".repeat(65), new Float(0.5), new Decimal(10, 1)),
  );
  const lists = fc.array(parts, { maxLength: 5 });
  const objects = lists.map((list) => code.objectOf(host, new Map(list.map((part, i) => [`k${i}`, part]))));
  const values = fc.sample(
    fc.oneof(
      parts,
      lists,
      objects,
      fc.array(ints, { maxLength: 2 }).map((xs) => new code.Series(Float64Array.from(xs))),
      fc.constant(new Float(2 ** 47 + 2 ** 46)),
    ),
    {
      seed: 1,
      numRuns: 600,
    },
  );
  const keys = values.map((value) => code.keyOf(host, value));
  const wrong = values.flatMap((a, i) => values.filter((b, j) => code.equals(host, a, b) !== (keys[i] === keys[j])));
  expect(wrong).toEqual([]);
});

test("sorting by a table of keys is sorting by comparison", () => {
  const numbers = fc.oneof(
    fc.nat(5),
    fc.constantFrom(-0, 0.5, 2, Infinity).map((x) => new Float(x)),
  );
  const texts = fc.constantFrom("", "a", "ab", "\uffff", "😀");
  const keys = [
    numbers,
    texts,
    fc.boolean(),
    fc.tuple(texts, numbers),
    fc.array(numbers, { maxLength: 2 }),
    fc.oneof(numbers, texts, fc.constant(null)),
  ];
  const lists = fc.oneof(...keys.map((key) => fc.array(key, { minLength: 24, maxLength: 70 })));
  const property = fc.property(lists, fc.constantFrom(1, -1), (list, sign) => {
    const expected = list.map((_, i) => i).sort((a, b) => code.compareForSorting(host, list[a], list[b], sign));
    expect(Array.from(code.sortedPositions(host, list, sign))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("the classes of ASCII are Unicode's", () => {
  const classes = {
    Alphabetic: code.isAlphabeticPoint,
    N: code.isNumericPoint,
    White_Space: code.isWhitespacePoint,
    Uppercase: code.isUppercasePoint,
    Lowercase: code.isLowercasePoint,
  };
  const points = Array.from({ length: 256 }, (_, i) => i);
  for (const [name, has] of Object.entries(classes)) {
    const pattern = new RegExp(`\\p{${name}}`, "u");
    expect(points.filter(has)).toEqual(points.filter((point) => pattern.test(String.fromCharCode(point))));
  }
});

/** The loops are long enough that the optimizer leaves them. */
test.each([
  [
    "only the bits that survive are computed",
    `var x: u32 = 2463534242\nvar wide = 0\nfor i in 0..300 { x = x ^ (x << 13)\n x = x ^ (x >> 17)\n wide = wide ^ (x << 5) ^ ((x << 9) & 0xFFFFFF00) }\n[x, wide]`,
    " << 13",
  ],
  [
    "a run of 64-bit operations stays in bigints",
    `var z: u64 = 1\nvar small = 0\nfor i in 0..300 { z = (z ^ (z >> 30u64)) * 0xBF58476D1CE4E5B9u64\n z = z ^ (z << i)\n small += z & 255 }\nprint(z, small)`,
    "BigInt.asUintN",
  ],
  [
    "a queue drops its front in place, unless it has another holder",
    `var q = [1, 2, 3]\nvar old = []\nfor i in 0..300 { if i % 100 == 0 { old.push(q) }\n q = q.drop(1)\n q.push(i) }\n[q, old, q.slice(1), q, [].drop(1)]`,
    "dropFirst(",
  ],
  [
    "a map's first key needs no others",
    `var m = HashMap()\nfor i in 0..300 { m = m.set([i], i)\n if i % 3 > 0 { m = m.delete(m.keys()[0]) } }\n[m.keys().first(), m.values()[0], m.entries()[0], m.filter(|k, v| v < 0).keys()[0], m.keys()[1]]`,
    "firstKeyOf(",
  ],
  [
    "a char is tested by its code point",
    `fn count(text) { var n = 0\n for i in 0..text.length { if text[i].isAlphabetic() { n += 1 } }\n n }\ncount("a1é ")`,
    "isAlphabeticPoint(",
  ],
  [
    "a loop with more ways out than JavaScript can nest becomes a switch",
    `fn find(x, text) { var seen = []\n for i in 0..4 {\n${Array.from({ length: 510 }, (_, way) => `if x + i == ${way} or x == -${way} { return [${way}, seen] }`).join("\n")}\n seen.push(text.length + i) }\n seen }\n[find(0, "a"), find(-509, "é"), find(507, "b"), find(600, "😀")]`,
    "switch (next)",
  ],
])("%s", (_, source, sign) => {
  expect(agreed(source).failure).toBeUndefined();
  expect(javascriptOf(source)).toContain(sign);
});
