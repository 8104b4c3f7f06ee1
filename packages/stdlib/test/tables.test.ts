import { Float, layoutOf, makeRecord } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fn, newHost, object } from "../../runtime/test/sandbox.ts";
import { callMethod } from "../src/index.ts";

const call = (receiver, name, ...args) => callMethod(newHost(), name, [receiver, ...args]);
const tableOf = (values) =>
  call(
    values.map((x) => object({ x })),
    "toTable",
  );
const itself = fn((x) => x);

test("ints beyond 53 bits keep their digits", () => {
  const times = fc.array(
    fc.bigInt({ min: 0n, max: 999n }).map((n) => 1767000000111222001n + 2n * n),
    { minLength: 2, maxLength: 8 },
  );
  const property = fc.property(times, (xs) => {
    const [table, sorted] = [tableOf(xs), xs.toSorted((a, b) => Number(a - b))];
    for (const [name, wanted] of [
      ["min", sorted[0]],
      ["max", sorted.at(-1)],
    ]) {
      const found = [
        call(xs, name),
        call(table, name, "x"),
        call(
          table,
          name,
          fn((row) => row.$x),
        ),
        call(xs, `${name}By`, itself),
        call(table, `${name}By`, "x").$x,
      ];
      expect(new Set(found)).toEqual(new Set([wanted]));
    }
    expect([...call(call(table, "orderBy", "x"), "column", "x")]).toEqual(sorted);
    expect([...call(xs, "shift")]).toEqual([null, ...xs.slice(0, -1)]);
    const step = Number(xs[1] - xs[0]);
    expect([call(xs, "diff")[0].value, call(call(table, "diff", "x"), "column", "x_diff").values[1]]).toEqual([
      step,
      step,
    ]);
    expect(call([xs[1], -xs[0]], "sum").value).toBe(step);
  });
  fc.assert(property, { seed: 1 });
});

test("minBy and maxBy give what a sort puts first, but never NaN or None", () => {
  const key = fc.oneof(
    fc.constantFrom(null, new Float(Number.NaN)),
    fc.integer({ min: -3, max: 3 }).map((n) => new Float(n)),
  );
  const property = fc.property(fc.array(key, { maxLength: 6 }), (xs) => {
    const present = xs.filter((x) => x !== null && !Number.isNaN(x.value));
    expect(call(xs, "minBy", itself)).toBe(call(present, "orderBy", itself)[0] ?? null);
    expect(call(xs, "maxBy", itself)).toBe(call(present, "orderBy", itself, "desc")[0] ?? null);
  });
  fc.assert(property, { seed: 1 });
});

test("a ragged table has every column, whatever is done to its rows", () => {
  const row = fc
    .subarray(["a", "b", "c"])
    .map((keys) => makeRecord(layoutOf("", "", ["k", ...keys]), [1, ...keys.map(() => 2)]));
  const property = fc.property(fc.array(row, { minLength: 1, maxLength: 5 }), (rows) => {
    const table = call(rows, "toTable");
    const [key, never] = [fn((each) => each.$k), fn(() => false)];
    const results = [
      table,
      call(table, "map", itself),
      call(table, "filter", never),
      call(table, "head", 0),
      call(table, "tail", 1),
      call(table, "orderBy", "k"),
      call(table, "groupBy", "k")[0].$group,
      call(table, "innerJoin", table, key, key, itself),
      call(table, "leftJoin", [], key, key, itself),
    ];
    for (const result of results)
      expect(new Set(call(result, "columns"))).toEqual(new Set(rows.flatMap(({ layout }) => layout.keys)));
  });
  fc.assert(property, { seed: 1 });
});
