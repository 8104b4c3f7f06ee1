import { expect, test } from "vitest";
import { MetadataReport } from "../../packages/driver/src/reports/metadata.ts";
import { renderReference } from "../../packages/driver/src/reports/reference.ts";
import { analyzed, PURE } from "../outcomes.ts";

const SOURCE = `${PURE}var count = 0
fn plain(x) { x + 1 }
@pure fn claimed(x) { x }
fn bump() { count += 1; print(count) }
extend Array { method each(f) { self.map(f) } }
`;

function items(all) {
  const { sources, passes } = analyzed(SOURCE);
  const report = new MetadataReport({ all });
  report.add(sources.entry, passes, () => "main.shape");
  return JSON.parse(report.render()).items;
}

test("--all lists every function in order, with the verdict that a claim would get and its effects", () => {
  expect(items(true).map(({ name, purity, inferred, effects }) => [name, purity, inferred, effects])).toEqual([
    ["plain", null, "verified", []],
    ["claimed", "verified", "verified", []],
    ["bump", null, "refuted", ["reads-state", "writes-state", "writes-world"]],
    ["Array.each", null, "unverified", ["calls-argument"]],
  ]);
  expect(renderReference(analyzed(SOURCE), "main", { all: true })).toContain("**Effects: calls-argument.**");
});

test("--all only adds items and fields", () => {
  const { inferred: _verdict, effects: _effects, reason: _reason, ...rest } = items(true)[1];
  expect(items(false)).toEqual([rest]);
});
